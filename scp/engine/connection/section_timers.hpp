// The protocol timers of all connection sections.
#pragma once

#include "scp/engine/connection/section.hpp"
#include "scp/engine/core/context.hpp"

namespace sccp {

class SectionTimers {
public:
    explicit SectionTimers(const Context& context) : context_(context) {}

    /// Starts the timer that the section's state waits on: T(conn est), T(rel), T(reset) and so on.
    void await_answer(Section& section, Ticks duration) {
        answer_.start(section.answer_timer, section, duration);
    }
    void restart_t_iar(Section& section) { start_t_iar(section, context_.timeouts().t_iar); }
    void start_t_int(Section& section) { start_t_iar(section, context_.timeouts().t_int); }
    void restart_t_ias(Section& section) { start_t_ias(section, context_.timeouts().t_ias); }
    void start_t_ias(Section& section, Ticks duration) {
        t_ias_.start(section.t_ias, section, duration);
    }

    /// Each function is given the sections whose timer of that kind has run out.
    void tick(auto t_iar_expired, auto answer_timer_expired, auto t_ias_expired) {
        constexpr std::size_t max_inactivity_tests_a_tick = 1000;
        t_iar_.expire(t_iar_expired);
        answer_.expire(answer_timer_expired);
        t_ias_.expire(t_ias_expired, max_inactivity_tests_a_tick);
    }

private:
    void start_t_iar(Section& section, Ticks duration) {
        t_iar_.start(section.t_iar, section, duration);
    }

    const Context& context_;
    TimerList<Section> answer_{context_.now()};
    TimerList<Section> t_iar_{context_.now()};
    TimerList<Section> t_ias_{context_.now()};
};

} // namespace sccp
