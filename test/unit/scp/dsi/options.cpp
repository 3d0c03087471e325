// Each option bit, set against clear. Those of translation, segmentation, management and
// connections are tested with those subjects.
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(options)

using namespace test;

const Hex data = "c0ffee";
const Hex far_user = on_ssn(peer_pc, 6);
const Hex near_user = on_ssn(own_pc, 8);

std::string sent(const Config& config, const Hex& calling = on_ssn(8), const Hex& more = "") {
    return TestModule{config}.request(unitdata_request(far_user, calling, data, more));
}
std::string received(const Config& config, const Hex& message) {
    return TestModule{config}.receive(message, peer_pc, 5);
}
std::string as_udt(const Hex& called, const Hex& calling) {
    return to_mtp(label(peer_pc, own_pc) + udt(0, called, calling, data));
}

BOOST_AUTO_TEST_CASE(roi_adds_the_return_option_and_the_sequence_control) {
    const Hex rest = parties(on_ssn(8), far_user) + user_data(data) + "00";
    BOOST_TEST(received({}, udt(0x81, on_ssn(8), far_user, data)) == to_user("02" + rest));
    BOOST_TEST(received({SCPF_ROI}, udt(0x81, on_ssn(8), far_user, data)) ==
               to_user("02 020105 010101" + rest));
    BOOST_TEST(received({SCPF_ROI}, udt(0, on_ssn(8), far_user, data)) ==
               to_user("02 010100" + rest));
}

BOOST_AUTO_TEST_CASE(reserved_and_board_bits_are_accepted_and_change_nothing) {
    BOOST_TEST(sent({SCPF_TFRM | SCPF_PLIST | SCPF_XUDT | SCPF_XOP,
                     0,
                     0xffffffe1,
                     own_pc,
                     272,
                     {{4, "33"}}}) == as_udt(on_ssn(6), near_user));
}

BOOST_AUTO_TEST_CASE(pri_ba_puts_the_priority_in_the_sio_and_relays_it) {
    const Hex message = udt(0, on_ssn(6), near_user, data);
    BOOST_TEST(sent({}, on_ssn(8), "030101") == to_mtp(label(peer_pc, own_pc, 0, 0x83) + message));
    BOOST_TEST(sent({SCPF_PRI_BA}, on_ssn(8), "030101") ==
               to_mtp(label(peer_pc, own_pc, 0, 0x93) + message));
    TestModule node{{SCPF_PRI_BA}};
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(peer_pc, "2")));
    BOOST_TEST(node.request(unitdata_request(far_user, on_ssn(8), data)) ==
               to_mtp(label(peer_pc, own_pc, 0, 0xa3) + message));
    BOOST_TEST(node.give(API_MSG_RX_IND,
                         label(own_pc, peer_pc, 0, 0xb3) + udt(0, on_gt("1"), far_user, data)) ==
               to_mtp(label(peer_pc, own_pc, 0, 0xb3) + udt(0, on_gt("2"), far_user, data)));
}

BOOST_AUTO_TEST_CASE(the_variant_bits_choose_the_label_the_addresses_and_the_sls_width) {
    struct Row {
        Config config;
        Hex called, calling, msu;
        unsigned format;
    };
    const auto message = [](const Hex& called, const Hex& calling) {
        return udt(1, called, calling, data);
    };
    for (Row row :
         std::vector<Row>{{{}, "43c80006", "4208", "83 c80019f0" + message("4206", "43640008"), 0},
                          {{SCPF_24PC},
                           "43c8000006",
                           "4208",
                           "83 c80000 640000 1f" + message("4206", "4364000008"),
                           1},
                          {{SCPF_24PC, SCPXF_8BIT_SLS},
                           "43c8000006",
                           "4208",
                           "83 c80000 640000 ff" + message("4206", "4364000008"),
                           1},
                          {{SCPF_24PC | SCPF_ANSI},
                           "c306c80000",
                           "c108",
                           "83 c80000 640000 1f" + message("c106", "c308640000"),
                           1},
                          {{0, SCPXF_16PC},
                           "43c80006",
                           "4208",
                           "83 c800 6400 0f" + message("4206", "43640008"),
                           2},
                          {{0, SCPXF_16PC, SCPX2F_5BIT_SLS},
                           "43c80006",
                           "4208",
                           "83 c800 6400 1f" + message("4206", "43640008"),
                           2},
                          {{0, SCPXF_16PC, SCPX2F_5BIT_SLS | SCPX2F_DOCOMO},
                           "43c80006",
                           "4208",
                           "83 c800 6400 1f" + message("4206", "43640008"),
                           2}}) {
        const Hex primitive = unitdata_request(row.called, row.calling, data, "0201ff");
        BOOST_TEST(TestModule{row.config}.request(primitive) == to_mtp(row.msu));
        row.config.ext2 |= SCPX2F_PC_SIZE;
        BOOST_TEST(TestModule{row.config}.request(primitive) ==
                   (Sent{mtp_id, 0xcf00, row.format, 0, row.msu}.line()));
    }
}

BOOST_AUTO_TEST_CASE(ansi_has_no_importance) {
    TestModule node{{full_ansi_options}};
    BOOST_TEST(node.request(unitdata_request("c306c80000", "c108", data, "0b0105 230103")) ==
               to_mtp("a3 c80000 640000 00" + xudt(0, 5, "c106", "c308640000", data)));
    BOOST_TEST(node.give(API_MSG_RX_IND,
                         "83 640000 c80000 00" + xudt(0, 5, "c108", "c106", data, "120103")) ==
               to_user(unitdata_indication("c108", "c306c80000", data, "0b0105")));
}

BOOST_AUTO_TEST_CASE(no_cgp_incl_cdpc_del_cgpc_and_cg_rte_gt_edit_outgoing_addresses) {
    const Hex both = "53640008" + e164("12");
    BOOST_TEST(sent({}) == as_udt(on_ssn(6), near_user));
    BOOST_TEST(sent({}, both) == as_udt(on_ssn(6), both));
    BOOST_TEST(sent({0, SCPXF_NO_CGP}) == as_udt(on_ssn(6), on_ssn(8)));
    BOOST_TEST(sent({0, SCPXF_NO_CGP}, near_user) == as_udt(on_ssn(6), near_user));
    BOOST_TEST(sent({0, SCPXF_INCL_CDPC}) == as_udt(far_user, near_user));
    BOOST_TEST(sent({0, SCPXF_DEL_CGPC}, near_user) == as_udt(on_ssn(6), on_ssn(8)));
    BOOST_TEST(sent({0, SCPXF_CG_RTE_GT}) == as_udt(on_ssn(6), near_user));
    BOOST_TEST(sent({0, SCPXF_CG_RTE_GT | SCPXF_DEL_CGPC}, both) ==
               as_udt(on_ssn(6), on_gt("12", 8)));
}

BOOST_AUTO_TEST_CASE(rot_seq_ctrl_rotates_the_sequence_control) {
    const Hex message = udt(1, on_ssn(6), near_user, data);
    BOOST_TEST(sent({}, on_ssn(8), "020107") == to_mtp(label(peer_pc, own_pc, 7) + message));
    BOOST_TEST(sent({0, SCPXF_ROT_SEQ_CTRL}, on_ssn(8), "020107") ==
               to_mtp(label(peer_pc, own_pc, 3) + message));
}

BOOST_AUTO_TEST_CASE(no_calling_pc_leaves_the_origin_out) {
    const Hex message = udt(0, on_ssn(8), on_ssn(6), data);
    BOOST_TEST(received({}, message) == to_user(unitdata_indication(on_ssn(8), far_user, data)));
    BOOST_TEST(received({0, SCPXF_NO_CALLING_PC}, message) ==
               to_user(unitdata_indication(on_ssn(8), on_ssn(6), data)));
}

BOOST_AUTO_TEST_CASE(force_xudt_uses_the_configured_hop_counter) {
    const auto as_xudt = [](unsigned hops) {
        return to_mtp(label(peer_pc, own_pc) + xudt(0, hops, on_ssn(6), near_user, data));
    };
    BOOST_TEST(sent({0, SCPXF_FORCE_XUDT}) == as_xudt(15));
    const Config nine{.ext = SCPXF_FORCE_XUDT, .fields = {{55, "09"}}};
    BOOST_TEST(sent(nine) == as_xudt(9));
    BOOST_TEST(TestModule{nine}.receive_scmg(scmg(sst, 8, own_pc)) ==
               to_mtp(label(peer_pc, own_pc, 8) +
                      xudt(0, 9, on_ssn(1), on_ssn(own_pc, 1), scmg(ssa, 8, own_pc))));
    BOOST_TEST(sent(nine, on_ssn(8), "0b0103") == as_xudt(3));
    BOOST_TEST(received(nine, udt(0x80, on_ssn(77), far_user, data))
                   .ends_with(to_mtp(label(peer_pc, own_pc, 5) +
                                     xudts(4, 9, on_ssn(6), on_ssn(own_pc, 0), data))));
}

BOOST_AUTO_TEST_CASE(validate_pclass_refuses_unitdata_of_a_connection_class) {
    const Hex message = udt(2, on_ssn(8), far_user, data);
    BOOST_TEST(received({}, message) == to_user(unitdata_indication(on_ssn(8), far_user, data)));
    BOOST_TEST(received({0, SCPXF_VALIDATE_PCLASS}, message) == maintenance(SCPEV_STX_ERR));
}

BOOST_AUTO_TEST_CASE(swap_udt_addr_changes_the_udts_and_no_udts_suppresses_it) {
    const Hex message = udt(0x80, on_ssn(77), far_user, data);
    const std::string event = maintenance(SCPEV_RTF_UU, "04 640000 4d");
    BOOST_TEST(received({}, message) ==
               event +
                   to_mtp(label(peer_pc, own_pc, 5) + udts(4, on_ssn(6), on_ssn(own_pc, 0), data)));
    BOOST_TEST(received({0, SCPXF_SWAP_UDT_ADDR}, message) ==
               event + to_mtp(label(peer_pc, own_pc, 5) + udts(4, on_ssn(6), on_ssn(77), data)));
    BOOST_TEST(received({0, 0, SCPX2F_NO_UDTS}, message) == event);
}

BOOST_AUTO_TEST_CASE(a_network_context_is_in_every_indication) {
    TestModule node{{.options = SCPF_XMPRIM, .fields = {{53, "0002"}}}};
    node.set(SCP_MSG_ADD_CONC, concern(rsp(peer_pc), lss(8)));
    BOOST_TEST(node.receive(udt(0, on_ssn(8), far_user, data)) ==
               to_user(unitdata_indication(on_ssn(8), far_user, data, "1f0102")));
    for (const char* context : {"1f0102", "1f020002"})
        BOOST_TEST(
            node.request(unitdata_request(far_user, on_ssn(8), data, context)).starts_with("d22"));
    BOOST_TEST(node.pause(peer_pc) == status_to(user_id, 8, "05 81 00 c8000000 00 0002"));
}

BOOST_AUTO_TEST_CASE(ssrf_nat_marks_the_addresses_that_sccp_makes) {
    TestModule node{{}};
    node.set(SCP_MSG_CNF_SSR, rsp(other_pc, SSRF_NAT));
    BOOST_TEST(node.receive_scmg(scmg(sst, 8, own_pc)) == scmg_to(peer_pc, scmg(ssa, 8, own_pc)));
    BOOST_TEST(
        node.receive_scmg(scmg(sst, 8, own_pc), other_pc) ==
        to_mtp(label(other_pc, own_pc, 8) + udt(0, "c201", "c3640001", scmg(ssa, 8, own_pc))));
    BOOST_TEST(node.receive(udt(0x80, on_ssn(77), on_ssn(6), data), other_pc)
                   .ends_with(udts(4, on_ssn(6), "c3640000", data) + "\n"));
}

BOOST_AUTO_TEST_CASE(ssrf_any_pc_accepts_messages_for_any_dpc) {
    TestModule node{{}};
    node.add_user(6, second_user_id, SSRF_ANY_PC);
    const auto misdirected = [&](unsigned ssn) {
        return node.give(API_MSG_RX_IND, label(101, peer_pc) + udt(0, on_ssn(ssn), far_user, data));
    };
    BOOST_TEST(misdirected(8) == maintenance(SCPEV_RTF_NET_FAIL, "05 650000 08"));
    BOOST_TEST(misdirected(6) ==
               to_user(unitdata_indication(on_ssn(6), far_user, data), second_user_id));
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), on_ssn(own_pc, 8)));
    BOOST_TEST(
        node.give(API_MSG_RX_IND, label(101, peer_pc) + udt(0, on_gt("1"), far_user, data)) ==
        maintenance(SCPEV_RTF_NET_FAIL, "05 650000 08"));
    node.set(SCP_MSG_SCMG_REQ, out_of_service, 6);
    BOOST_TEST(misdirected(6) == maintenance(SCPEV_RTF_NET_FAIL, "05 650000 06"));
}

BOOST_AUTO_TEST_CASE(ssrf_mtp_label_passes_the_label_up) {
    TestModule node{{}};
    node.add_user(6, second_user_id, SSRF_MTP_LABEL);
    BOOST_TEST(node.receive(udt(0, on_ssn(8), far_user, data)) ==
               to_user(unitdata_indication(on_ssn(8), far_user, data)));
    BOOST_TEST(node.receive(udt(0, on_ssn(6), far_user, data), peer_pc, 9) ==
               to_user(unitdata_indication(on_ssn(6), far_user, data,
                                           parameter(30, label(own_pc, peer_pc, 9))),
                       second_user_id));
}

BOOST_AUTO_TEST_CASE(ssrf_cycle_sls0_spreads_relayed_class_0) {
    for (const unsigned flags : {0, SSRF_CYCLE_SLS0}) {
        TestModule node{{}};
        node.set(SCP_MSG_CNF_SSR, rsp(other_pc, flags));
        node.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(other_pc, "1")));
        for (unsigned i = 0; i < 20; ++i) {
            for (const unsigned protocol_class : {0, 1}) {
                const Hex message = udt(protocol_class, on_gt("1"), far_user, data);
                BOOST_TEST(
                    node.receive(message, peer_pc, 7) ==
                    to_mtp(label(other_pc, own_pc, flags != 0 && protocol_class == 0 ? i % 16 : 7) +
                           message));
            }
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
