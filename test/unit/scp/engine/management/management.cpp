// SCCP management (DSI manual 6 and 7.3 to 7.6; T1.112.4 5).
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(management)

using namespace test;

/// Subsystem 8 is concerned with the peer and with its subsystem 6.
struct Node : TestModule {
    explicit Node(const Config& config = {}) : TestModule(config) {
        set(SCP_MSG_CNF_SSR, rsp(other_pc));
        set(SCP_MSG_CNF_SSR, rss(peer_pc, 6));
        set(SCP_MSG_ADD_CONC, concern(rsp(peer_pc), lss(8)));
        set(SCP_MSG_ADD_CONC, concern(rss(peer_pc, 6), lss(8)));
    }

    std::string scmg_request(const Hex& primitive, unsigned ssn = 8) {
        return give(SCP_MSG_SCMG_REQ, primitive, ssn);
    }
    std::string send_with_priority(unsigned priority) {
        return request(
            unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa", "0301" + be(priority)));
    }
    /// The state and the congestion level.
    Hex state_of(const Hex& area) {
        return ask(SCP_MSG_R_SSR_STATS, "00" + area.substr(2, 2) + area.substr(8, 10) + zeros(25))
            .parameters.substr(14, 4);
    }
};

std::string indication(const Hex& primitive) {
    return status_to(user_id, 8, primitive);
}
const std::string far_user_down = indication("02 02 06 c800 00");
const std::string far_user_up = indication("02 01 06 c800 00");
const std::string peer_down = indication("05 81 00 c800 00");
const std::string peer_up = indication("05 80 00 c800 00");
const std::string sst_to_peer = scmg_to(peer_pc, scmg(sst, 6, peer_pc));

BOOST_FIXTURE_TEST_CASE(a_local_change_is_broadcast_once_to_concerned_users_and_signalling_points,
                        Node) {
    set(SCP_MSG_CNF_SSR, with_field(lss(7, second_user_id), 3, "02"));
    set(SCP_MSG_ADD_CONC, concern(lss(7), lss(8)));
    set(SCP_MSG_ADD_CONC, concern(lss(7), rsp(peer_pc)));
    BOOST_TEST(scmg_request(out_of_service, 7) == "");
    BOOST_TEST(scmg_request(in_service, 7) ==
               indication("02 01 07 6400 02") + scmg_to(peer_pc, scmg(ssa, 7, own_pc, 2)));
    BOOST_TEST(scmg_request(in_service, 7) == "");
    set(SCP_MSG_END_CONC, concern(lss(7), lss(8)));
    BOOST_TEST(scmg_request(out_of_service + "00000000", 7) ==
               scmg_to(peer_pc, scmg(ssp, 7, own_pc, 2)));
}

BOOST_AUTO_TEST_CASE(xmprim_chooses_the_long_form_and_mgmt_id_the_module) {
    TestModule node{{SCPF_XMPRIM | SCPF_24PC}};
    node.set(SCP_MSG_CNF_SSR, with_field(lss(7), 9, "4d"));
    node.set(SCP_MSG_CNF_SSR, rsp(0x010203));
    node.set(SCP_MSG_ADD_CONC, concern(rsp(0x010203), lss(7)));
    BOOST_TEST(node.pause(0x010203) == status_to(0x4d, 7, "05 81 00 03020100 00 0000"));
}

BOOST_FIXTURE_TEST_CASE(traffic_for_a_prohibited_user_is_answered_with_ssp, Node) {
    scmg_request(out_of_service);
    BOOST_TEST(receive(udt(0x80, on_ssn(8), on_ssn(6), "aa")) ==
               scmg_to(peer_pc, scmg(ssp, 8, own_pc)) +
                   maintenance(SCPEV_RTF_SS_FAIL, "f3 640000 08") +
                   to_mtp(label(peer_pc, own_pc) + udts(3, on_ssn(6), on_ssn(own_pc, 0), "aa")));
    BOOST_TEST(receive_scmg(scmg(sst, 8, own_pc)) == "");
    scmg_request(in_service);
    BOOST_TEST(receive_scmg(scmg(sst, 8, own_pc)) == scmg_to(peer_pc, scmg(ssa, 8, own_pc)));
    BOOST_TEST(receive_scmg(scmg(sst, 8, other_pc)) == "");
    BOOST_TEST(receive_scmg(scmg(sst, 9, own_pc)) == "");
}

BOOST_AUTO_TEST_CASE(sst_for_ssn_1_is_answered_only_with_scmg_sst_support) {
    BOOST_TEST(Node{}.receive_scmg(scmg(sst, 1, own_pc)) == "");
    BOOST_TEST(Node({0, SCPXF_SCMG_SST_SUPPORT}).receive_scmg(scmg(sst, 1, own_pc)) ==
               scmg_to(peer_pc, scmg(ssa, 1, own_pc)));
}

BOOST_AUTO_TEST_CASE(mpri_gives_management_messages_their_priorities) {
    const auto sio = [](unsigned options) {
        return Node{{options}}.receive_scmg(scmg(sst, 8, own_pc)).substr(21, 2);
    };
    BOOST_TEST(sio(SCPF_PRI_BA) == "a3");
    BOOST_TEST(sio(SCPF_PRI_BA | SCPF_MPRI) == "b3");
}

BOOST_FIXTURE_TEST_CASE(ssp_starts_ssts_that_repeat_until_ssa, Node) {
    set(SCP_MSG_ADD_CONC, concern(rss(peer_pc, 6), rsp(other_pc)));
    set(SCP_MSG_ADD_CONC, concern(rss(peer_pc, 6), rsp(peer_pc)));
    BOOST_TEST(receive_scmg(scmg(ssp, 6, peer_pc)) ==
               far_user_down + scmg_to(other_pc, scmg(ssp, 6, peer_pc)));
    for (int i = 0; i < 2; ++i) {
        BOOST_TEST(tick(299) == "");
        BOOST_TEST(receive_scmg(scmg(ssp, 6, peer_pc)) == "");
        BOOST_TEST(tick() == sst_to_peer);
    }
    // An SSA from a third node, in an XUDT, is applied but not broadcast.
    BOOST_TEST(receive(xudt(0, 15, on_ssn(1), on_ssn(1), scmg(ssa, 6, peer_pc)), other_pc) ==
               far_user_up);
    BOOST_TEST(tick(1000) == "");
    BOOST_TEST(receive_scmg(scmg(ssp, 99, peer_pc)) == "");
}

BOOST_FIXTURE_TEST_CASE(
    after_mtp_pause_and_resume_a_subsystem_waits_for_ssa_unless_rss_avail_is_set, Node) {
    set(SCP_MSG_CNF_SSR, rss(peer_pc, 7, SSRF_RSS_AVAIL));
    set(SCP_MSG_ADD_CONC, concern(rss(peer_pc, 7), lss(8)));
    BOOST_TEST(pause(peer_pc) == peer_down + far_user_down + indication("02 02 07 c800 00"));
    BOOST_TEST(in_turn({pause(peer_pc), pause(999), resume(999), tick(1000)}) == "");
    BOOST_TEST(resume(peer_pc) == peer_up + indication("02 01 07 c800 00"));
    BOOST_TEST(send_with_priority(2) == maintenance(SCPEV_RTF_SS_FAIL, "03 c80000 06"));
    BOOST_TEST(tick(299) == "");
    BOOST_TEST(tick() == sst_to_peer);
    BOOST_TEST(receive_scmg(scmg(ssa, 6, peer_pc)) == far_user_up);
    BOOST_TEST(send_with_priority(2).starts_with("d22"));
}

BOOST_FIXTURE_TEST_CASE(rssr_init_chooses_the_first_state, Node) {
    for (const Hex& area : {rsp(400, SSRF_RSSR_INIT), rss(400, 6), rss(400, 7, SSRF_RSSR_INIT),
                            rss(other_pc, 7, SSRF_RSSR_INIT), lss(9, user_id, SSRF_RSSR_INIT)})
        set(SCP_MSG_CNF_SSR, area);
    BOOST_TEST(state_of(rsp(other_pc)) + state_of(rss(400, 6)) + state_of(rss(other_pc, 7)) ==
               "010001000100");
    BOOST_TEST(state_of(rsp(400)) + state_of(rss(400, 7)) + state_of(lss(9)) == "000000000000");
}

BOOST_FIXTURE_TEST_CASE(a_remote_sccp_that_is_down_is_tested_unless_it_is_unequipped, Node) {
    BOOST_TEST(give(MTP_MSG_STATUS, be(peer_pc, 4) + "0000", 0, 1) == far_user_down);
    BOOST_TEST(tick(300) == sst_to_peer);
    BOOST_TEST(give(MTP_MSG_STATUS, be(peer_pc, 4) + "0000 0001", 0, 1) == "");
    BOOST_TEST(tick(1000) == "");
    BOOST_TEST(give(MTP_MSG_STATUS, be(peer_pc, 4) + "0000", 0, 9) ==
               software_event(SCPSWE_BAD_MSG, 0x8405));
    BOOST_TEST(give(MTP_MSG_PAUSE, "00c8") == software_event(SCPSWE_BAD_MSG, 0x8403));
}

BOOST_FIXTURE_TEST_CASE(signalling_point_congestion_stops_lower_priorities_and_abates_by_timer,
                        Node) {
    BOOST_TEST(congest(peer_pc, 3) == indication("05 82 00 c800 03"));
    BOOST_TEST(send_with_priority(2) == maintenance(SCPEV_RTF_NET_CONG, "06 c80000 00 02 03"));
    BOOST_TEST(send_with_priority(3).starts_with("d22"));
    for (const unsigned level : {2, 1, 0}) {
        BOOST_TEST(tick(19) == "");
        BOOST_TEST(tick() == indication("05 82 00 c800" + be(level)));
    }
    BOOST_TEST(congest(peer_pc, 0) == indication("05 82 00 c800 01"));
}

BOOST_AUTO_TEST_CASE(with_pc_cabt_only_the_mtp_ends_congestion) {
    Node node{{SCPF_PC_CABT}};
    node.congest(peer_pc, 2);
    BOOST_TEST(node.tick(1000) == "");
    BOOST_TEST(node.state_of(rsp(peer_pc)) == "0102");
    BOOST_TEST(node.congest(peer_pc, 0) == indication("05 82 00 c800 00"));
}

BOOST_FIXTURE_TEST_CASE(subsystem_congestion_is_applied_here_and_abates_by_timer, Node) {
    BOOST_TEST(scmg_request("01 07 00 0000 03") == "");
    BOOST_TEST(receive(udt(0x80, on_ssn(8), on_ssn(6), "aa")) ==
               maintenance(SCPEV_RTF_SS_CONG, "f2 640000 08 02 03") +
                   to_mtp(label(peer_pc, own_pc) + udts(2, on_ssn(6), on_ssn(own_pc, 0), "aa")));
    receive_scmg(scmg(ssc, 6, peer_pc) + "08");
    BOOST_TEST(send_with_priority(1) == maintenance(SCPEV_RTF_SS_CONG, "02 c80000 06 01 03"));
    tick(20);
    BOOST_TEST(state_of(lss(8)) + state_of(rss(peer_pc, 6)) == "01020102");
    tick(40);
    BOOST_TEST(state_of(lss(8)) + state_of(rss(peer_pc, 6)) == "01000100");
}

BOOST_FIXTURE_TEST_CASE(a_user_with_a_heartbeat_must_repeat_n_state_within_t_hbt, Node) {
    add_user(7, second_user_id, SSRF_HBT);
    set(SCP_MSG_ADD_CONC, concern(lss(7), rsp(peer_pc)));
    BOOST_TEST(tick(299) == "");
    BOOST_TEST(scmg_request(in_service, 7) == "");
    BOOST_TEST(tick(299) == "");
    BOOST_TEST(tick() == scmg_to(peer_pc, scmg(ssp, 7, own_pc)));
    BOOST_TEST(state_of(lss(8)) == "0100");
}

BOOST_FIXTURE_TEST_CASE(withdrawal_is_granted_or_times_out, Node) {
    set(SCP_MSG_ADD_CONC, concern(lss(8), rsp(other_pc)));
    BOOST_TEST(receive_scmg(scmg(sog, 8, own_pc)) == "");
    BOOST_TEST(scmg_request("03 04 00 c800 00") == scmg_to(peer_pc, scmg(sor, 8, own_pc)));
    BOOST_TEST(tick(49) == "");
    BOOST_TEST(tick() == maintenance(SCPEV_SOR_DENY, "", 8));

    scmg_request("03 04 00 c8000000 00 0000");
    BOOST_TEST(receive_scmg(scmg(sog, 8, own_pc, 2)) ==
               indication("04 05 00 0000 02") + maintenance(SCPEV_SOR_GRANT, "", 8) +
                   scmg_to(other_pc, scmg(ssp, 8, own_pc)));
    tick(9);
    BOOST_TEST(receive_scmg(scmg(sst, 8, own_pc)) == "");
    tick();
    BOOST_TEST(receive_scmg(scmg(sst, 8, own_pc)) == scmg_to(peer_pc, scmg(ssa, 8, own_pc)));
    BOOST_TEST(ask(SCP_MSG_R_STATS, zeros(100)).parameters.substr(96, 16) == "0000000100000001");
}

BOOST_FIXTURE_TEST_CASE(sor_is_indicated_to_the_replicate_and_answered_with_sog, Node) {
    BOOST_TEST(receive_scmg(scmg(sor, 8, peer_pc, 2)) == indication("04 04 08 c800 02"));
    BOOST_TEST(scmg_request("03 05 08 c800 00") == scmg_to(peer_pc, scmg(sog, 8, peer_pc)));
    scmg_request(out_of_service);
    BOOST_TEST(receive_scmg(scmg(sor, 8, peer_pc)) == "");
}

BOOST_FIXTURE_TEST_CASE(a_bad_management_request_has_a_status_and_an_event, Node) {
    for (const auto& [primitive, ssn, status] :
         std::vector<std::tuple<Hex, unsigned, unsigned>>{{in_service, 9, SCPE_BAD_ID},
                                                          {in_service, 0x108, SCPE_BAD_ID},
                                                          {"0101", 8, SCPE_BAD_MSG_LEN},
                                                          {"020100000000", 8, SCPE_BAD_PARAM},
                                                          {"010700000004", 8, SCPE_BAD_PARAM},
                                                          {"030400e70300", 8, SCPE_BAD_PARAM}}) {
        BOOST_TEST(status_of(SCP_MSG_SCMG_REQ, primitive, ssn) == status);
        BOOST_TEST(dequeue_sent() == software_event(SCPSWE_FMT_ERR));
    }
}

BOOST_FIXTURE_TEST_CASE(each_timer_can_be_set_and_takes_effect_when_it_next_starts, Node) {
    receive_scmg(scmg(ssp, 6, peer_pc));
    set(SCP_MSG_CNF_TIM, "0100 0002 0003 0004 0005 0006 0007" + zeros(26));
    add_user(7, second_user_id, SSRF_HBT);
    set(SCP_MSG_CNF_SSR, rss(other_pc, 6));
    receive_scmg(scmg(ssp, 6, other_pc), other_pc);
    scmg_request("03 04 00 c800 00");
    scmg_request("01 07 00 0000 01");
    congest(peer_pc, 1);
    BOOST_TEST(tick(2) == scmg_to(other_pc, scmg(sst, 6, other_pc)));
    receive_scmg(scmg(ssa, 6, other_pc));
    BOOST_TEST(tick() == maintenance(SCPEV_SOR_DENY, "", 8));
    BOOST_TEST(tick(2) == indication("05 82 00 c800 00"));
    BOOST_TEST(state_of(lss(8)) == "0101");
    tick();
    BOOST_TEST(state_of(lss(8)) + state_of(lss(7)) == "01000100");
    tick();
    BOOST_TEST(state_of(lss(7)) == "0000");
    set(SCP_MSG_CNF_TIM, "");
    BOOST_TEST(tick(293) == sst_to_peer);
    BOOST_TEST(tick(299) == "");
    BOOST_TEST(status_of(SCP_MSG_CNF_TIM, "0100") == SCPE_BAD_MSG_LEN);
}

BOOST_FIXTURE_TEST_CASE(many_notifications_come_in_order_in_batches, Node) {
    std::string expected = peer_down + far_user_down;
    for (unsigned ssn = 10; ssn < 108; ++ssn) {
        set(SCP_MSG_CNF_SSR, rss(peer_pc, ssn));
        set(SCP_MSG_ADD_CONC, concern(rss(peer_pc, ssn), lss(8)));
        expected += indication("0202" + be(ssn) + "c80000");
    }
    std::string all = pause(peer_pc);
    const long batch = std::ranges::count(all, '\n');
    BOOST_TEST((batch > 7 && batch < 40));
    for (std::string more; !(more = tick()).empty(); all += more)
        BOOST_TEST(std::ranges::count(more, '\n') <= batch);
    BOOST_TEST(all == expected);
}

BOOST_FIXTURE_TEST_CASE(
    a_flapping_signalling_point_cannot_grow_the_backlog_and_its_last_state_is_indicated, Node) {
    tick();
    for (int i = 0; i < 20'000; ++i)
        i % 2 == 0 ? pause(peer_pc) : resume(peer_pc);
    const std::string rest = tick(200);
    BOOST_TEST(std::ranges::count(rest, '\n') <= 4096);
    BOOST_TEST(rest.ends_with(peer_up));
    BOOST_TEST(rest.find(far_user_up) == std::string::npos);
}

BOOST_FIXTURE_TEST_CASE(resources_are_removed_with_their_timers_and_concerns, Node) {
    receive_scmg(scmg(ssp, 6, peer_pc));
    congest(peer_pc, 3);
    BOOST_TEST(status_of(SCP_MSG_END_SSR, lss(8)) == SCPE_BAD_PARAM);
    BOOST_TEST(status_of(SCP_MSG_END_SSR, rsp(peer_pc)) == SCPE_BAD_PARAM);
    scmg_request(out_of_service);
    set(SCP_MSG_END_SSR, lss(8, 0));
    add_user(8, user_id);
    BOOST_TEST(tick(20) == "");
    set(SCP_MSG_END_SSR, rss(peer_pc, 6));
    set(SCP_MSG_END_SSR, rsp(peer_pc));
    BOOST_TEST(tick(1000) == "");
    BOOST_TEST(status_of(SCP_MSG_END_SSR, rsp(peer_pc)) == SCPE_BAD_PARAM);
    BOOST_TEST(send_with_priority(2) == maintenance(SCPEV_RTF_NET_FAIL, "05 c80000 06"));
}

BOOST_FIXTURE_TEST_CASE(wrong_resources_and_concerns_are_refused, Node) {
    for (const Hex& bad :
         {lss(8), lss(0), lss(1), rsp(peer_pc), rsp(own_pc), rsp(0x4000), rss(999, 6),
          rss(peer_pc, 6), rss(peer_pc, 0), resource(4, 0, 1, 1, 0), with_field(rsp(5), 0, "01")})
        BOOST_TEST(status_of(SCP_MSG_CNF_SSR, bad) == SCPE_BAD_PARAM, bad);
    for (const Hex& bad : {concern(rsp(peer_pc), lss(8)), concern(rsp(999), lss(8)),
                           concern(lss(8), lss(9)), concern(lss(8), rss(peer_pc, 6))})
        BOOST_TEST(status_of(SCP_MSG_ADD_CONC, bad) == SCPE_BAD_PARAM, bad);
    BOOST_TEST(status_of(SCP_MSG_END_CONC, concern(lss(8), rsp(peer_pc))) == SCPE_BAD_PARAM);
    for (const unsigned type :
         {SCP_MSG_CNF_SSR, SCP_MSG_END_SSR, SCP_MSG_ADD_CONC, SCP_MSG_END_CONC})
        BOOST_TEST(status_of(type, "0001") == SCPE_BAD_MSG_LEN);
}

BOOST_AUTO_TEST_CASE(there_may_be_65535_resources_with_256_concerned_each) {
    TestModule node{{SCPF_24PC}};
    const Hex area = rsp(0);
    for (unsigned i = 0; i < 65533; ++i)
        node.set(SCP_MSG_CNF_SSR, with_field(area, 4, be(1000 + i, 4)).substr(0, 18));
    BOOST_TEST(node.status_of(SCP_MSG_CNF_SSR, lss(9)) == SCPE_NO_RESOURCES);
    BOOST_TEST(node.status_of(SCP_MSG_SCMG_REQ, in_service, 9) == SCPE_BAD_ID);
    node.dequeue_sent();
    for (unsigned i = 0; i < 256; ++i)
        node.set(SCP_MSG_ADD_CONC, concern(lss(8), rsp(1000 + i)));
    BOOST_TEST(node.status_of(SCP_MSG_ADD_CONC, concern(lss(8), rsp(peer_pc))) ==
               SCPE_NO_RESOURCES);
    node.set(SCP_MSG_END_SSR, rsp(1000));
    node.set(SCP_MSG_CNF_SSR, lss(9));
    BOOST_TEST(std::ranges::count(node.give(SCP_MSG_SCMG_REQ, out_of_service, 8), '\n') == 255);
}

BOOST_AUTO_TEST_SUITE_END()
