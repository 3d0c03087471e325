// The SCCP module as the rest of a GCT system sees it: DSI messages in, DSI messages out.
#pragma once

#include "scp/dsi/batch.hpp"
#include "scp/dsi/outbox.hpp"

#include <memory>

namespace sccp::dsi {

struct Node;
class Pair;
enum class Status : std::uint8_t;

class Module {
public:
    /// With `verbose`, it says why each thing that it refuses or cannot route failed.
    Module(Port& port, ModuleId self, bool verbose = false);
    Module(const Module&) = delete;
    Module& operator=(const Module&) = delete;
    ~Module();

    void handle(Inbound message);
    /// To be called after each message has been released.
    void report_losses() { outbox_.report_losses(); }

private:
    Status dispatch(Inbound& message);
    [[gnu::noinline]] Status dispatch_other(Inbound& message);
    Status set_up(Inbound& message);
    Status answer_role(Inbound& message);
    Status stage(const Inbound& message);
    Status commit(Inbound& message);
    Status refuse(const Inbound& message);

    Outbox outbox_;
    std::optional<Batch> batch_;
    std::unique_ptr<Node> node_; ///< null until CONFIG
    std::unique_ptr<Pair> pair_; ///< null unless that names a partner
};

} // namespace sccp::dsi
