#include "scp/task/governor.hpp"

#include <thread>

namespace sccp {
namespace {

/// In the emptiest of the congested pools.
std::size_t free_buffers() {
    std::size_t least = UINT16_MAX;
    for (const unsigned partition : {0U, 1U})
        if (const auto use = gct::pool_use(partition); use && use->congested)
            least = std::min(least, use->size - use->allocated);
    return least;
}

std::size_t waiting_for(ModuleId module) {
    return gct::pending_messages(module).value_or(0);
}

} // namespace

void Governor::forget() {
    readers_ = {};
    used_ = false;
}

bool Governor::has_room(ModuleId module, std::uint8_t priority) {
    // A backlog this small is nobody's fault, however few buffers are left.
    constexpr std::size_t trifle = 8;
    Reader& reader = readers_[raw(module)];
    used_ = true;
    if (reader.granted != 0) {
        --reader.granted;
        return true;
    }
    const std::size_t limit = std::max(free_buffers(), trifle);
    std::size_t waiting = waiting_for(module);
    if (waiting <= limit / 8) reader.patience = most_patience;
    if (reader.patience > Duration{} && waiting >= limit) {
        wait_for(module, reader, waiting);
        waiting = waiting_for(module);
    }
    // The usual priority, 2, has the limit itself, and each step doubles it.
    if (reader.patience <= Duration{}) return 4 * waiting < limit << priority;
    reader.granted = (limit - std::min(limit, waiting)) / 2;
    return true;
}

/// Until half of its backlog has gone. Each message that it reads earns it a little more time, so
/// one that reads over 20,000 a second is never behind.
void Governor::wait_for(ModuleId module, Reader& reader, std::size_t waiting) {
    using Clock = std::chrono::steady_clock;
    constexpr std::chrono::microseconds for_each_message{50};
    const auto start = Clock::now();
    std::size_t left = waiting;
    for (; left > waiting / 2 && Clock::now() - start < reader.patience;
         left = std::min(waiting, waiting_for(module))) {
        if (Clock::now() - start < for_each_message)
            std::this_thread::yield();
        else
            std::this_thread::sleep_for(for_each_message);
    }
    const Duration earned = for_each_message * static_cast<Duration::rep>(waiting - left);
    reader.patience =
        left > waiting / 2
            ? Duration{}
            : std::min(most_patience, reader.patience - (Clock::now() - start) + earned);
}

} // namespace sccp
