// LUDT, and fitting a message to what its destination understands (T1.112.4 2.5 and 4.1).
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(long_messages)

using namespace test;

const Hex here = on_ssn(own_pc, 8);
const Hex far = on_ssn(peer_pc, 6);
const Hex onward = on_gt("44");
const std::string relay = itu_node("0", "max_sif=4095") + "SCCP_RULE 1 digits=44 to_pc=300\n";

BOOST_AUTO_TEST_CASE(a_max_sif_above_315_sends_ludt_with_a_reference_for_relays) {
    ConfiguredModule node{itu_node("0", "max_sif=4095")};
    BOOST_TEST(node.user_requests(unitdata_request(far, on_ssn(8), pattern(3952))) ==
               to_dpc(peer_pc, ludt(0, 15, on_ssn(6), here, pattern(3952), segment(0x80, 0))));
    BOOST_TEST(node.user_requests(unitdata_request(far, on_ssn(8), pattern(255))) ==
               to_dpc(peer_pc, udt(0, on_ssn(6), here, pattern(255)), 1));
    BOOST_TEST(node.user_requests(unitdata_request(far, on_ssn(8), pattern(3953), return_option)) ==
               to_user(notice_indication(253, on_ssn(8), far, pattern(3953))));
}

BOOST_AUTO_TEST_CASE(an_ansi_ludt_holds_up_to_3904_octets) {
    ConfiguredModule node{ansi_node("1-1-1", 0, "max_sif=4095") + "SCCP_RSP 1-1-2 2\n"};
    const Hex called = ansi::on_ssn(ansi::pc(1, 1, 2), 6);
    BOOST_TEST(
        parameters_of(node.user_requests(unitdata_request(called, ansi::on_ssn(8), pattern(3904))))
            .substr(16, 2) == "13");
    BOOST_TEST(node.user_requests(unitdata_request(called, ansi::on_ssn(8), pattern(3905))) == "");
}

BOOST_AUTO_TEST_CASE(a_segmenting_node_sends_ludt_only_to_a_dpc_that_supports_ludt) {
    const std::string segmenting = itu_node(option_word(0, SCPXF_SEGMENTATION), "max_sif=4095");
    const Hex request = unitdata_request(far, on_ssn(8), pattern(300), "020100");
    BOOST_TEST(ConfiguredModule{segmenting}.user_requests(request).find(
                   "p" + label(peer_pc, own_pc) + "1101") != std::string::npos);
    BOOST_TEST(ConfiguredModule{segmenting + "SCCP_RSP_OPTIONS 200 messages=ludt\n"}.user_requests(
                   request) ==
               to_dpc(peer_pc, ludt(1, 15, on_ssn(6), here, pattern(300), segment(0xc0, 0))));
}

BOOST_AUTO_TEST_CASE(ludt_and_ludts_are_delivered_relayed_and_returned) {
    ConfiguredModule node{relay};
    const Hex data = pattern(2000);
    BOOST_TEST(node.arrives(ludt(0, 9, on_ssn(8), far, data, segment(0x80, 5))) ==
               to_user("02" + parties(on_ssn(8), far) + user_data(data) + "0b00010900"));
    BOOST_TEST(node.arrives(ludts(3, 9, on_ssn(8), far, data)) ==
               to_user("03070103" + parties(on_ssn(8), far) + user_data(data) + "0b00010900"));
    BOOST_TEST(node.arrives(ludt(0, 9, onward, far, data)) ==
               to_dpc(other_pc, ludt(0, 8, onward, far, data)));
    BOOST_TEST(node.arrives(ludt(0x80, 9, on_gt("45"), far, data)) ==
               to_dpc(peer_pc, ludts(1, 15, on_ssn(6), on_ssn(own_pc, 0), data)));
}

BOOST_AUTO_TEST_CASE(a_relay_segments_an_ludt_for_a_narrowband_signalling_point) {
    ConfiguredModule node{relay + "SCCP_RSP_OPTIONS 300 messages=xudt max_sif=272\n"};
    // 268 octets, less 7 of head, 6 and 5 of addresses, 1 of length and 7 of optional part.
    const Hex data = pattern(3 * 242);
    const auto part = [&](unsigned protocol_class, std::size_t first, std::size_t size,
                          unsigned flags) {
        return to_dpc(other_pc, xudt(protocol_class, 8, onward, far,
                                     data.substr(2 * first, 2 * size), segment(flags, 0x123456)));
    };
    BOOST_TEST(node.arrives(ludt(0x80, 9, onward, far, data, segment(0x80, 0x123456))) ==
               part(0x81, 0, 242, 0x82) + part(1, 242, 242, 1) + part(1, 484, 242, 0));
    BOOST_TEST(node.arrives(ludt(0x80, 9, onward, far, pattern(600), segment(0x80, 0x123456))) ==
               part(0x81, 0, 200, 0x82) + part(1, 200, 200, 1) + part(1, 400, 200, 0));
    BOOST_TEST(node.arrives(ludt(0, 9, onward, far, "aa")) ==
               to_dpc(other_pc, xudt(0, 8, onward, far, "aa")));
    BOOST_TEST(node.arrives(ludt(0x80, 9, onward, far, data)) ==
               to_dpc(peer_pc, ludts(14, 15, on_ssn(6), on_ssn(own_pc, 0), data)));
    BOOST_TEST(node.arrives(ludts(1, 9, onward, far, data)) ==
               to_dpc(other_pc, xudts(1, 8, onward, far, data.substr(0, 2 * 249))));
}

BOOST_AUTO_TEST_CASE(the_return_of_an_ludt_is_cut_to_an_xudts_for_a_narrowband_signalling_point) {
    ConfiguredModule node{relay + "SCCP_RSP_OPTIONS 300 messages=xudt max_sif=272\n"};
    BOOST_TEST(node.arrives(ludt(0x80, 9, on_gt("45"), on_ssn(other_pc, 6), pattern(600))) ==
               to_dpc(other_pc, xudts(1, 15, on_ssn(6), on_ssn(own_pc, 0), pattern(252))));
}

BOOST_AUTO_TEST_CASE(a_udt_only_signalling_point_gets_only_udt_and_udts) {
    ConfiguredModule node{relay + "SCCP_RSP_OPTIONS 300 messages=udt\n"};
    BOOST_TEST(node.arrives(xudt(1, 9, onward, far, "aa", "120105 770100")) ==
               to_dpc(other_pc, udt(1, onward, far, "aa")));
    BOOST_TEST(node.arrives(xudts(3, 9, onward, far, "aa")) ==
               to_dpc(other_pc, udts(3, onward, far, "aa")));
    BOOST_TEST(
        node.arrives(xudt(0x81, 9, onward, far, "aa", segment(0x80, 1))) ==
        to_dpc(peer_pc, xudts(13, 15, on_ssn(6), on_ssn(own_pc, 0), "aa", segment(0x80, 1))));
}

BOOST_AUTO_TEST_CASE(the_max_sif_of_a_signalling_point_applies_to_connections) {
    ConfiguredModule node{itu_node() + "SCCP_RSP_OPTIONS 200 max_sif=62\n"};
    node.user_requests(connect_request(far), 1);
    node.arrives(cc(0x100000, 7));
    const Hex data = pattern(60);
    BOOST_TEST(node.user_requests(data_request(data), 1) ==
               to_dpc(peer_pc, dt1(7, data.substr(0, 102), true)) +
                   to_dpc(peer_pc, dt1(7, data.substr(102))));
}

BOOST_AUTO_TEST_CASE(the_reassembly_timer_and_pool_can_be_set) {
    ConfiguredModule node{itu_node(option_word(0, SCPXF_SEGMENTATION)) +
                          "SCCP_OPTIONS reassemblies=2 t_reassembly=7\n"};
    const auto first = [](unsigned reference) {
        return xudt(0x81, 9, on_ssn(8), far, "aa", segment(0x81, reference));
    };
    const auto returned = [](unsigned cause, unsigned reference) {
        return to_dpc(peer_pc, xudts(cause, 15, on_ssn(6), on_ssn(own_pc, 0), "aa",
                                     segment(0x81, reference)));
    };
    const auto holds = [](const std::string& all, const std::string& part) {
        return all.find(part) != std::string::npos;
    };
    node.arrives(first(1));
    node.tick(3);
    node.arrives(first(2));
    BOOST_TEST(holds(node.arrives(first(3)), returned(6, 3)));
    BOOST_TEST(node.tick(3) == "");
    BOOST_TEST(holds(node.tick(), returned(8, 1)));
    // A new pool size ends the reassemblies in progress, and returns their first segments.
    BOOST_TEST(holds(node.give(SCPX_MSG_OPTIONS, "ab0109 00", SCPXO_NODE), returned(8, 2)));
}

BOOST_AUTO_TEST_SUITE_END()
