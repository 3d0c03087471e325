// Class 3, relays, and the extensions for connections.
#include "test/support/connection_node.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(class3)

using namespace test;

struct Node : ConnectionNode {
    explicit Node(unsigned options = 0, unsigned buffers = 16)
        : ConnectionNode(with_connections(options, 16, buffers)) {}
    std::string send_data(const Hex& data) { return request(data_request(data), 1); }
    void set_options(unsigned options, unsigned idle = 0, unsigned answer = 0) {
        set(SCPX_MSG_CNF_CO, be(options, 4) + be(idle, 2) + be(answer, 2), 8);
    }
};

const Hex far_user = on_ssn(peer_pc, 6);
const Hex our_calling = parameter(4, on_ssn(own_pc, 8));
const Hex incoming_call = "05" + parties(on_ssn(8), on_ssn(peer_pc, 0));

std::string reset_indication(Originator originator, unsigned reason) {
    return on_id(1, "0d1601" + be(originator) + "1101" + be(reason) + "00");
}
std::string n_inform(unsigned reason) {
    return on_id(1, "138101" + be(reason) + "00");
}

BOOST_AUTO_TEST_CASE(
    without_buffers_class_3_is_answered_as_class_2_and_its_primitives_are_discarded) {
    Node node{0, 0};
    BOOST_TEST(node.receive(cr(theirs, 3, on_ssn(8), "090105")) ==
               on_id(100, incoming_call + "00"));
    BOOST_TEST(node.request("06" + with_credit(5) + "00", 100) == to_peer(cc(theirs, ours, 2)));
    BOOST_TEST(node.request(connect_request(far_user, with_credit(5)), 1) ==
               to_peer(cr(ours_too, 2, on_ssn(6), our_calling), 1));
    BOOST_TEST(in_turn({node.request("0a0601aa00", 100), node.request("0c00", 100),
                        node.request("0e00", 100)}) == "");
}

BOOST_AUTO_TEST_CASE(class_and_credit_can_only_be_lowered) {
    for (const auto& [answer, confirmation] :
         std::vector<std::pair<Hex, Hex>>{{with_credit(3), cc(theirs, ours, 3, "090103")},
                                          {with_credit(9), cc(theirs, ours, 3, "090105")},
                                          {"0e0101", cc(theirs, ours, 3, "090105")},
                                          {"", cc(theirs, ours, 2)}}) {
        Node node;
        BOOST_TEST(node.receive(cr(theirs, 3, on_ssn(8), "090105")) ==
                   on_id(100, incoming_call + with_credit(5) + "00"));
        BOOST_TEST(node.request("06" + answer + "00", 100) == to_peer(confirmation));
    }
    Node node;
    BOOST_TEST(node.request(connect_request(far_user, with_credit(200)), 1) ==
               to_peer(cr(ours, 3, on_ssn(6), "09017f" + our_calling)));
    BOOST_TEST(node.receive(cc(ours, theirs, 2)) == on_id(1, "0700"));
    BOOST_TEST(node.send_data("aa") == to_peer(dt1(theirs, "aa")));
}

BOOST_FIXTURE_TEST_CASE(the_window_holds_data_back_and_the_numbers_wrap, Node) {
    open(2);
    for (unsigned first = 0; first < 300; first += 3) {
        BOOST_TEST_REQUIRE(send_data("01") == to_peer(dt2(theirs, first % 128, 0, "01")));
        BOOST_TEST_REQUIRE(send_data("02") == to_peer(dt2(theirs, (first + 1) % 128, 0, "02")));
        BOOST_TEST_REQUIRE(send_data("03") == "");
        BOOST_TEST_REQUIRE(receive(ak(ours, (first + 1) % 128, 0)) == "");
        BOOST_TEST_REQUIRE(receive(ak(ours, (first + 1) % 128, 2)) ==
                           to_peer(dt2(theirs, (first + 2) % 128, 0, "03")));
        receive(ak(ours, (first + 3) % 128, 2));
    }
}

BOOST_AUTO_TEST_CASE(data_is_acknowledged_at_the_windows_edge_or_always_with_ack_all) {
    for (const unsigned options : {0, SCPF_ACK_ALL}) {
        Node node{options};
        node.open(2);
        const std::string data = on_id(1, data_indication("aa"));
        BOOST_TEST(node.receive(dt2(ours, 0, 0, "aa")) ==
                   data + (options != 0 ? to_peer(ak(theirs, 1, 2)) : ""));
        BOOST_TEST(node.receive(dt2(ours, 1, 0, "aa")) == data + to_peer(ak(theirs, 2, 2)));
        node.receive(dt2(ours, 2, 0, "aa"));
        BOOST_TEST(node.send_data("bb") == to_peer(dt2(theirs, 0, 3, "bb")));
        BOOST_TEST(node.tick(1200) == to_peer(it(theirs, ours, 3, "000602")));
        BOOST_TEST(node.receive(it(ours, theirs, 3, "040002")) == "");
    }
}

BOOST_AUTO_TEST_CASE(each_numbering_error_resets_with_its_cause) {
    for (const auto& [earlier, message, cause] : std::vector<std::tuple<Hex, Hex, unsigned>>{
             {ea(ours), dt2(ours, 1, 0, "aa"), 5},
             {dt2(ours, 0, 0, "aa"), dt2(ours, 0, 0, "aa"), 2},
             {ea(ours), dt2(ours, 0, 1, "aa"), 3},
             {ea(ours), ak(ours, 127, 4), 3},
             {ea(ours), it(ours, theirs, 3, "020004"), 2},
             {ea(ours), it(ours, theirs, 3, "000204"), 3},
             {ea(ours), it(ours, theirs, 3, "000000"), 6}}) {
        Node node;
        node.open(4);
        node.receive(earlier);
        BOOST_TEST(node.receive(message) ==
                   to_peer(rsr(theirs, ours, cause)) + reset_indication(by_provider, 0));
        BOOST_TEST(in_turn({node.send_data("01"), node.receive(rsc(ours, theirs))}) == "");
        BOOST_TEST(node.request("0e00", 1) == on_id(1, "0f00"));
        BOOST_TEST(node.send_data("02") == to_peer(dt2(theirs, 0, 0, "02")));
    }
}

BOOST_FIXTURE_TEST_CASE(a_reset_from_either_end_starts_the_numbers_again, Node) {
    open(1);
    send_data("01");
    send_data("02");
    BOOST_TEST(in_turn({request("0c 110101 00", 1), send_data("03")}) ==
               to_peer(rsr(theirs, ours, 0)));
    BOOST_TEST(receive(rsc(ours, theirs)) == on_id(1, "0f00") + to_peer(dt2(theirs, 0, 0, "03")));
    BOOST_TEST(receive(rsr(ours, theirs, 0)) == reset_indication(by_user, 1));
    BOOST_TEST(request("0e00", 1) == to_peer(rsc(theirs, ours)) + on_id(1, "0f00"));
    BOOST_TEST(send_data("04") == to_peer(dt2(theirs, 0, 0, "04")));

    request("0c00", 1);
    BOOST_TEST(tick(199) == "");
    BOOST_TEST(tick() ==
               on_id(1, disconnect_indication(by_provider, 4)) + to_peer(rlsd(theirs, ours, 12)));
}

BOOST_FIXTURE_TEST_CASE(expedited_data_goes_one_at_a_time_and_is_never_overtaken, Node) {
    open(1);
    send_data("01");
    const auto send_expedited = [&](const Hex& data) {
        return request("0a" + user_data(data) + "00", 1);
    };
    BOOST_TEST(send_expedited("e1") == to_peer(ed(theirs, "e1")));
    BOOST_TEST(in_turn({send_expedited("e2"), send_data("02"), receive(ak(ours, 1, 1))}) == "");
    BOOST_TEST(receive(ea(ours)) == to_peer(ed(theirs, "e2")) + to_peer(dt2(theirs, 1, 0, "02")));
    BOOST_TEST(send_expedited(pattern(33)) == software_event(SCPSWE_FMT_ERR));
    BOOST_TEST(receive(ed(ours, "e3")) == on_id(1, "0b0601e300") + to_peer(ea(theirs)));

    request(connect_request(far_user, with_credit(1) + "0c0101"), 2);
    receive(cc(ours_too, 7, 3));
    BOOST_TEST(request("0a0601e400", 2) == software_event(SCPSWE_FMT_ERR));
}

BOOST_AUTO_TEST_CASE(buffers_are_bounded_and_their_exhaustion_is_a_reset) {
    for (const auto& [type, offset, low, exhausted] :
         {std::tuple{"08", 32, SCPSWE_DATA_CONG, SCPSWE_DATA_ERROR},
          {"0a", 38, SCPSWE_EDATA_CONG, SCPSWE_EDATA_ERROR}}) {
        Config config = with_connections(0, 16, 3);
        config.fields.emplace_back(offset, "00020001");
        ConnectionNode node{config};
        node.open(1);
        const auto send = [&, primitive = Hex{type} + "0601aa00"] {
            return node.request(primitive, 1);
        };
        send();
        BOOST_TEST(in_turn({send(), send()}) == "");
        BOOST_TEST(send() == software_event(low));
        BOOST_TEST(send() == software_event(exhausted) + software_event(low + 1) +
                                 to_peer(rsr(theirs, ours, 10)) + reset_indication(by_provider, 2));
    }
}

// ---- Relays

constexpr unsigned onward = 0x0d0e0f;

struct Relay : ConnectionNode {
    explicit Relay(unsigned coupled = 1, unsigned buffers = 16)
        : ConnectionNode(with_connections(0, 0, buffers, coupled)) {
        set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(other_pc, "2")));
    }
    std::string from_far(const Hex& message) { return receive(message, other_pc); }
    static std::string to_far(const Hex& message) { return to_peer(message, 0, other_pc); }
};

BOOST_AUTO_TEST_CASE(without_coupling_a_cr_is_relayed_with_its_opc_as_the_calling_address) {
    Relay relay{0};
    BOOST_TEST(relay.receive(cr(theirs, 3, on_gt("1"), "090105 110103 f101aa")) ==
               Relay::to_far(cr(theirs, 3, on_gt("2"),
                                "090105" + parameter(4, on_ssn(peer_pc, 0)) + "110102 f101aa")));
    BOOST_TEST(
        relay.receive(cr(theirs, 2, on_gt("1"), "110101")).ends_with(to_peer(cref(theirs, 16))));
    BOOST_TEST(relay.is_empty());

    ConnectionNode destination;
    destination.receive(cr(theirs, 2, on_ssn(8), parameter(4, on_ssn(other_pc, 0))));
    BOOST_TEST(destination.request("0600", 100) == Relay::to_far(cc(theirs, ours)));
}

BOOST_FIXTURE_TEST_CASE(coupled_sections_pass_on_data_and_release, Relay) {
    BOOST_TEST(receive(cr(theirs, 2, on_gt("1"), parameter(4, on_ssn(peer_pc, 6)) + "0f01aa")) ==
               to_far(cr(ours_too, 2, on_gt("2"), parameter(4, on_ssn(own_pc, 6)) + "0f01aa")));
    BOOST_TEST(receive(cr(7, 2, on_gt("1"))) ==
               software_event(SCPSWE_IC_ERROR) + to_peer(cref(7, 7), 1));
    BOOST_TEST(from_far(cc(ours_too, onward, 2, "0f01bb")) ==
               to_peer(cc(theirs, ours, 2, "0f01bb")));
    BOOST_TEST(receive(dt1(ours, "01", true)) == to_far(dt1(onward, "01", true)));
    BOOST_TEST(from_far(dt1(ours_too, "02")) == to_peer(dt1(theirs, "02")));
    BOOST_TEST(receive(rlsd(ours, theirs, 2, "0f01cc")) ==
               to_peer(rlc(theirs, ours)) + to_far(rlsd(onward, ours_too, 2, "0f01cc")));
    from_far(rlc(ours_too, onward));
    BOOST_TEST(is_empty());
}

BOOST_AUTO_TEST_CASE(a_relay_passes_back_a_refusal_or_a_timeout_and_reports_its_congestion) {
    Config config = with_connections(0, 0, 0, 2);
    config.fields.emplace_back(26, "00010002");
    ConnectionNode relay{config};
    relay.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(other_pc, "2")));
    relay.receive(cr(theirs, 3, on_gt("1"), "090105"));
    BOOST_TEST(relay.receive(cr(7, 3, on_gt("1"), "090105")) ==
               software_event(SCPSWE_IC_CONG) + Relay::to_far(cr(0x100003, 2, on_gt("2"))));
    BOOST_TEST(relay.receive(cref(ours_too, 3, "0f01aa"), other_pc) ==
               to_peer(cref(theirs, 3, "0f01aa")) + software_event(SCPSWE_IC_ABMT));
    BOOST_TEST(relay.tick(1200) == to_peer(cref(7, 12), 1));
    BOOST_TEST(relay.is_empty());
}

BOOST_FIXTURE_TEST_CASE(a_relay_passes_on_flow_control_and_resets, Relay) {
    receive(cr(theirs, 3, on_gt("1"), "090105"));
    BOOST_TEST(from_far(cc(ours_too, onward, 3, "090101")) ==
               to_peer(cc(theirs, ours, 3, "090101")));
    BOOST_TEST(receive(dt2(ours, 0, 0, "01")) ==
               to_far(dt2(onward, 0, 0, "01")) + to_peer(ak(theirs, 1, 1)));
    BOOST_TEST(receive(dt2(ours, 1, 0, "02")) == "");
    BOOST_TEST(from_far(ak(ours_too, 1, 1)) ==
               to_far(dt2(onward, 1, 0, "02")) + to_peer(ak(theirs, 2, 1)));

    BOOST_TEST(receive(rsr(ours, theirs, 1)) ==
               to_peer(rsc(theirs, ours)) + to_far(rsr(onward, ours_too, 1)));
    BOOST_TEST(receive(dt2(ours, 0, 0, "03")) == "");
    BOOST_TEST(receive(dt2(ours, 1, 0, "04")) == to_peer(rsr(theirs, ours, 4)));
}

// ---- Extensions

BOOST_FIXTURE_TEST_CASE(the_audit_lists_the_connections_or_finds_a_connection_by_id, Node) {
    open(3);
    receive(cr(7, 2, on_ssn(8)));
    const Hex counts = "00000002 00000000 00000000";
    const Hex first = counts + "04 01 0001 08 1d 03 03 000000c8 00100000 000a0b0c" +
                      parties(far_user, on_ssn(8)) + "00";
    BOOST_TEST(ask(SCPX_MSG_R_CONN, "00000000").parameters == hex("00000001" + first));
    BOOST_TEST(ask(SCPX_MSG_R_CONN, "00000001")
                   .parameters.starts_with(hex("00000002" + counts + "01 01 0064 08 1d 02 00")));
    BOOST_TEST(ask(SCPX_MSG_R_CONN, "00000002").parameters == hex("00000010" + counts) + zeros(21));
    BOOST_TEST(ask(SCPX_MSG_R_CONN, "00000000", 1, 1).parameters == hex("00000000" + first));
}

BOOST_FIXTURE_TEST_CASE(an_inactive_user_is_queried_and_its_connection_is_then_released, Node) {
    set_options(0, 50, 5);
    open();
    tick(49);
    send_data("aa");
    BOOST_TEST(tick(49) == "");
    BOOST_TEST(tick() == on_id(1, "8000"));
    BOOST_TEST(in_turn({request("8100", 1), tick(49)}) == "");
    BOOST_TEST(tick(5) == on_id(1, "8000"));
    BOOST_TEST(tick() ==
               on_id(1, disconnect_indication(by_provider, 2)) + to_peer(rlsd(theirs, ours, 2)));
}

BOOST_AUTO_TEST_CASE(after_mtp_pause_connections_are_released_on_use_or_kept_or_dropped) {
    // MTP failure is non-transient (Q.713 annex A).
    const std::string ended = on_id(1, disconnect_indication(by_provider, 5));
    const std::string event = maintenance(SCPEV_RTF_NET_FAIL, "f5 c80000 00");
    Node by_default;
    by_default.open();
    BOOST_TEST(by_default.pause(peer_pc) == "");
    BOOST_TEST(by_default.send_data("aa") == event + ended);

    Node keeping;
    keeping.set_options(SCPXCOF_KEEP | SCPXCOF_INFORM);
    keeping.open();
    BOOST_TEST(keeping.pause(peer_pc) == n_inform(1));
    BOOST_TEST(keeping.send_data("aa") == event);
    BOOST_TEST(keeping.resume(peer_pc) == n_inform(3) + to_peer(dt1(theirs, "aa")));
    BOOST_TEST(keeping.send_data("bb") == to_peer(dt1(theirs, "bb")));
    BOOST_TEST(keeping.congest(peer_pc, 1) == n_inform(2));

    Node dropping;
    dropping.set_options(SCPXCOF_DROP);
    dropping.open();
    BOOST_TEST(dropping.pause(other_pc) == "");
    BOOST_TEST(dropping.pause(peer_pc) == ended);
    BOOST_TEST(dropping.is_empty());
}

BOOST_FIXTURE_TEST_CASE(a_users_congestion_closes_the_window_and_its_failure_ends_the_connection,
                        Node) {
    set_options(SCPXCOF_INFORM);
    open(2);
    BOOST_TEST(request("12 810105 00", 1) == to_peer(ak(theirs, 0, 0)));
    BOOST_TEST(request("12 810106 00", 1) == to_peer(ak(theirs, 0, 2)));
    BOOST_TEST(receive(ak(ours, 0, 0)) == n_inform(5));
    BOOST_TEST(receive(ak(ours, 0, 2)) == n_inform(6));
    BOOST_TEST(request("12 810101 00", 1) == software_event(SCPSWE_FMT_ERR));
    BOOST_TEST(request("12 810104 00", 1).ends_with(to_peer(rlsd(theirs, ours, 2))));
}

BOOST_FIXTURE_TEST_CASE(segments_are_joined_for_a_user_that_asks_and_nothing_is_lost_past_the_limit,
                        Node) {
    set_options(SCPXCOF_JOIN);
    open();
    BOOST_TEST(in_turn({receive(dt1(ours, "01", true)), receive(dt1(ours, "02", true))}) == "");
    BOOST_TEST(receive(dt1(ours, "03")) == on_id(1, data_indication("010203")));
    Hex whole;
    for (int i = 0; i < 16; ++i, whole += pattern(255))
        receive(dt1(ours, pattern(255), true));
    BOOST_TEST(receive(dt1(ours, pattern(17), true)) == on_id(1, data_indication(whole, true)));
    BOOST_TEST(receive(rlsd(ours, theirs, 0))
                   .ends_with(on_id(1, data_indication(pattern(17), true)) +
                              on_id(1, disconnect_indication(by_user, 0))));
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(a_permanent_connection_survives_t_iar_rlsd_and_restart, Node) {
    const Hex area = "08 03 02" + be(peer_pc, 4) + be(5, 4) + be(theirs, 4);
    BOOST_TEST(status_of(SCPX_MSG_PERM_ADD, area, 100) == SCPE_BAD_PARAM);
    set(SCPX_MSG_PERM_ADD, area, 1);
    BOOST_TEST(status_of(SCPX_MSG_PERM_ADD, area, 2) == SCPE_BAD_PARAM);
    BOOST_TEST(receive(dt2(5, 0, 0, "aa")) == on_id(1, data_indication("aa")));
    BOOST_TEST(request("1000", 1) == software_event(SCPSWE_FMT_ERR));
    BOOST_TEST(receive(rlsd(5, theirs, 0)) == maintenance(SCPEV_CONN_FAIL, "", 1));
    BOOST_TEST(tick(3600).find(maintenance(SCPEV_CONN_FAIL, "", 1)) != std::string::npos);
    request("0c00", 1);
    BOOST_TEST(tick(200) == maintenance(SCPEV_RESET_FAIL, "", 1) + to_peer(rsr(theirs, 5, 12)));
    set(SCP_MSG_RESTART);
    BOOST_TEST(tick(9600) == maintenance(SCPEV_RESTART_IND));
    BOOST_TEST(send_data("bb") == to_peer(dt2(theirs, 0, 0, "bb")));
    set(SCPX_MSG_PERM_REM, "", 1);
    BOOST_TEST(is_empty());
}

BOOST_AUTO_TEST_SUITE_END()
