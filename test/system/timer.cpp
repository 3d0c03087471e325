#include "gct/timer/tick_message.hpp"
#include "test/support/environment.hpp"

#include <boost/test/unit_test.hpp>

#include <csignal>

BOOST_AUTO_TEST_SUITE(timer)

using namespace test;

struct WithTim : Environment {
    WithTim() : Environment(locals({0, 0x1d, 0x2d, requester_id}) + "FORK_PROCESS tim\n") {}

    /// Stands in for tick, and returns once tim has handled the ticks.
    static void pass(u32 ticks) {
        gct::Message tick = gct::Message::allocate(gct::tick_message_type, {}, {}, 0);
        tick->err_info = ticks;
        gct::send_or_throw(std::move(tick));
        ask(0x7fff, "", 0, 0);
    }
    static int drain(unsigned module) {
        int count = 0;
        while (gct::Message::grab(sccp::ModuleId(module)))
            ++count;
        return count;
    }
};

BOOST_FIXTURE_TEST_CASE(each_client_gets_expiries_at_its_own_period, WithTim) {
    post(0x1d, 0, 0x7006, "00000000 0001");
    post(0x2d, 0, 0x7006, "00000000 0009");
    post(0x2d, 0, 0x7006, "00000000 0003", 0, 0, true);
    BOOST_TEST(next(0x2d).type == 0x3006);
    pass(7);
    BOOST_TEST(next(0x2d).line() == (Sent{0x2d, 0xc002, 1, 0, "00000000"}.line()));
    BOOST_TEST(drain(0x2d) == 1);
    BOOST_TEST(drain(0x1d) == 7);
    pass(2);
    BOOST_TEST(drain(0x2d) == 1);
    BOOST_TEST(ask(0x7006, "0000", 0, 0).status == 6);
}

BOOST_FIXTURE_TEST_CASE(a_client_that_stops_reading_costs_few_buffers_and_loses_no_time, WithTim) {
    post(0x1d, 0, 0x7006, "00000000 0001");
    for (int i = 0; i < 300; ++i)
        pass(1);
    BOOST_TEST(GCT_pending_msgs(0x1d) == 10);
    int received = 0;
    for (int round = 0; round < 40; ++round) {
        received += drain(0x1d);
        pass(0);
    }
    BOOST_TEST(received == 300);
}

BOOST_AUTO_TEST_CASE(a_restarted_tim_carries_on_for_its_clients) {
    const Environment environment{locals({0, 0x1d, requester_id})};
    std::optional<Process> tim{environment.command({"tim"})};
    post(0x1d, 0, 0x7006, "00000000 0002");
    WithTim::pass(0);
    tim.emplace(environment.command({"tim"}));
    WithTim::pass(6);
    BOOST_TEST(WithTim::drain(0x1d) == 3);
}

// Only the order of events is asserted, so a slow machine cannot fail the test: no tick comes
// early, and the ticks of a time in which tick could not run are all made up.
BOOST_AUTO_TEST_CASE(ticks_follow_the_clock_with_no_drift) {
    using Clock = std::chrono::steady_clock;
    const Environment environment{locals({0})};
    const auto launched = Clock::now();
    Process tick{environment.command({"tick"})};
    const gct::Mailbox tim{sccp::ModuleId{0}};
    long count = 0;
    const auto receive_ticks = [&] {
        count += tim.receive_until(Clock::now() + wait_limit)->err_info;
        BOOST_TEST(count <= (Clock::now() - launched) / gct::tick_period);
    };
    receive_ticks();
    const auto first = Clock::now();
    tick.signal(SIGSTOP);
    tick.await_stop();
    while (const gct::Message late = tim.receive_until(first + 10 * gct::tick_period))
        count += late->err_info;
    tick.signal(SIGCONT);
    receive_ticks();
    if (count <= 10) receive_ticks(); // tick was stopped after reading the clock
    BOOST_TEST(count > 10);
}

BOOST_AUTO_TEST_CASE(sccp_registers_with_tim_and_its_timers_expire) {
    const Environment environment{locals({0, sccp_id, user_id, requester_id}) +
                                  "FORK_PROCESS tim\nFORK_PROCESS tick\nFORK_PROCESS sccp\n"};
    ask(SCP_MSG_CONFIG, Config{}.area());
    ask(SCP_MSG_CNF_TIM, with_field("01" + zeros(39), 12, "0002")); // T_hbt
    ask(SCP_MSG_CNF_SSR, lss(8));
    ask(SCP_MSG_CNF_SSR, lss(6, user_id, SSRF_HBT));
    ask(SCP_MSG_ADD_CONC, concern(lss(6), lss(8)));
    ask(SCP_MSG_SCMG_REQ, in_service, 6);
    BOOST_TEST(next(user_id).parameters == "020106640000");
    BOOST_TEST(next(user_id).parameters == "020206640000");
}

BOOST_AUTO_TEST_SUITE_END()
