// ITU's congestion control, the status of whole SCCPs, restarts, and the standards' timers.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(itu_congestion)

using namespace test;

const std::string concerned_with_peer =
    itu_node() + "SCCP_RSS 200 6 0\nSCCP_CONC_LSS 8 RSP 200\nSCCP_CONC_LSS 8 RSS 200 "
                 "6\nSCCP_SSN_OPTIONS 8 more_status=1\n";
const std::string with_congestion_control =
    concerned_with_peer + "SCCP_OPTIONS congestion_control=1\n";

std::string n_pcstate(unsigned format, unsigned value = 0) {
    return status_to(user_id, 8, "05" + be(format) + "00c800" + be(value));
}
std::string n_state(unsigned format) {
    return status_to(user_id, 8, "02" + be(format) + "06c80000");
}
/// How many of eight messages leave.
int sent_of_eight(ConfiguredModule& node, std::optional<unsigned> importance) {
    int count = 0;
    for (int i = 0; i < 8; ++i)
        count += node.user_requests(unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa",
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

BOOST_AUTO_TEST_CASE(four_sublevels_make_a_level_and_reports_within_the_attack_timer_count_once) {
    ConfiguredModule node{with_congestion_control};
    for (int i = 0; i < 20; ++i)
        node.congest(peer_pc, 0);
    BOOST_TEST(sent_of_eight(node, 0) == 6);
    node.tick(4);
    raise_sublevels(node, 2);
    BOOST_TEST(sent_of_eight(node, 0) == 2);
    BOOST_TEST(node.congest(peer_pc, 0) ==
               n_pcstate(SCPMT_SPC, 1) + n_pcstate(SCPXMT_RESTRICTION, 1));
    BOOST_TEST(sent_of_eight(node, 0) == 0);
    BOOST_TEST(sent_of_eight(node, 1) == 8);
}

BOOST_AUTO_TEST_CASE(a_restriction_decays_a_sublevel_at_a_time) {
    ConfiguredModule node{with_congestion_control};
    raise_sublevels(node, 4);
    BOOST_TEST(node.tick(45) == "");
    BOOST_TEST(node.tick() == n_pcstate(SCPMT_SPC, 0) + n_pcstate(SCPXMT_RESTRICTION, 0));
    BOOST_TEST(sent_of_eight(node, 0) == 2);
    node.tick(150);
    BOOST_TEST(sent_of_eight(node, 0) == 8);
}

BOOST_AUTO_TEST_CASE(each_message_type_has_its_default_and_maximum_importance) {
    ConfiguredModule node{with_congestion_control};
    const auto refused = [&](const Hex& more) {
        return node.user_requests(connect_request(on_ssn(peer_pc, 7), more), 1) ==
               to_user(disconnect_indication(by_provider, 20), user_id, 1);
    };
    raise_sublevels(node, 12);
    BOOST_TEST(refused(""));
    BOOST_TEST(node.user_requests(connect_request(on_ssn(peer_pc, 7), "230107"), 2)
                   .ends_with("12010400\n"));
    raise_sublevels(node, 6);
    BOOST_TEST(sent_of_eight(node, std::nullopt) == 4);
    raise_sublevels(node, 10);
    BOOST_TEST(sent_of_eight(node, 7) == 0); // a UDT may have 6 at most
    BOOST_TEST(
        node.user_requests(unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa", return_option)) ==
        to_user(notice_indication(6, on_ssn(8), on_ssn(peer_pc, 7), "aa")));
    node.pause(peer_pc);
    node.resume(peer_pc);
    BOOST_TEST(sent_of_eight(node, 0) == 8);
}

BOOST_AUTO_TEST_CASE(ssc_restricts_a_signalling_point_and_abates_by_t_con) {
    ConfiguredModule node{with_congestion_control + "SCCP_OPTIONS t_con=10\n"};
    BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "05") ==
               n_pcstate(SCPMT_SPC, 2) + n_pcstate(SCPXMT_RESTRICTION, 5));
    BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "02") == "");
    BOOST_TEST(sent_of_eight(node, std::nullopt) == 0);
    BOOST_TEST(node.tick(10) == n_pcstate(SCPXMT_RESTRICTION, 4));
    BOOST_TEST(sent_of_eight(node, std::nullopt) == 8);
}

BOOST_AUTO_TEST_CASE(
    a_congested_subsystem_answers_each_senders_first_and_every_eighth_message_with_ssc) {
    const auto sscs_sent = [](const std::string& text) {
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
    BOOST_TEST(sscs_sent(with_congestion_control) == "!.......!.");
    BOOST_TEST(sscs_sent(concerned_with_peer) == "..........");
}

BOOST_AUTO_TEST_CASE(importance_alone_makes_an_xudt_on_request) {
    BOOST_TEST(
        ConfiguredModule{concerned_with_peer + "SCCP_OPTIONS promote_importance=1\n"}.user_requests(
            unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa", "230105")) ==
        to_dpc(peer_pc, xudt(0, 15, on_ssn(7), on_ssn(own_pc, 8), "aa", "120105")));
}

std::vector<int> ticks_between_ssts(const std::string& text, std::size_t count) {
    ConfiguredModule node{concerned_with_peer + text};
    node.receive_scmg(scmg(ssp, 6, peer_pc));
    std::vector<int> gaps;
    for (int ticks = 1; gaps.size() < count && ticks < 10000; ++ticks)
        if (node.tick() == scmg_to(peer_pc, scmg(sst, 6, peer_pc)))
            gaps.push_back(std::exchange(ticks, 0));
    return gaps;
}

BOOST_AUTO_TEST_CASE(the_interval_between_ssts_grows_to_t_sst_max) {
    BOOST_TEST(ticks_between_ssts("SCCP_OPTIONS t_sst_step=300 t_sst_max=1000\n", 5) ==
                   (std::vector{300, 600, 900, 1000, 1000}),
               boost::test_tools::per_element());
}

BOOST_AUTO_TEST_CASE(a_profile_gives_the_standards_timers_and_a_line_overrides_it) {
    BOOST_TEST(ticks_between_ssts("SCCP_OPTIONS timers=itu\n", 2) == (std::vector{100, 400}),
               boost::test_tools::per_element());
    BOOST_TEST(ticks_between_ssts("SCCP_OPTIONS timers=ansi\nSCCP_TIMER T_stat_info 7\n", 2) ==
                   (std::vector{7, 7}),
               boost::test_tools::per_element());
    // A peer may be silent for 10 minutes, and T(iar) expires after 21.
    ConfiguredModule node{itu_node() + "SCCP_OPTIONS timers=ansi\n"};
    node.user_requests(connect_request(on_ssn(peer_pc, 6)), 1);
    node.arrives(cc(0x100000, 7));
    BOOST_TEST(node.tick(2999) == "");
    BOOST_TEST(node.tick(9600).find("d1d") == std::string::npos);
    BOOST_TEST(node.tick().find("d1d") != std::string::npos);
}

std::string unavailable(ConfiguredModule& node, unsigned cause) {
    return node.give(MTP_MSG_STATUS, be(peer_pc, 4) + "0000" + be(cause, 2), 0,
                     MTPSTATUS_USER_UNAVAILABLE);
}
const std::string with_sccp_status = concerned_with_peer + "SCCP_OPTIONS sccp_status=1\n";
const std::string sst_for_sccp = scmg_to(peer_pc, scmg(sst, 1, peer_pc));

// T1.112.4 5.5, SCCP flow control: a remote SCCP is unavailable
BOOST_AUTO_TEST_CASE(a_remote_sccp_is_tested_until_ssa_or_until_mtp_status_stops) {
    ConfiguredModule node{with_sccp_status};
    BOOST_TEST(unavailable(node, 2) ==
               n_pcstate(SCPXMT_SCCP_STATUS, 3) + n_state(SCPMT_SSP) + sst_for_sccp);
    BOOST_TEST(
        node.user_requests(unitdata_request(on_ssn(peer_pc, 7), on_ssn(8), "aa", return_option)) ==
        to_user(notice_indication(11, on_ssn(8), on_ssn(peer_pc, 7), "aa")));
    BOOST_TEST(unavailable(node, 2) == "");
    BOOST_TEST(node.tick(300) == sst_for_sccp);
    BOOST_TEST(node.tick(300) == n_pcstate(SCPXMT_SCCP_STATUS, 0));
    BOOST_TEST(sent_of_eight(node, 0) == 8);

    unavailable(node, 0);
    BOOST_TEST(node.receive_scmg(scmg(ssa, 1, peer_pc)) == n_pcstate(SCPXMT_SCCP_STATUS, 0));
}

BOOST_AUTO_TEST_CASE(an_unequipped_sccp_is_not_tested_and_is_allowed_once_sccp_status_is_off) {
    ConfiguredModule node{with_sccp_status};
    BOOST_TEST(unavailable(node, 1) == n_pcstate(SCPXMT_SCCP_STATUS, 2) + n_state(SCPMT_SSP));
    BOOST_TEST(node.tick(1000) == "");
    node.give(SCPX_MSG_OPTIONS, "00", SCPXO_NODE);
    BOOST_TEST(sent_of_eight(node, 0) == 8);
}

const std::string concerned =
    "SCCP_SSR 1 LSS 9 0x2d 0\nSCCP_SSR 2 RSP 400 0\nSCCP_CONC_SSR 1 2 1\n";

BOOST_AUTO_TEST_CASE(this_sccp_can_be_taken_out_of_service) {
    ConfiguredModule node{with_sccp_status + concerned};
    BOOST_TEST(node.give(SCP_MSG_SCMG_REQ, out_of_service, 1) ==
               scmg_to(400, scmg(ssp, 1, own_pc)));
    BOOST_TEST(node.receive_scmg(scmg(sst, 1, own_pc)) == "");
    BOOST_TEST(node.give(SCP_MSG_SCMG_REQ, in_service, 1) == scmg_to(400, scmg(ssa, 1, own_pc)));
    BOOST_TEST(node.receive_scmg(scmg(sst, 1, own_pc)) == scmg_to(peer_pc, scmg(ssa, 1, own_pc)));

    node.receive_scmg(scmg(ssp, 1, peer_pc));
    BOOST_TEST(node.tick(600) == sst_for_sccp + sst_for_sccp); // after SSP, only SSA ends the test
}

// T1.112.4 5.2.5 and 5.6: the reaction to a local MTP restart, and SCCP restart
BOOST_AUTO_TEST_CASE(after_an_mtp_restart_accessible_signalling_points_have_all_their_subsystems) {
    ConfiguredModule node{concerned_with_peer + concerned + "SCCP_OPTIONS announce_restart=1\n"};
    const std::string announcement = scmg_to(400, scmg(ssa, 1, own_pc));
    BOOST_TEST(node.at_start.starts_with(announcement));
    BOOST_TEST(node.give(SCPX_MSG_MTP_RESTART, "") == n_pcstate(SCPMT_SPP) + n_state(SCPMT_SSP));
    BOOST_TEST(in_turn({node.resume(peer_pc), node.resume(400), node.resume(other_pc),
                        node.pause(other_pc)}) == "");
    BOOST_TEST(node.give(SCPX_MSG_MTP_RESTART, "", 0, 1) ==
               n_pcstate(SCPMT_SPA) + n_state(SCPMT_SSA) + announcement);
    BOOST_TEST(node.user_requests(unitdata_request(on_ssn(other_pc, 7), on_ssn(8), "aa")) == "");
    BOOST_TEST(node.give(SCP_MSG_RESTART, "") == announcement);
}

BOOST_AUTO_TEST_CASE(t_mtp_restart_ends_an_unfinished_mtp_restart) {
    ConfiguredModule node{concerned_with_peer + "SCCP_OPTIONS t_mtp_restart=20\n"};
    node.give(SCPX_MSG_MTP_RESTART, "");
    node.resume(peer_pc);
    BOOST_TEST(node.tick(19) == "");
    BOOST_TEST(node.tick() == n_pcstate(SCPMT_SPA) + n_state(SCPMT_SSA));
}

BOOST_AUTO_TEST_SUITE_END()
