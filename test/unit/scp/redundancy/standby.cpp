// What the primary mirrors, and how the backup continues after a takeover.
#include "test/support/standby_pair.hpp"

BOOST_AUTO_TEST_SUITE(standby)

using namespace test;
using namespace test::standby_pair;

BOOST_AUTO_TEST_CASE(connections_go_on_at_the_backup_with_their_ids_and_numbers) {
    Standby pair;
    const unsigned plain = pair.open(*pair.a, 1);
    const unsigned numbered = pair.open(*pair.a, 2, 4);
    pair.arrives(*pair.a, dt2(numbered, 0, 0, "aa"));
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("bb"), 2);
    pair.arrives(*pair.a, cr(9, 2, on_ssn(8)));
    pair.give(*pair.a, SCP_MSG_TX_REQ, "0600", 100);
    pair.arrives(*pair.a, rlsd(pair.open(*pair.a, 3), far_end + 3, 0));
    BOOST_TEST(connections_of(*pair.b) == connections_of(*pair.a));
    BOOST_TEST(std::ranges::count(connections_of(*pair.b), '\n') == 3);

    pair.fail_over();
    BOOST_TEST(pair.arrives(*pair.b, dt1(plain, "cc")) ==
               "b " + to_user(data_indication("cc"), user_id, 1));
    BOOST_TEST(pair.arrives(*pair.b, dt2(numbered, 1, 1, "dd")) ==
               "b " + to_user(data_indication("dd"), user_id, 2));
    BOOST_TEST(pair.give(*pair.b, SCP_MSG_TX_REQ, data_request("ee"), 2)
                   .ends_with(dt2(far_end + 2, 1, 2, "ee") + "\n"));
    BOOST_TEST(pair.arrives(*pair.b, cr(10, 2, on_ssn(8)))
                   .starts_with("b d1d t8742 i0065")); // id 100 is in use
}

BOOST_AUTO_TEST_CASE(relayed_and_permanent_connections_continue_at_the_backup) {
    Standby pair{"SCCP_RULE 1 digits=1+ to_pc=300\nSCCP_PERMANENT 5 8 200 31 7 3 2\n"};
    pair.arrives(*pair.a, dt2(31, 0, 0, "aa"));
    const Octets onward =
        octets(parameters_of(pair.arrives(*pair.a, cr(9, 2, on_gt("1"))).substr(2)));
    const unsigned second = onward[6] | onward[7] << 8U | onward[8] << 16U;
    pair.arrives(*pair.a, cc(second, 11), other_pc);
    pair.fail_over();
    BOOST_TEST(pair.arrives(*pair.b, dt1(second, "bb"), other_pc).ends_with(dt1(9, "bb") + "\n"));
    BOOST_TEST(pair.arrives(*pair.b, dt2(31, 1, 0, "cc"))
                   .starts_with("b " + to_user(data_indication("cc"), user_id, 5)));
}

/// The three octets at that offset of the one MSU in a pair's output.
unsigned reference_at(const std::string& line, std::size_t offset) {
    const Octets msu = octets(parameters_of(line.substr(2)));
    return msu[offset] | msu[offset + 1] << 8U | msu[offset + 2] << 16U;
}

BOOST_AUTO_TEST_CASE(a_relayed_connection_keeps_its_coupling_and_numbers_at_takeover) {
    Standby pair{"SCCP_RULE 1 digits=1+ to_pc=300\n"};
    const unsigned outgoing =
        reference_at(pair.arrives(*pair.a, cr(9, 3, on_gt("1"), "090104")), 6);
    const unsigned incoming =
        reference_at(pair.arrives(*pair.a, cc(outgoing, 11, 3, "090104"), other_pc), 9);
    pair.arrives(*pair.a, dt2(incoming, 0, 0, "aa"));
    pair.fail_over();
    BOOST_TEST(pair.dequeue_sent().find("b d22") == std::string::npos);

    BOOST_TEST(pair.b->arrives(dt2(incoming, 1, 0, "bb")) == to_dpc(other_pc, dt2(11, 1, 0, "bb")));
    BOOST_TEST(pair.b->arrives(dt2(outgoing, 0, 2, "cc"), other_pc) ==
               to_dpc(peer_pc, dt2(9, 0, 2, "cc")));
    BOOST_TEST(pair.b->arrives(rlsd(incoming, 9, 3)) ==
               to_dpc(peer_pc, rlc(9, incoming)) + to_dpc(other_pc, rlsd(11, outgoing, 3)));
    BOOST_TEST(pair.b->arrives(rlc(outgoing, 11), other_pc) == "");
    BOOST_TEST(pair.b->ask(SCPX_MSG_R_CONN, zeros(4)).parameters.substr(8, 26) == zeros(13));
}

BOOST_AUTO_TEST_CASE(a_relayed_connection_that_lost_data_at_takeover_is_reset_on_both_sections) {
    Standby pair{"SCCP_RULE 1 digits=1+ to_pc=300\n"};
    const unsigned outgoing =
        reference_at(pair.arrives(*pair.a, cr(9, 3, on_gt("1"), "090101")), 6);
    const unsigned incoming =
        reference_at(pair.arrives(*pair.a, cc(outgoing, 11, 3, "090101"), other_pc), 9);
    pair.arrives(*pair.a, dt2(incoming, 0, 0, "aa"));
    pair.arrives(*pair.a, dt2(incoming, 1, 0, "bb")); // the onward window is full
    pair.fail_over();
    const std::string at_once = pair.dequeue_sent();
    BOOST_TEST(at_once.find(to_dpc(peer_pc, rsr(9, incoming, 8))) != std::string::npos, at_once);
    BOOST_TEST(at_once.find(to_dpc(other_pc, rsr(11, outgoing, 8))) != std::string::npos, at_once);
}

BOOST_AUTO_TEST_CASE(class_3_data_that_was_lost_with_the_primary_causes_a_reset) {
    Standby pair;
    const unsigned waiting = pair.open(*pair.a, 1, 1);
    const unsigned stale = pair.open(*pair.a, 2, 4);
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("aa"), 1);
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("bb"), 1); // the window is full
    pair.cut = true;
    pair.arrives(*pair.a, dt2(stale, 0, 0, "aa"));
    pair.fail_over();
    const std::string at_once = pair.dequeue_sent();
    BOOST_TEST(at_once.find(rsr(far_end + 1, waiting, 8)) != std::string::npos, at_once);
    BOOST_TEST(at_once.find("b d1d t8742 i0001 s00 p0d") != std::string::npos);
    BOOST_TEST(
        pair.arrives(*pair.b, dt2(stale, 1, 0, "bb")).find("0d" + ref(far_end + 2) + ref(stale)) !=
        std::string::npos);
}

BOOST_AUTO_TEST_CASE(after_a_takeover_an_empty_dt1_cannot_join_two_nsdus) {
    Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    pair.arrives(*pair.a, dt1(local, "aa", true));
    pair.fail_over();
    pair.dequeue_sent();
    // Release cause 4 is a remote procedure error.
    BOOST_TEST(pair.b->arrives(dt1(local, "")) ==
               to_user(disconnect_indication(by_provider, 4), user_id, 1) +
                   to_dpc(peer_pc, rlsd(far_end + 1, local, 4)));
    BOOST_TEST(pair.b->arrives(dt1(local, "bb")) == "");
}

BOOST_AUTO_TEST_CASE(a_backup_sends_nothing_and_its_timers_begin_when_it_takes_over) {
    Standby pair{"SCCP_TIMER T_ias 32\nSCCP_TIMER T_iar 1000\nSCCP_CO_OPTIONS 8 2\n"};
    const unsigned local = pair.open(*pair.a, 1);
    pair.arrives(*pair.a, udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 6, peer_pc)));
    pair.give(*pair.b, MTP_MSG_PAUSE, be(peer_pc, 4));
    pair.give(*pair.b, MTP_MSG_RESUME, be(peer_pc, 4));
    pair.tick(900);
    BOOST_TEST(pair.dequeue_sent().find("b d22") == std::string::npos);
    pair.fail_over();
    pair.b->dequeue_sent();
    BOOST_TEST(pair.b->tick(16).find(it(far_end + 1, local)) != std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_backup_passes_traffic_to_the_primary_and_starts_no_connection) {
    Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) ==
               "a " + to_user(data_indication("aa"), user_id, 1));
    BOOST_TEST(
        pair.give(*pair.b, SCP_MSG_TX_REQ, unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa"))
            .starts_with("a d22"));
    BOOST_TEST(pair.give(*pair.b, SCP_MSG_TX_REQ, connect_request(on_ssn(peer_pc, 6)), 2)
                   .starts_with("b d1d t8742 i0002 s00 p11"));
    pair.cut = true;
    pair.tick(30);
    pair.dequeue_sent();
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) == "");
    BOOST_TEST(pair.arrives(*pair.b, rlsd(local, far_end + 1, 0)) == "");
}

BOOST_AUTO_TEST_CASE(a_switch_over_keeps_traffic_in_order_and_indicates_the_role_first) {
    const auto role = [](unsigned value) {
        return status_to(user_id, 8, "02c508" + le(own_pc, 4) + be(value) + "0000");
    };
    BOOST_TEST(ConfiguredModule{itu_node(option_word(SCPF_XMPRIM)) + "SCCP_SSN_OPTIONS 8 role=1\n"}
                   .at_start == role(0));
    Standby pair{"SCCP_SSN_OPTIONS 8 role=1\n"};
    const unsigned local = pair.open(*pair.a, 1);
    pair.give(*pair.a, SCP_MSG_TX_REQ, connect_request(on_ssn(peer_pc, 6)), 2); // never answered
    BOOST_TEST(refusal_of(*pair.b, SCPXRL_PRIMARY) == 0);
    pair.b->post(API_MSG_RX_IND, label(own_pc, peer_pc) + dt1(local, "aa"));
    pair.pass(*pair.b, *pair.a);
    pair.a->post(API_MSG_RX_IND, label(own_pc, peer_pc) + dt1(local, "bb"));
    pair.settle();
    const auto data = [](const Hex& text) {
        return "b " + to_user(data_indication(text), user_id, 1);
    };
    const std::string all = pair.dequeue_sent();
    BOOST_TEST(all.starts_with("a d1d t8742 i0002 s00 p11"), all);
    BOOST_TEST(all.ends_with("a " + role(2) + "b " + role(1) + data("aa") + data("bb")), all);

    pair.tick();
    BOOST_TEST(refusal_of(*pair.b, SCPXRL_BACKUP) == 0);
    pair.settle();
    BOOST_TEST((is_primary(*pair.a) && !is_primary(*pair.b)));
}

BOOST_AUTO_TEST_CASE(a_switch_over_waits_until_the_mtp_has_the_primarys_backlog) {
    Standby pair;
    pair.open(*pair.a, 1);
    pair.a->stalled = mtp_id;
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("aa"), 1);
    BOOST_TEST(refusal_of(*pair.b, SCPXRL_PRIMARY) == 0);
    pair.tick();
    BOOST_TEST(pair.give(*pair.b, SCP_MSG_TX_REQ, data_request("bb"), 1) == "");
    BOOST_TEST(is_primary(*pair.a));

    pair.a->stalled.reset();
    pair.tick();
    const std::string all = pair.dequeue_sent();
    BOOST_TEST(is_primary(*pair.b));
    BOOST_TEST(all.find(dt1(far_end + 1, "aa")) < all.find(dt1(far_end + 1, "bb")), all);
    BOOST_TEST(all.find(dt1(far_end + 1, "bb")) != std::string::npos, all);
}

BOOST_AUTO_TEST_CASE(a_class_2_connection_whose_held_data_was_lost_with_the_primary_is_released) {
    Standby pair{"SCCP_CO_OPTIONS 8 " + std::to_string(SCPXCOF_KEEP) + "\n"};
    pair.open(*pair.a, 1);
    pair.give(*pair.a, MTP_MSG_PAUSE, be(peer_pc, 4));
    BOOST_TEST(pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("aa"), 1).find("d1d") ==
               std::string::npos);
    pair.fail_over();
    const std::string all = pair.dequeue_sent();
    BOOST_TEST(all.find("b d1d t8742 i0001 s00 p11") != std::string::npos, all);
}

BOOST_AUTO_TEST_CASE(changes_of_configuration_and_state_are_mirrored_and_a_backup_refuses_changes) {
    Standby pair;
    for (const auto& [type, area] : std::vector<std::pair<unsigned, Hex>>{
             {SCP_MSG_CNF_SSR, lss(9, second_user_id)},
             {SCP_MSG_GTT_ADD, rule(on_gt("1"), via(peer_pc, "1"))},
             {SCP_MSG_GTT_ADD, rule(on_gt("2"), via(peer_pc, "2"))},
             {SCP_MSG_GTT_REM, parameter(8, on_gt("1")) + "00"},
             {SCP_MSG_GTT_MOD, rule(on_gt("2"), via(other_pc, "3"))},
             {SCPX_MSG_OPTIONS, "b70102 a00101 00"}})
        pair.a->set(type, area);
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, in_service, 9);
    pair.arrives(*pair.a, udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 6, peer_pc)));
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, out_of_service, 8);
    BOOST_TEST(configuration_of(*pair.b) == configuration_of(*pair.a));
    BOOST_TEST(pair.b->status_of(SCP_MSG_CNF_SSR, rsp(400)) == SCPE_BAD_MSG);
    BOOST_TEST(pair.b->console.find("change it there") != std::string::npos);

    pair.fail_over();
    BOOST_TEST(
        pair.b->user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa")).find("d22") ==
        std::string::npos);
    BOOST_TEST(pair.arrives(*pair.b, udt(0, on_ssn(9), on_ssn(6), "aa")).starts_with("b d2d"));
    BOOST_TEST(pair.arrives(*pair.b, udt(0, on_ssn(8), on_ssn(6), "aa"))
                   .starts_with("b d1d")); // the backup's own user is in service
}

BOOST_AUTO_TEST_CASE(a_backup_keeps_its_old_copy_until_the_new_copy_is_complete) {
    Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    pair.cut = true;
    pair.tick(30);
    for (unsigned i = 0; i < 2000; ++i)
        pair.a->set(SCP_MSG_GTT_ADD, rule(on_gt(std::to_string(10000 + i)), via(peer_pc, "1")));
    pair.cut = false;
    unsigned passed = 0;
    pair.loses = [&](const Sent& message) {
        return pair.cut = pair.cut || (message.type == SCPX_MSG_MIRROR && ++passed == 100);
    };
    pair.tick(3);
    BOOST_TEST((passed == 100 && !is_in_step(*pair.b)));
    pair.fail_over();
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) ==
               "b " + to_user(data_indication("aa"), user_id, 1));
}

BOOST_AUTO_TEST_CASE(a_permanent_connection_whose_rsp_was_removed_is_mirrored) {
    Standby pair{"SCCP_PERMANENT 5 8 300 31 7 2\n"};
    pair.a->set(SCP_MSG_END_SSR, rsp(other_pc));
    pair.b = std::make_unique<ConfiguredModule>(node_text);
    pair.tick(10);
    BOOST_TEST((is_in_step(*pair.b) && configuration_of(*pair.b) == configuration_of(*pair.a)));
}

BOOST_AUTO_TEST_CASE(the_guard_time_of_a_restart_ends_with_the_role) {
    Standby pair;
    pair.a->set(SCP_MSG_RESTART);
    refusal_of(*pair.b, SCPXRL_PRIMARY);
    pair.tick(2);
    pair.dequeue_sent();
    const unsigned local = pair.open(*pair.b, 1);
    refusal_of(*pair.a, SCPXRL_PRIMARY);
    pair.tick(2);
    pair.dequeue_sent();
    BOOST_TEST(pair.arrives(*pair.a, dt1(local, "aa")) ==
               "a " + to_user(data_indication("aa"), user_id, 1));
}

BOOST_AUTO_TEST_CASE(a_subsystem_with_rss_avail_is_allowed_at_the_backup_after_mtp_resume) {
    Standby pair{"SCCP_RSS 300 7 " + std::to_string(SSRF_RSS_AVAIL) + "\n"};
    pair.arrives(*pair.a, udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 7, other_pc)));
    pair.give(*pair.a, MTP_MSG_PAUSE, be(other_pc, 4));
    pair.give(*pair.a, MTP_MSG_RESUME, be(other_pc, 4));
    pair.fail_over();
    BOOST_TEST(pair.b->user_requests(unitdata_request(on_ssn(other_pc, 7), on_ssn(8), "aa"))
                   .starts_with("d22"));
}

BOOST_AUTO_TEST_SUITE_END()
