// Copies of MSUs, for tools that capture. A session lapses unless it is renewed, so a tool that is
// killed leaves nothing running.
#pragma once

#include "scp/dsi/output/outbox.hpp"
#include "scp/engine/core/events.hpp"

#include <vector>

namespace sccp::dsi {

class CaptureSessions {
public:
    explicit CaptureSessions(Outbox& outbox) : outbox_(outbox) {}

    /// Gives the number of MSUs copied to the reader so far; nothing if there are too many
    /// sessions.
    std::optional<std::uint16_t> renew(ModuleId reader, std::uint16_t ticks, bool management_only);

    [[nodiscard]] bool any() const { return !sessions_.empty(); }
    void copy_received(Bytes msu, wire::Variant variant);
    void copy_sent(const Transfer& transfer);

private:
    struct CaptureSession {
        ModuleId reader{};
        std::uint64_t until = 0;
        bool management_only = false;
        std::uint16_t count = 0;
    };

    void forget_lapsed();
    void copy(CaptureSession& session, bool sent, std::size_t length, auto fill);
    static bool is_management(Bytes msu, wire::Variant variant);

    Outbox& outbox_;
    std::vector<CaptureSession> sessions_;
};

} // namespace sccp::dsi
