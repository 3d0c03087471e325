// ITU's congestion control, the status of whole SCCPs, restarts, and the standards' timers.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(itu_congestion)

using namespace test;

const std::string watching = itu_node() +
                             "SCCP_RSS 200 6 0\nSCCP_CONC_LSS 8 RSP 200\nSCCP_CONC_LSS 8 RSS 200 "
                             "6\nSCCP_SSN_OPTIONS 8 more_status=1\n";
const std::string controlled = watching + "SCCP_OPTIONS congestion_control=1\n";

std::string of_point(unsigned format, unsigned value = 0) {
    return status_to(user_id, 8, "05" + be(format) + "00c800" + be(value));
}
std::string of_subsystem(unsigned format) {
    return status_to(user_id, 8, "02" + be(format) + "06c80000");
}
/// How many of eight messages leave.
int passing(ConfiguredModule& node, std::optional<unsigned> importance) {
    int count = 0;
    for (int i = 0; i < 8; ++i)
        count += node.asks(unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa",
                                            importance ? "2301" + be(*importance) : ""))
                         .empty()
                     ? 0
                     : 1;
    return count;
}
void raise_sublevels(ConfiguredModule& node, int count) {
    for (int i = 0; i < count; ++i) {
        node.congest(peer_pc, 0);
        node.tick(4);
    }
}

BOOST_AUTO_TEST_CASE(four_attacks_make_a_level_and_reports_within_one_count_once) {
    ConfiguredModule node{controlled};
    for (int i = 0; i < 20; ++i)
        node.congest(peer_pc, 0);
    BOOST_TEST(passing(node, 0) == 6);
    node.tick(4);
    raise_sublevels(node, 2);
    BOOST_TEST(passing(node, 0) == 2);
    BOOST_TEST(node.congest(peer_pc, 0) ==
               of_point(SCPMT_SPC, 1) + of_point(SCPXMT_RESTRICTION, 1));
    BOOST_TEST(passing(node, 0) == 0);
    BOOST_TEST(passing(node, 1) == 8);
}

BOOST_AUTO_TEST_CASE(a_restriction_decays_a_sublevel_at_a_time) {
    ConfiguredModule node{controlled};
    raise_sublevels(node, 4);
    BOOST_TEST(node.tick(45) == "");
    BOOST_TEST(node.tick() == of_point(SCPMT_SPC, 0) + of_point(SCPXMT_RESTRICTION, 0));
    BOOST_TEST(passing(node, 0) == 2);
    node.tick(150);
    BOOST_TEST(passing(node, 0) == 8);
}

BOOST_AUTO_TEST_CASE(each_type_has_its_usual_importance_and_its_most) {
    ConfiguredModule node{controlled};
    const auto refused = [&](const Hex& more) {
        return node.asks(connect_request(on_ssn(peer_pc, 7), more), 1) ==
               to_user(disconnect_indication(by_provider, 20), user_id, 1);
    };
    raise_sublevels(node, 12);
    BOOST_TEST(refused(""));
    BOOST_TEST(node.asks(connect_request(on_ssn(peer_pc, 7), "230107"), 2).ends_with("12010400\n"));
    raise_sublevels(node, 6);
    BOOST_TEST(passing(node, std::nullopt) == 4);
    raise_sublevels(node, 10);
    BOOST_TEST(passing(node, 7) == 0); // a UDT may have 6 at most
    BOOST_TEST(node.asks(unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa", return_option)) ==
               to_user(notice_indication(6, on_ssn(8), on_ssn(peer_pc, 7), "aa")));
    node.pause(peer_pc);
    node.resume(peer_pc);
    BOOST_TEST(passing(node, 0) == 8);
}

BOOST_AUTO_TEST_CASE(ssc_restricts_a_point_and_abates_by_t_con) {
    ConfiguredModule node{controlled + "SCCP_OPTIONS t_con=10\n"};
    BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "05") ==
               of_point(SCPMT_SPC, 2) + of_point(SCPXMT_RESTRICTION, 5));
    BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "02") == "");
    BOOST_TEST(passing(node, std::nullopt) == 0);
    BOOST_TEST(node.tick(10) == of_point(SCPXMT_RESTRICTION, 4));
    BOOST_TEST(passing(node, std::nullopt) == 8);
}

BOOST_AUTO_TEST_CASE(
    a_congested_subsystem_warns_each_sender_of_its_first_message_and_every_eighth) {
    const auto warnings = [](const std::string& text) {
        ConfiguredModule node{text};
        node.set(SCP_MSG_SCMG_REQ, "010700000001", 8);
        std::string seen;
        for (int i = 0; i < 10; ++i)
            seen += node.arrives(udt(0, on_ssn(8), on_ssn(6), "aa"))
                            .starts_with(scmg_to(peer_pc, scmg(ssc, 8, own_pc) + "02"))
                        ? '!'
                        : '.';
        return seen;
    };
    BOOST_TEST(warnings(controlled) == "!.......!.");
    BOOST_TEST(warnings(watching) == "..........");
}

BOOST_AUTO_TEST_CASE(importance_alone_makes_an_xudt_on_request) {
    BOOST_TEST(ConfiguredModule{watching + "SCCP_OPTIONS promote_importance=1\n"}.asks(
                   unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa", "230105")) ==
               to_point(peer_pc, xudt(0, 15, on_ssn(7), on_ssn(own_pc, 8), "aa", "120105")));
}

std::vector<int> ticks_between_tests(const std::string& text, std::size_t count) {
    ConfiguredModule node{watching + text};
    node.receive_scmg(scmg(ssp, 6, peer_pc));
    std::vector<int> gaps;
    for (int ticks = 1; gaps.size() < count && ticks < 10000; ++ticks)
        if (node.tick() == scmg_to(peer_pc, scmg(sst, 6, peer_pc)))
            gaps.push_back(std::exchange(ticks, 0));
    return gaps;
}

BOOST_AUTO_TEST_CASE(status_tests_back_off) {
    BOOST_TEST(ticks_between_tests("SCCP_OPTIONS t_sst_step=300 t_sst_max=1000\n", 5) ==
                   (std::vector{300, 600, 900, 1000, 1000}),
               boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_profile_gives_the_standards_timers_and_a_line_overrides_it) {
    BOOST_TEST(ticks_between_tests("SCCP_OPTIONS timers=itu\n", 2) == (std::vector{100, 400}),
               boost::test_tools::per_element());
    BOOST_TEST(ticks_between_tests("SCCP_OPTIONS timers=ansi\nSCCP_TIMER T_stat_info 7\n", 2) ==
                   (std::vector{7, 7}),
               boost::test_tools::per_element());
    // A peer may be silent for 10 minutes, and one that is for 21 is gone.
    ConfiguredModule node{itu_node() + "SCCP_OPTIONS timers=ansi\n"};
    node.asks(connect_request(on_ssn(peer_pc, 6)), 1);
    node.arrives(cc(0x100000, 7));
    BOOST_TEST(node.tick(2999) == "");
    BOOST_TEST(node.tick(9600).find("d1d") == std::string::npos);
    BOOST_TEST(node.tick().find("d1d") != std::string::npos);
}

std::string unavailable(ConfiguredModule& node, unsigned cause) {
    return node.give(MTP_MSG_STATUS, be(peer_pc, 4) + "0000" + be(cause, 2), 0,
                     MTPSTATUS_USER_UNAVAILABLE);
}
const std::string tracking = watching + "SCCP_OPTIONS sccp_status=1\n";
const std::string test_of_sccp = scmg_to(peer_pc, scmg(sst, 1, peer_pc));

// T1.112.4 5.5
BOOST_AUTO_TEST_CASE(a_remote_sccp_is_tested_until_it_answers_or_its_mtp_stops_complaining) {
    ConfiguredModule node{tracking};
    BOOST_TEST(unavailable(node, 2) ==
               of_point(SCPXMT_SCCP_STATUS, 3) + of_subsystem(SCPMT_SSP) + test_of_sccp);
    BOOST_TEST(node.asks(unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa", return_option)) ==
               to_user(notice_indication(11, on_ssn(8), on_ssn(peer_pc, 7), "aa")));
    BOOST_TEST(unavailable(node, 2) == "");
    BOOST_TEST(node.tick(300) == test_of_sccp);
    BOOST_TEST(node.tick(300) == of_point(SCPXMT_SCCP_STATUS, 0));
    BOOST_TEST(passing(node, 0) == 8);

    unavailable(node, 0);
    BOOST_TEST(node.receive_scmg(scmg(ssa, 1, peer_pc)) == of_point(SCPXMT_SCCP_STATUS, 0));
}

BOOST_AUTO_TEST_CASE(an_unequipped_sccp_is_not_tested_and_switching_off_forgets_it) {
    ConfiguredModule node{tracking};
    BOOST_TEST(unavailable(node, 1) == of_point(SCPXMT_SCCP_STATUS, 2) + of_subsystem(SCPMT_SSP));
    BOOST_TEST(node.tick(1000) == "");
    node.give(SCPX_MSG_OPTIONS, "00", SCPXO_NODE);
    BOOST_TEST(passing(node, 0) == 8);
}

const std::string concerned =
    "SCCP_SSR 1 LSS 9 0x2d 0\nSCCP_SSR 2 RSP 400 0\nSCCP_CONC_SSR 1 2 1\n";

BOOST_AUTO_TEST_CASE(this_sccp_can_be_taken_out_of_service) {
    ConfiguredModule node{tracking + concerned};
    BOOST_TEST(node.give(SCP_MSG_SCMG_REQ, out_of_service, 1) ==
               scmg_to(400, scmg(ssp, 1, own_pc)));
    BOOST_TEST(node.receive_scmg(scmg(sst, 1, own_pc)) == "");
    BOOST_TEST(node.give(SCP_MSG_SCMG_REQ, in_service, 1) == scmg_to(400, scmg(ssa, 1, own_pc)));
    BOOST_TEST(node.receive_scmg(scmg(sst, 1, own_pc)) == scmg_to(peer_pc, scmg(ssa, 1, own_pc)));

    node.receive_scmg(scmg(ssp, 1, peer_pc));
    BOOST_TEST(node.tick(600) == test_of_sccp + test_of_sccp); // silence is no sign of return now
}

// 5.2.5 and 5.6
BOOST_AUTO_TEST_CASE(after_an_mtp_restart_accessible_points_have_all_their_subsystems) {
    ConfiguredModule node{watching + concerned + "SCCP_OPTIONS announce_restart=1\n"};
    const std::string announcement = scmg_to(400, scmg(ssa, 1, own_pc));
    BOOST_TEST(node.at_start.starts_with(announcement));
    BOOST_TEST(node.give(SCPX_MSG_MTP_RESTART, "") ==
               of_point(SCPMT_SPP) + of_subsystem(SCPMT_SSP));
    BOOST_TEST(in_turn({node.resume(peer_pc), node.resume(400), node.resume(other_pc),
                        node.pause(other_pc)}) == "");
    BOOST_TEST(node.give(SCPX_MSG_MTP_RESTART, "", 0, 1) ==
               of_point(SCPMT_SPA) + of_subsystem(SCPMT_SSA) + announcement);
    BOOST_TEST(node.asks(unitdata_request(on_ssn(other_pc, 7), on_ssn(8), "aa")) == "");
    BOOST_TEST(node.give(SCP_MSG_RESTART, "") == announcement);
}

BOOST_AUTO_TEST_CASE(an_mtp_restart_that_never_ends_is_ended) {
    ConfiguredModule node{watching + "SCCP_OPTIONS t_mtp_restart=20\n"};
    node.give(SCPX_MSG_MTP_RESTART, "");
    node.resume(peer_pc);
    BOOST_TEST(node.tick(19) == "");
    BOOST_TEST(node.tick() == of_point(SCPMT_SPA) + of_subsystem(SCPMT_SSA));
}

BOOST_AUTO_TEST_SUITE_END()
