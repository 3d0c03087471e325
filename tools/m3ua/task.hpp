// The link task.
#pragma once

#include "tools/lib/net/socket_task.hpp"
#include "tools/m3ua/router.hpp"

namespace tools::sigtran {

class Task final : public SocketTask {
public:
    explicit Task(sccp::ModuleId self);

private:
    struct Listener {
        std::unique_ptr<Socket> socket;
        LinkSettings first; ///< of the links that share it
    };

    bool handle(gct::Message message, std::unique_lock<std::mutex>& turn) override;
    bool flush() override;
    std::chrono::milliseconds gather(std::vector<pollfd>& polled) override;
    void serve(std::span<const pollfd> polled) override;

    void command(gct::Message& message);
    std::uint8_t configure(const gct::Message& message);
    void prepare(const Profile& profile);
    void accept(const Listener& listener);

    std::vector<Listener> listeners_;
    Router router_;
    std::vector<Link*> polled_links_; ///< more may be added during the wait
    std::uint64_t strangers_ = 0;
};

} // namespace tools::sigtran
