#include "scp/task/input_pacer.hpp"

#include "gct/client/mailbox.hpp"

namespace sccp {

InputPacer::Pace InputPacer::decide(const dsi::Backlog& backlog, Clock::time_point now) {
    constexpr std::chrono::microseconds for_each_message{50};
    constexpr std::chrono::milliseconds max_credit{100};
    Pace pace = Pace::wait_for_input;
    for (const auto& [module, queue] : backlog.queues()) {
        Reader& reader = readers_[raw(module)];
        const std::uint64_t drained = backlog.drained(module);
        const auto earned =
            for_each_message * static_cast<int>(drained - std::exchange(reader.drained, drained));
        reader.active_until =
            std::min(std::max(reader.active_until, now) + earned, now + max_credit);
        if (reader.active_until == now) continue;
        // Input also brings the buffers that feed the reader, so input is deferred only while the
        // reader has plenty to read. If the backlog grows even so, each input is making several
        // outputs.
        const std::size_t unread = gct::pending_messages(module).value_or(0);
        if ((queue.counted() > backlog.limit / 64 &&
             unread > gct::standard_pool_size().value_or(0) / 4) ||
            (queue.counted() > backlog.limit / 4 && unread != 0))
            return Pace::defer_input;
        pace = Pace::poll_input;
    }
    return pace;
}

} // namespace sccp
