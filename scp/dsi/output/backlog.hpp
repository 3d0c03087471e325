// Messages that could not be sent yet, in order, for each destination module. They are in the
// task's own memory, so a module that has stopped reading takes no buffers from the others.
#pragma once

#include "scp/dsi/messages/port.hpp"
#include "scp/engine/core/output.hpp"

#include <array>
#include <deque>
#include <map>
#include <vector>

namespace sccp::dsi {

class Backlog {
public:
    static constexpr std::size_t default_limit = 65536;

    struct Entry {
        Envelope envelope;
        bool owed = false;
        std::vector<std::uint8_t> parameters;
    };
    /// A module has a queue only while messages wait for it.
    struct Queue {
        std::deque<Entry> entries;
        std::size_t owed = 0;
        bool send_has_failed = false;

        /// The messages that count towards the limit.
        [[nodiscard]] std::size_t counted() const { return entries.size() - owed; }
    };

    std::size_t limit = default_limit;

    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] const std::size_t& size() const { return size_; }
    /// Without the owed ends of connections, which the journal has too.
    [[nodiscard]] std::size_t counted() const { return size_ - owed_; }
    [[nodiscard]] bool holds_any_for(ModuleId module) const {
        return !empty() && queues_.contains(module);
    }
    [[nodiscard]] bool has_room(ModuleId module, OutputClass kind) const {
        if (empty()) return true;
        const auto queue = queues_.find(module);
        return queue == queues_.end() || queue->second.counted() < backlog_share(limit, kind);
    }
    [[nodiscard]] const std::map<ModuleId, Queue>& queues() const { return queues_; }
    /// How many messages have ever left the module's backlog.
    [[nodiscard]] std::uint64_t drained(ModuleId module) const { return drained_[raw(module)]; }

    /// Gives the parameter area, to be filled in.
    MutableBytes push(const Envelope& envelope, std::size_t length, bool owed) {
        Queue& queue = queues_[envelope.to];
        queue.entries.push_back({envelope, owed, std::vector<std::uint8_t>(length)});
        queue.owed += owed ? 1 : 0;
        owed_ += owed ? 1 : 0;
        ++size_;
        return queue.entries.back().parameters;
    }

    /// Offers the first message of each queue to `send`, until no queue moves. `send` gives true if
    /// the message is done with. The queues take turns, since there may be only one buffer. @pre
    /// `send` does not call `push`.
    void drain(auto send) {
        auto turn = queues_.upper_bound(last_served_);
        for (std::size_t refusals = 0; refusals < queues_.size();) {
            if (turn == queues_.end()) turn = queues_.begin();
            Queue& queue = turn->second;
            if (!send(queue)) {
                ++refusals;
                ++turn;
                continue;
            }
            refusals = 0;
            last_served_ = turn->first;
            ++drained_[raw(last_served_)];
            --size_;
            if (queue.entries.front().owed) {
                --queue.owed;
                --owed_;
            }
            queue.entries.pop_front();
            turn = queue.entries.empty() ? queues_.erase(turn) : std::next(turn);
        }
    }

private:
    std::map<ModuleId, Queue> queues_;
    std::size_t size_ = 0;
    std::size_t owed_ = 0;
    ModuleId last_served_{};
    std::array<std::uint64_t, 256> drained_{};
};

} // namespace sccp::dsi
