// Classes 0 and 1: sending, delivery, relay and return.
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(unitdata)

using namespace test;

struct Node : TestModule {
    explicit Node(const Config& config = {}) : TestModule(config) {
        set(SCP_MSG_CNF_SSR, rsp(other_pc));
    }
};

const Hex data = "c0ffee";
const Hex far_user = on_ssn(peer_pc, 6);
const Hex near_user = on_ssn(own_pc, 8);
const Hex this_sccp = on_ssn(own_pc, 0);

BOOST_FIXTURE_TEST_CASE(class_0_rotates_the_sls_and_class_1_keeps_its_sls, Node) {
    for (unsigned i = 0; i < 18; ++i)
        BOOST_TEST(request(unitdata_request(far_user, on_ssn(8), data)) ==
                   to_mtp(label(peer_pc, own_pc, i % 16) + udt(0, on_ssn(6), near_user, data)));
    for (int i = 0; i < 2; ++i)
        BOOST_TEST(request(unitdata_request(far_user, on_ssn(8), data, return_option + "020119")) ==
                   to_mtp(label(peer_pc, own_pc, 9) + udt(0x81, on_ssn(6), near_user, data)));
}

BOOST_FIXTURE_TEST_CASE(a_hop_counter_makes_an_xudt_and_importance_alone_does_not, Node) {
    BOOST_TEST(request(unitdata_request(far_user, on_ssn(8), data, "0b0107 230105")) ==
               to_mtp(label(peer_pc, own_pc) + xudt(0, 7, on_ssn(6), near_user, data, "120105")));
    BOOST_TEST(request(unitdata_request(far_user, on_ssn(8), data, "230105")) ==
               to_mtp(label(peer_pc, own_pc, 1) + udt(0, on_ssn(6), near_user, data)));
    BOOST_TEST(receive(xudt(1, 7, on_ssn(8), far_user, data, "120105 fa0100")) ==
               to_user(unitdata_indication(on_ssn(8), far_user, data, "0b0107 230105")));
}

BOOST_FIXTURE_TEST_CASE(parameters_come_in_any_order_and_with_code_shifts, Node) {
    const Hex shuffled = "01 ff0101 060003c0ffee 02000104 ff000100 7702abcd" +
                         parameter(4, on_ssn(8)) + "ff0101 050004" + far_user + "00 ffff";
    BOOST_TEST(request(shuffled) ==
               to_mtp(label(peer_pc, own_pc, 4) + udt(1, on_ssn(6), near_user, data)));
}

BOOST_FIXTURE_TEST_CASE(a_malformed_primitive_gets_the_format_event, Node) {
    const Hex good = unitdata_request(far_user, on_ssn(8), data);
    for (const Hex& bad :
         {Hex{}, Hex{"01"}, Hex{"6300"}, "02" + good.substr(2), good.substr(0, good.size() - 2),
          good.substr(0, good.size() - 4), "01" + parameter(5, far_user) + user_data(data) + "00",
          "01" + parameter(4, far_user) + user_data(data) + "00", "17" + good.substr(2),
          unitdata_request(far_user, on_ssn(8), ""), unitdata_request("43c800", on_ssn(8), data),
          unitdata_request("41c800", on_ssn(8), data),
          unitdata_request(far_user, on_ssn(8), pattern(4097)),
          unitdata_request(far_user, on_ssn(8), data, "030104"),
          unitdata_request(far_user, on_ssn(8), data, "02020000"),
          unitdata_request(far_user, on_ssn(8), data, "ff0102"),
          unitdata_request(far_user, on_ssn(8), data, "230108")}) {
        BOOST_TEST(status_of(SCP_MSG_TX_REQ, bad) == SCPE_BAD_PARAM, bad);
        BOOST_TEST(dequeue_sent() == software_event(SCPSWE_FMT_ERR), bad);
    }
    BOOST_TEST(request(good).starts_with("d22"));
}

BOOST_FIXTURE_TEST_CASE(a_malformed_network_message_gets_the_syntax_event, Node) {
    const Hex good = udt(0x80, on_ssn(8), far_user, data);
    for (const Hex& bad : {Hex{}, Hex{"77"}, good.substr(0, good.size() - 2),
                           udt(0x80, "41c800", far_user, data), udt(0x80, "0208", far_user, data),
                           hex("13 00 0f 0700 0800 0900 0000 024208 024206 0100aa"),
                           udt(0, on_ssn(1), on_ssn(1), "0106")})
        BOOST_TEST(receive(bad) == maintenance(SCPEV_STX_ERR), bad);
    BOOST_TEST(give(API_MSG_RX_IND, "8364") == maintenance(SCPEV_STX_ERR));
    BOOST_TEST(give(API_MSG_RX_IND, label(own_pc, peer_pc, 0, 0x85) + good) ==
               maintenance(SCPEV_STX_ERR));
    BOOST_TEST(receive(good) == to_user(unitdata_indication(on_ssn(8), far_user, data)));
}

BOOST_FIXTURE_TEST_CASE(local_users_reach_each_other_by_ssn_and_by_gt, Node) {
    add_user(6, second_user_id);
    set(SCP_MSG_GTT_ADD, rule(on_gt("12"), via(own_pc, "34")));
    BOOST_TEST(request(unitdata_request(on_ssn(6), on_ssn(8), data)) ==
               to_user(unitdata_indication(on_ssn(6), near_user, data), second_user_id));
    // The result still says to route on GT, but it has an SSN and is for this node.
    BOOST_TEST(
        request(unitdata_request(on_gt("12", 6), on_ssn(8), data)) ==
        to_user(unitdata_indication("13640006" + e164("34"), near_user, data), second_user_id));
}

BOOST_FIXTURE_TEST_CASE(a_gt_with_a_point_code_is_sent_untranslated_to_the_dpc, Node) {
    BOOST_TEST(request(unitdata_request(via(other_pc, "12"), on_ssn(8), data)) ==
               to_mtp(label(other_pc, own_pc) + udt(0, on_gt("12"), near_user, data)));
}

BOOST_FIXTURE_TEST_CASE(a_relay_keeps_the_sls_decrements_the_hop_counter_and_adds_the_opc, Node) {
    set(SCP_MSG_GTT_ADD, rule(on_gt("44e"), via(other_pc, "0e"), "0e2"));
    BOOST_TEST(
        receive(xudt(0x81, 2, on_gt("4412", 6), on_ssn(7), data, "f801aa 120103"), peer_pc, 11) ==
        to_mtp(label(other_pc, own_pc, 11) +
               xudt(0x81, 1, on_gt("012", 6), on_ssn(peer_pc, 7), data, "120103 f801aa")));
    BOOST_TEST(receive(udts(3, on_gt("4412", 6), on_gt("5", 7), data)) ==
               to_mtp(label(other_pc, own_pc) + udts(3, on_gt("012", 6), on_gt("5", 7), data)));
    BOOST_TEST(receive(xudt(0x80, 1, on_gt("4412", 6), on_ssn(7), data)) ==
               maintenance(SCPEV_RTF_UNKNOWN, "08") +
                   to_mtp(label(peer_pc, own_pc) + xudts(12, 15, on_ssn(7), this_sccp, data)));
}

BOOST_FIXTURE_TEST_CASE(each_routing_failure_has_its_event_and_its_return_cause, Node) {
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), on_ssn(999, 6)));
    set(SCP_MSG_GTT_ADD, rule(on_gt("2"), on_ssn(other_pc, 6)));
    set(SCP_MSG_GTT_ADD, rule(on_gt("3"), on_ssn(peer_pc, 9)));
    set(SCP_MSG_GTT_ADD, rule(on_gt("4"), via(own_pc, "4")));
    set(SCP_MSG_GTT_ADD, rule(on_gt("5"), "41c800"));
    set(SCP_MSG_CNF_SSR, rss(peer_pc, 9));
    pause(other_pc);
    receive_scmg(scmg(ssp, 9, peer_pc));
    struct Case {
        Hex called;
        std::string event;
        unsigned cause;
    };
    for (const Case& row :
         std::vector<Case>{{"1007120411", maintenance(SCPEV_RTF_TTYPE, "00"), 0},
                           {on_gt("9"), maintenance(SCPEV_RTF_TVAL, "01"), 1},
                           {on_gt("1"), maintenance(SCPEV_RTF_NET_FAIL, "05 e70300 06"), 5},
                           {on_gt("2"), maintenance(SCPEV_RTF_NET_FAIL, "f5 2c0100 06"), 5},
                           {on_gt("3"), maintenance(SCPEV_RTF_SS_FAIL, "03 c80000 09"), 3},
                           {on_gt("4"), maintenance(SCPEV_RTF_UNKNOWN, "07"), 7},
                           {on_gt("5"), maintenance(SCPEV_RTF_UNKNOWN, "07"), 1},
                           {on_ssn(77), maintenance(SCPEV_RTF_UU, "04 640000 4d"), 4}}) {
        BOOST_TEST(receive(udt(0x80, row.called, on_ssn(7), data), peer_pc, 3) ==
                   row.event + to_mtp(label(peer_pc, own_pc, 3) +
                                      udts(row.cause, on_ssn(7), this_sccp, data)));
        BOOST_TEST(receive(udt(0, row.called, on_ssn(7), data)) == row.event);
        BOOST_TEST(receive(udts(1, row.called, on_ssn(7), data)) == row.event);
        BOOST_TEST(request(unitdata_request(row.called, on_ssn(8), data, return_option)) ==
                   row.event + to_user(notice_indication(row.cause, on_ssn(8), row.called, data)));
        BOOST_TEST(request(unitdata_request(row.called, on_ssn(8), data, "010100")) == row.event);
    }
    BOOST_TEST(console.starts_with("cannot route UDT class 0 to [on GT: 11 TT 7 NP 1 NAI 4] from "
                                   "[on SSN: SSN 7], 3 octets: no rule is for this form"));
}

BOOST_FIXTURE_TEST_CASE(a_return_goes_by_the_calling_gt_or_its_point_code_or_the_opc, Node) {
    set(SCP_MSG_GTT_ADD, rule(on_gt("7"), via(other_pc, "7")));
    const std::string unequipped = maintenance(SCPEV_RTF_UU, "04 640000 4d");
    BOOST_TEST(receive(udt(0x80, on_ssn(77), via(999, "7"), data)) ==
               unequipped + to_mtp(label(other_pc, own_pc) + udts(4, on_gt("7"), this_sccp, data)));
    BOOST_TEST(receive(udt(0x80, on_ssn(77), via(other_pc, "8"), data)) ==
               unequipped + to_mtp(label(other_pc, own_pc) + udts(4, on_gt("8"), this_sccp, data)));
    BOOST_TEST(receive(udt(0x80, on_ssn(77), on_gt("8"), data)) ==
               unequipped + to_mtp(label(peer_pc, own_pc) + udts(4, on_gt("8"), this_sccp, data)));
}

BOOST_FIXTURE_TEST_CASE(a_service_message_becomes_n_notice_and_a_user_may_send_a_service_message,
                        Node) {
    BOOST_TEST(receive(xudts(0xfc, 9, on_ssn(8), on_ssn(0), data)) ==
               to_user(notice_indication(0xfc, on_ssn(8), on_ssn(peer_pc, 0), data, "0b0109")));
    const Hex rest = parties(far_user, on_ssn(8)) + user_data(data) + "070103 020106 00";
    BOOST_TEST(request("17" + rest) ==
               to_mtp(label(peer_pc, own_pc, 6) + udts(3, on_ssn(6), near_user, data)));
    BOOST_TEST(request("17 0b0104" + rest) ==
               to_mtp(label(peer_pc, own_pc, 6) + xudts(3, 4, on_ssn(6), near_user, data)));
}

BOOST_AUTO_TEST_CASE(a_message_that_is_too_long_fails_with_a_return_cause_and_is_never_truncated) {
    const auto outcome = [](unsigned max_sif, std::size_t size) {
        return Node{{.max_sif = max_sif}}.request(
            unitdata_request(far_user, near_user, pattern(size), return_option));
    };
    const auto failure = [](unsigned event, unsigned cause, std::size_t size) {
        return maintenance(event, be(cause)) +
               to_user(notice_indication(cause, near_user, far_user, pattern(size)));
    };
    // Label 4, type, class, 3 pointers, 3 lengths, and addresses of 2 and 4: 18 octets.
    BOOST_TEST(outcome(62, 44).starts_with("d22"));
    BOOST_TEST(outcome(62, 45) == failure(SCPEV_RTF_SIF_ERR, 252, 45));
    BOOST_TEST(outcome(272, 254).starts_with("d22"));
    BOOST_TEST(outcome(272, 255) == failure(SCPEV_RTF_TOO_LONG, 253, 255));
    BOOST_TEST(outcome(315, 255).starts_with("d22"));
    BOOST_TEST(outcome(315, 256) == failure(SCPEV_RTF_TOO_LONG, 253, 256));

    Node relay;
    relay.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(other_pc, "12345678901234567890")));
    BOOST_TEST(relay.receive(udt(0x80, on_gt("1"), far_user, pattern(250))) ==
               maintenance(SCPEV_RTF_TOO_LONG, "fd") +
                   to_mtp(label(peer_pc, own_pc) + udts(7, on_ssn(6), this_sccp, pattern(250))));
    BOOST_TEST(
        relay.receive(xudt(0, 5, on_gt("1"), far_user, pattern(100), "f08c" + pattern(140))) ==
        to_mtp(label(other_pc, own_pc) +
               xudt(0, 4, on_gt("12345678901234567890"), far_user, pattern(100))) +
            software_event(SCPSWE_UNREC_PARM_DISCARDED));
}

BOOST_FIXTURE_TEST_CASE(a_pc_mask_makes_an_rsp_the_route_to_unlisted_point_codes, Node) {
    set(SCP_MSG_CNF_SSR, rsp(0x1000, 0, 0xff));
    set(SCP_MSG_CNF_SSR, rsp(0x1010, 0, 0x0f));
    set(SCP_MSG_CNF_SSR, rsp(0x1011));
    const auto sent_to = [&](unsigned asked, unsigned dpc) {
        return request(unitdata_request(on_ssn(asked, 6), on_ssn(8), data, "020100")) ==
               to_mtp(label(dpc, own_pc) + udt(1, on_ssn(6), near_user, data));
    };
    BOOST_TEST(sent_to(0x1011, 0x1011));
    BOOST_TEST(sent_to(0x1012, 0x1010));
    BOOST_TEST(sent_to(0x1099, 0x1000));
    BOOST_TEST(!sent_to(0x2000, 0x2000));
    BOOST_TEST(receive(udt(0x80, on_ssn(77), on_ssn(6), data), 0x1099)
                   .ends_with(to_mtp(label(0x1099, own_pc) + udts(4, on_ssn(6), this_sccp, data))));
    set(SCP_MSG_CNF_SSR, rsp(7, 0, 0xffffffff));
    BOOST_TEST(console.find("point 7 has a pc_mask of all ones") != std::string::npos);
    BOOST_TEST(sent_to(0x2000, 7));
    set(SCP_MSG_END_SSR, rsp(0x1010));
    BOOST_TEST(sent_to(0x1012, 0x1000));
    pause(0x1000);
    BOOST_TEST(request(unitdata_request(on_ssn(0x1012, 6), on_ssn(8), data)) ==
               maintenance(SCPEV_RTF_NET_FAIL, "f5 121000 06"));
}

BOOST_FIXTURE_TEST_CASE(a_signalling_point_may_have_its_own_mtp_sio_and_routing_id, Node) {
    set(SCP_MSG_CNF_SSR, with_field(with_field(rsp(400), 2, "d2"), 16, "030102"));
    BOOST_TEST(
        request(unitdata_request(on_ssn(400, 6), on_ssn(8), data)) ==
        (Sent{0xd2, 0xcf00, 3, 0, label(400, own_pc, 0, 0x03) + udt(0, on_ssn(6), near_user, data)}
             .line()));
    BOOST_TEST(receive(udt(0, on_ssn(8), far_user, data), 400) ==
               to_user(unitdata_indication(on_ssn(8), far_user, data, "27020102")));
}

BOOST_AUTO_TEST_SUITE_END()
