// Class 2 connections (DSI manual 2.5, 2.6 and 5; T1.112.4 3).
#include "test/support/connection_node.hpp"

#include <boost/test/unit_test.hpp>

#include <set>

BOOST_AUTO_TEST_SUITE(class2)

using namespace test;

const Hex far_user = on_ssn(peer_pc, 6);
const Hex our_calling = parameter(4, on_ssn(own_pc, 8));
const Hex incoming_call = "05" + parties(on_ssn(8), on_ssn(peer_pc, 0)) + "00";

BOOST_FIXTURE_TEST_CASE(an_outgoing_connection_from_request_to_release, ConnectionNode) {
    BOOST_TEST(request(connect_request(far_user, "0601aa"), 1) ==
               to_peer(cr(ours, 2, on_ssn(6), our_calling + "0f01aa")));
    BOOST_TEST(receive(cc(ours, theirs, 2, "03024206 0f01bb")) ==
               on_id(1, "07 10024206 0601bb 00"));
    BOOST_TEST(request(data_request("01", "1b0101"), 1) == to_peer(dt1(theirs, "01", true)));
    BOOST_TEST(in_turn({receive(dt1(ours, "02", true)), receive(dt1(ours, "03"))}) ==
               on_id(1, data_indication("02", true)) + on_id(1, data_indication("03")));
    BOOST_TEST(request("10 120103 0601cc 00", 1) == to_peer(rlsd(theirs, ours, 3, "0f01cc")));
    // The id is the user's again at once.
    BOOST_TEST(request(connect_request(far_user), 1) ==
               to_peer(cr(ours_too, 2, on_ssn(6), our_calling), 1));
    BOOST_TEST(receive(rlc(ours, theirs)) == "");
    BOOST_TEST(receive(cref(ours_too, 1, "0f01dd")) ==
               on_id(1, disconnect_indication(by_user, 16, "0601dd")));
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(an_incoming_connection_is_accepted_or_refused, ConnectionNode) {
    BOOST_TEST(receive(cr(theirs, 2, on_ssn(8), "04024206 0f01aa")) ==
               on_id(100, "05" + parties(on_ssn(8), far_user) + "0601aa00"));
    BOOST_TEST(request("06 10024208 00", 100) == to_peer(cc(theirs, ours, 2, "03024208")));
    BOOST_TEST(receive(rlsd(ours, theirs, 0, "0f01bb")) ==
               to_peer(rlc(theirs, ours)) +
                   on_id(100, disconnect_indication(by_user, 0, "0601bb")));
    BOOST_TEST(request("1000", 100) == "");

    BOOST_TEST(receive(cr(7, 2, on_ssn(8), "040100")) == on_id(101, incoming_call));
    BOOST_TEST(request("10 120110 10024208 00", 101) == to_peer(cref(7, 1, "03024208"), 1));
    BOOST_TEST(is_empty());
}

/// The reason for each release cause, and for each refusal cause.
void check_reasons(unsigned options, const std::array<unsigned, 17>& release,
                   const std::array<unsigned, 20>& refusal) {
    for (unsigned cause = 0; cause < release.size(); ++cause) {
        ConnectionNode node{with_connections(options)};
        node.open();
        const bool user = std::set<unsigned>{0, 1, 2, 3, 6, 7, 9, 15}.contains(cause);
        BOOST_TEST(node.receive(rlsd(ours, theirs, cause))
                       .ends_with(on_id(
                           1, disconnect_indication(user ? by_user : by_provider, release[cause]))),
                   "release cause " << cause);
    }
    for (unsigned cause = 0; cause < refusal.size(); ++cause) {
        ConnectionNode node{with_connections(options)};
        node.request(connect_request(node.address(peer_pc, 6), "", node.address(8)), 1);
        const bool user = std::set<unsigned>{0, 1, 2, 3, 8, 9, 11, 13}.contains(cause);
        BOOST_TEST(node.receive(cref(ours, cause)) ==
                   on_id(1, disconnect_indication(user ? by_user : by_provider, refusal[cause])));
    }
}

BOOST_AUTO_TEST_CASE(ansi_causes_map_to_reasons_as_in_annex_c) {
    check_reasons(ansi_options, {0, 1, 2, 3, 4, 4, 6, 7, 4, 8, 4, 4, 4, 4, 4, 9, 4},
                  {15, 16, 17, 18, 12, 14, 19, 20, 21, 22, 14, 23, 24, 26, 24, 24, 25, 24, 12, 13});
}

// Q.713 annex A: the mapping of causes to N-DISCONNECT reasons
BOOST_AUTO_TEST_CASE(itu_release_causes_8_10_and_16_and_refusal_cause_10_are_non_transient) {
    check_reasons(0, {0, 1, 2, 3, 4, 4, 6, 7, 5, 8, 5, 4, 4, 4, 4, 9, 5},
                  {15, 16, 17, 18, 12, 14, 19, 20, 21, 22, 13, 23, 24, 26, 24, 24, 25, 24, 12, 13});
}

BOOST_AUTO_TEST_CASE(a_users_reason_maps_to_a_release_cause) {
    for (const auto& [reason, cause] :
         std::vector<std::pair<unsigned, unsigned>>{{4, 4}, {8, 9}, {9, 15}, {11, 15}, {16, 15}}) {
        ConnectionNode node;
        node.open();
        BOOST_TEST(node.request("101201" + be(reason) + "00", 1) ==
                   to_peer(rlsd(theirs, ours, cause)));
    }
}

BOOST_FIXTURE_TEST_CASE(data_above_128_octets_follows_the_confirmation_or_precedes_the_release,
                        ConnectionNode) {
    BOOST_TEST(request(connect_request(far_user, user_data(pattern(129))), 1) ==
               to_peer(cr(ours, 2, on_ssn(6), our_calling)));
    BOOST_TEST(request(connect_request(far_user, user_data(pattern(128))), 2) ==
               to_peer(cr(ours_too, 2, on_ssn(6), our_calling + parameter(15, pattern(128))), 1));
    BOOST_TEST(receive(cc(ours, theirs)) == on_id(1, "0700") + to_peer(dt1(theirs, pattern(129))));
    BOOST_TEST(request("10" + user_data(pattern(129)) + "00", 1) ==
               to_peer(dt1(theirs, pattern(129))) + to_peer(rlsd(theirs, ours, 0)));
    receive(cr(7, 2, on_ssn(8)));
    BOOST_TEST(request("06" + user_data(pattern(200)) + "00", 100) ==
               to_peer(cc(7, 0x100002), 2) + to_peer(dt1(7, pattern(200)), 2));
}

BOOST_AUTO_TEST_CASE(data_is_split_to_fit_max_sif) {
    Config config = with_connections();
    config.max_sif = 62;
    ConnectionNode node{config};
    node.open();
    const Hex data = pattern(100);
    BOOST_TEST(node.request(data_request(data), 1) ==
               to_peer(dt1(theirs, data.substr(0, 102), true)) +
                   to_peer(dt1(theirs, data.substr(102))));
}

BOOST_FIXTURE_TEST_CASE(t_conn_est_ends_an_unanswered_cr_and_cc_for_a_cancelled_cr_gets_rlsd,
                        ConnectionNode) {
    request(connect_request(far_user), 1);
    request(connect_request(far_user), 2);
    BOOST_TEST(in_turn({request("10 120102 00", 2), tick(1199)}) == "");
    BOOST_TEST(receive(cc(ours_too, theirs)) == to_peer(rlsd(theirs, ours_too, 2), 1));
    BOOST_TEST(tick() == on_id(1, disconnect_indication(by_provider, 24)));
    BOOST_TEST(receive(cc(ours, 7)) == to_peer(err(7, 0)));
}

BOOST_AUTO_TEST_CASE(with_tconn_inc_an_unanswered_n_connect_is_refused) {
    for (const unsigned options : {0, SCPF_TCONN_INC}) {
        ConnectionNode node{with_connections(options)};
        node.receive(cr(theirs, 2, on_ssn(8)));
        BOOST_TEST(node.tick(1199) == "");
        BOOST_TEST(node.tick() == (options == 0
                                       ? ""
                                       : on_id(100, disconnect_indication(by_provider, 24)) +
                                             to_peer(cref(theirs, 12))));
    }
}

BOOST_FIXTURE_TEST_CASE(rlsd_is_repeated_until_t_int_expires, ConnectionNode) {
    open();
    const std::string release = request("1000", 1);
    for (int i = 0; i < 3; ++i) {
        BOOST_TEST(tick(199) == "");
        BOOST_TEST(tick() == release);
    }
    BOOST_TEST((tick(199).empty() && !is_empty()));
    BOOST_TEST((tick().empty() && is_empty()));
}

BOOST_FIXTURE_TEST_CASE(t_ias_sends_an_it_message_and_t_iar_releases_the_connection,
                        ConnectionNode) {
    open();
    tick(1000);
    request(data_request("aa"), 1);
    receive(it(ours, theirs));
    for (int i = 0; i < 2; ++i) {
        BOOST_TEST(tick(1199) == "");
        BOOST_TEST(tick() == to_peer(it(theirs, ours)));
    }
    BOOST_TEST(tick(1200) == maintenance(SCPEV_CONN_FAIL, "", 1) +
                                 on_id(1, disconnect_indication(by_provider, 4)) +
                                 to_peer(rlsd(theirs, ours, 13)));
}

BOOST_FIXTURE_TEST_CASE(each_connection_timer_can_be_set, ConnectionNode) {
    set(SCP_MSG_CNF_TIM,
        "01" + zeros(15) + "0002 0003 0005 0007 000b 000d 0000 0000 0000 0011" + zeros(4));
    open();
    request(connect_request(far_user), 2);
    std::string seen;
    for (int now = 1; now <= 30; ++now)
        if (!tick().empty()) seen += std::to_string(now) + " ";
    BOOST_TEST(seen == "2 3 5 12 23 ");
    BOOST_TEST(is_empty());
    set(SCP_MSG_RESTART);
    BOOST_TEST(tick(17) == maintenance(SCPEV_RESTART_IND));
}

BOOST_AUTO_TEST_CASE(a_class_mismatch_sends_rlsd_and_other_errors_release_locally) {
    const std::string ended = on_id(1, disconnect_indication(by_provider, 4));
    for (const auto& [message, reaction] : std::vector<std::pair<Hex, std::string>>{
             {it(ours, theirs, 3), ended + to_peer(rlsd(theirs, ours, 5))},
             {err(ours, 3), ended + to_peer(rlsd(theirs, ours, 5))},
             {err(ours, 1), ended}}) {
        ConnectionNode node;
        node.open();
        BOOST_TEST(node.receive(message) == reaction);
    }
    ConnectionNode node;
    node.request(connect_request(far_user), 1);
    BOOST_TEST(node.receive(cc(ours, theirs, 3)) ==
               on_id(1, disconnect_indication(by_provider, 19)) + to_peer(rlsd(theirs, ours, 5)));
}

BOOST_FIXTURE_TEST_CASE(a_cr_routed_on_gt_may_be_confirmed_from_any_opc, ConnectionNode) {
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(peer_pc, "2")));
    BOOST_TEST(request(connect_request(on_gt("1", 6)), 1) ==
               to_peer(cr(ours, 2, on_gt("2", 6), our_calling)));
    BOOST_TEST(receive(cc(ours, theirs), other_pc) == on_id(1, "0700"));
    BOOST_TEST(request(data_request("aa"), 1) == to_peer(dt1(theirs, "aa"), 0, other_pc));
    BOOST_TEST(receive(dt1(ours, "bb")) == "");
}

BOOST_FIXTURE_TEST_CASE(routing_failures_are_refusals, ConnectionNode) {
    set(SCP_MSG_CNF_SSR, lss(7));
    add_user(6, user_id, SSRF_ANY_PC);
    BOOST_TEST(request(connect_request(on_ssn(999, 6)), 1) ==
               maintenance(SCPEV_RTF_NET_FAIL, "05 e70300 06") +
                   on_id(1, disconnect_indication(by_provider, 14)));
    BOOST_TEST(request(connect_request(on_gt("1")), 1) ==
               maintenance(SCPEV_RTF_TTYPE, "00") +
                   on_id(1, disconnect_indication(by_provider, 12)));
    BOOST_TEST(receive(cr(theirs, 2, on_ssn(1))) ==
               maintenance(SCPEV_RTF_UU, "04 640000 01") + to_peer(cref(theirs, 19), 2));
    BOOST_TEST(receive(cr(theirs, 2, on_ssn(7))) ==
               scmg_to(peer_pc, scmg(ssp, 7, own_pc)) +
                   maintenance(SCPEV_RTF_SS_FAIL, "f3 640000 07") + to_peer(cref(theirs, 10), 3));
    BOOST_TEST(give(API_MSG_RX_IND, label(101, peer_pc) + cr(theirs, 2, on_ssn(6)))
                   .ends_with(to_peer(cref(theirs, 5), 4)));
    BOOST_TEST(receive(cr(theirs, 2, on_ssn(8)), 999) ==
               maintenance(SCPEV_RTF_NET_FAIL, "05 e70300 00"));
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(two_local_users_can_connect, ConnectionNode) {
    add_user(6, second_user_id);
    const auto at_far_end = [](const Hex& primitive) {
        return to_user(primitive, second_user_id, 100);
    };
    BOOST_TEST(
        request(connect_request(on_ssn(6), user_data(pattern(200))), 1) ==
        at_far_end("05" + parties(on_ssn(6), on_ssn(own_pc, 8)) + user_data(pattern(200)) + "00"));
    BOOST_TEST(request("0600", 100) == on_id(1, "0700"));
    BOOST_TEST(request(data_request("aa"), 1) == at_far_end(data_indication("aa")));
    BOOST_TEST(tick(10'000) == "");
    BOOST_TEST(request("1000", 100) == on_id(1, disconnect_indication(by_user, 0)));
    BOOST_TEST(is_empty());
}

BOOST_AUTO_TEST_CASE(without_num_uc_connections_are_refused) {
    ConnectionNode node{{}};
    BOOST_TEST(node.request(connect_request(far_user), 5) ==
               maintenance(SCPEV_CO_NOT_CONFIGURED, "", 5));
    BOOST_TEST(node.receive(cr(theirs, 2, on_ssn(8))) == to_peer(cref(theirs, 6)));
    BOOST_TEST(node.receive(rlsd(5, theirs, 0)) == to_peer(rlc(theirs, 5)));
}

BOOST_AUTO_TEST_CASE(a_full_table_refuses_at_once_between_its_onset_and_abatement) {
    Config config = with_connections(0, 4);
    config.fields.emplace_back(20, "00020002");
    ConnectionNode node{config};
    std::string events;
    for (unsigned id = 0; id < 4; ++id)
        events += node.request(connect_request(far_user), id).substr(0, 3);
    BOOST_TEST(events == "d22d22defd22");
    BOOST_TEST(node.request(connect_request(far_user), 4) ==
               software_event(SCPSWE_UC_ERROR) + on_id(4, disconnect_indication(by_provider, 20)));
    BOOST_TEST(node.receive(cr(theirs, 2, on_ssn(8))) ==
               software_event(SCPSWE_UC_ERROR) + to_peer(cref(theirs, 7), 5));
    for (unsigned i = 0; i < 4; ++i)
        BOOST_TEST(node.receive(cref(ours + i, 0)).ends_with(software_event(SCPSWE_UC_ABMT)) ==
                   (i == 2));
}

BOOST_FIXTURE_TEST_CASE(an_id_outside_the_outgoing_range_is_refused, ConnectionNode) {
    for (const unsigned id : {100, 199, 200})
        BOOST_TEST(request(connect_request(far_user), id) ==
                   on_id(id, disconnect_indication(by_provider, 24)) +
                       software_event(SCPSWE_FMT_ERR));
    BOOST_TEST(is_empty());
    for (const auto& [field, offset] : std::vector<std::pair<Hex, unsigned>>{
             {"0002000100000009", 44}, {"0001000200050004", 48}}) {
        Config config = with_connections();
        config.fields.emplace_back(44, field);
        BOOST_TEST(TestModule{}.ask(SCP_MSG_CONFIG, config.area()).parameters.substr(112, 4) ==
                   be(offset, 2));
    }
}

unsigned reference_of_next(ConnectionNode& node) {
    node.post(SCP_MSG_TX_REQ, connect_request(far_user), 1);
    const Octets message = octets(std::exchange(node.sent, {}).front().parameters);
    if (message.empty()) return 0; // an event
    const unsigned reference = message[6] | message[7] << 8U | message[8] << 16U;
    node.receive(cref(reference, 0));
    return reference;
}

BOOST_AUTO_TEST_CASE(references_have_the_dsi_layout_wrap_and_skip_all_ones) {
    Config config = with_connections(0, 4096);
    config.fields.emplace_back(14, "ff");
    ConnectionNode node{config};
    for (unsigned round = 1; round <= 16; ++round) {
        for (unsigned index = 0; index < 4096; ++index) {
            const unsigned sequence = index == 4095 && round >= 15 ? round + 1 : round;
            BOOST_TEST_REQUIRE(reference_of_next(node) == (sequence % 16 << 20U | 0xff000 | index));
        }
    }
}

BOOST_AUTO_TEST_CASE(with_tfr_a_reference_is_not_used_again_for_t_fr) {
    for (const unsigned options : {0, SCPF_TFR}) {
        ConnectionNode node{with_connections(options, 1)};
        for (int i = 0; i < 16; ++i)
            BOOST_TEST(reference_of_next(node) == (i + 1U) % 16 << 20U);
        node.tick(5999);
        BOOST_TEST(reference_of_next(node) == (options == 0 ? ours : 0));
        node.tick();
        BOOST_TEST(reference_of_next(node) == (options == 0 ? 0x200000 : ours));
    }
}

BOOST_AUTO_TEST_CASE(up_to_65535_connections_can_be_open_at_once) {
    Config config = with_connections(0, 65535);
    config.fields.emplace_back(44, "8000ffff0000ffff");
    ConnectionNode node{config};
    const Hex outgoing = connect_request(far_user);
    std::size_t opened = 0;
    for (unsigned id = 0; id < 0x8000; ++id)
        opened += node.request(outgoing, id).starts_with("d22") ? 1 : 0;
    for (unsigned id = 0; id < 0x8000; ++id)
        opened += node.receive(cr(id, 2, on_ssn(8))).starts_with("d1d") ? 1 : 0;
    BOOST_TEST(opened == 65535);
    BOOST_TEST(node.request("0600", 0xfffe).ends_with(cc(0x7ffe, 0x10fffe) + "\n"));
    config.fields.emplace_back(14, "10"); // only four bits are left for the instance
    BOOST_TEST(TestModule{}.ask(SCP_MSG_CONFIG, config.area()).parameters.substr(112, 4) == "000e");
}

BOOST_FIXTURE_TEST_CASE(a_user_that_leaves_service_has_its_connections_released, ConnectionNode) {
    open();
    request(connect_request(far_user), 2);
    receive(cr(7, 2, on_ssn(8)));
    // The user may not have read the N-CONNECT indication yet, so id 100 gets N-DISCONNECT.
    BOOST_TEST(give(SCP_MSG_SCMG_REQ, out_of_service, 8) ==
               to_peer(rlsd(theirs, ours, 8)) + on_id(100, disconnect_indication(by_provider, 13)) +
                   to_peer(cref(7, 10), 2));
    set(SCP_MSG_SCMG_REQ, in_service, 8);
    BOOST_TEST(in_turn({receive(dt1(ours, "aa")), receive(cc(ours_too, 9))}) ==
               to_peer(rlsd(9, ours_too, 8), 1));
    BOOST_TEST(in_turn({receive(rlc(ours, theirs)), receive(rlc(ours_too, 9))}) == "");
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(restart_forgets_connections_and_guards_but_leaves_unitdata_alone,
                        ConnectionNode) {
    open();
    BOOST_TEST(give(SCP_MSG_RESTART, "") == "");
    BOOST_TEST(is_empty());
    BOOST_TEST(in_turn({request(connect_request(far_user), 1), receive(cr(7, 2, on_ssn(8))),
                        receive(it(ours, theirs))}) == "");
    BOOST_TEST(receive(rlsd(ours, theirs, 13)) == to_peer(rlc(theirs, ours)));
    BOOST_TEST(request(unitdata_request(far_user, on_ssn(8), "aa")).starts_with("d22"));
    BOOST_TEST(tick(9599) == "");
    BOOST_TEST(tick() == maintenance(SCPEV_RESTART_IND));
    BOOST_TEST(receive(cr(7, 2, on_ssn(8))) == on_id(100, incoming_call));
}

BOOST_AUTO_TEST_CASE(isup_carries_an_embedded_connection_request) {
    Config config = with_connections(0, 16, 0, 1);
    config.fields.emplace_back(52, "23");
    ConnectionNode node{config};
    const auto to_isup = [](unsigned id, const Hex& primitive) {
        return to_user(primitive, 0x23, id);
    };
    const Hex carried = "16 1703" + ref(theirs) + "1802c800 0d0102";
    BOOST_TEST(node.request("1400", 1) == to_isup(1, "15 1703" + ref(ours) + "0d0102 00"));
    BOOST_TEST(node.receive(cc(ours, 7), other_pc) == to_isup(1, "0700"));

    BOOST_TEST(node.request(carried + "1a0101 00", 2) == to_peer(cref(theirs, 3), 1));
    BOOST_TEST(node.request(carried + "00", 2) ==
               to_isup(2, "05" + parties(on_ssn(own_pc, 3), on_ssn(peer_pc, 3)) + "00"));
    BOOST_TEST(node.request("0600", 2) == to_peer(cc(theirs, ours_too), 2));
    BOOST_TEST(node.request("16 1802c800 00", 3) == software_event(SCPSWE_FMT_ERR));

    BOOST_TEST(node.request(carried + "190101 00", 3) ==
               to_isup(3, "15 1703" + ref(0x100003) + "0d0102 00"));
    BOOST_TEST(node.receive(cc(0x100003, 9), other_pc) == to_peer(cc(theirs, 0x100002), 3));
    BOOST_TEST(node.receive(dt1(0x100002, "aa")) == to_peer(dt1(9, "aa"), 4, other_pc));
    BOOST_TEST(node.receive(rlsd(0x100003, 9, 0), other_pc) ==
               to_peer(rlc(9, 0x100003), 4, other_pc) +
                   to_isup(3, disconnect_indication(by_user, 0)) +
                   to_peer(rlsd(theirs, 0x100002, 0), 3));
}

BOOST_AUTO_TEST_SUITE_END()
