// Timers that cost nothing while they wait.
#pragma once

#include <boost/intrusive/list.hpp>

#include <cstdint>
#include <list>

namespace sccp {

/// Time is the number of ticks that the engine has been given, usually 100 ms each.
using Tick = std::uint64_t;
using Ticks = std::uint16_t;

template <typename Owner>
class TimerList;

/// A timer is a member of its owner, and stops when the owner is destroyed.
template <typename Owner>
class Timer : public boost::intrusive::list_base_hook<
                  boost::intrusive::link_mode<boost::intrusive::auto_unlink>> {
public:
    [[nodiscard]] bool running() const { return this->is_linked(); }
    void stop() { this->unlink(); }

private:
    friend class TimerList<Owner>;
    Owner* owner_ = nullptr;
    Tick deadline_ = 0;
};

/// The running timers of one kind. Timers of equal duration expire in the order in which they were
/// started, so a list for each duration stays sorted by itself. There is a second list only for a
/// while after the duration has been changed.
template <typename Owner>
class TimerList {
public:
    /// `now` must last as long as the list.
    explicit TimerList(const Tick& now) : now_(now) {}

    /// Starts or restarts the timer. @pre duration >= 1
    void start(Timer<Owner>& timer, Owner& owner, Ticks duration) {
        timer.stop();
        timer.owner_ = &owner;
        timer.deadline_ = now_ + duration;
        auto list = lists_.begin();
        while (list != lists_.end() && list->duration != duration)
            ++list;
        if (list == lists_.end()) list = lists_.emplace(lists_.begin(), duration);
        list->timers.push_back(timer);
    }

    /// Calls `expired` with the owner of each expired timer, up to `limit`; the rest wait for the
    /// next call. `expired` may start, stop or destroy any timer.
    void expire(auto expired, std::size_t limit = SIZE_MAX) {
        for (DurationList& list : lists_) {
            for (; limit != 0 && !list.timers.empty() && list.timers.front().deadline_ <= now_;
                 --limit) {
                Owner& owner = *list.timers.front().owner_;
                list.timers.pop_front();
                expired(owner);
            }
        }
        if (lists_.size() > 1)
            lists_.remove_if([](const DurationList& list) { return list.timers.empty(); });
    }

private:
    struct DurationList {
        explicit DurationList(Ticks ticks) : duration(ticks) {}
        Ticks duration;
        boost::intrusive::list<Timer<Owner>, boost::intrusive::constant_time_size<false>> timers;
    };

    const Tick& now_;
    std::list<DurationList> lists_;
};

} // namespace sccp
