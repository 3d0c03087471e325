// An ITU hop counter is at most 15 (Q.714 2.3.1). ANSI only recommends that.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(hop_counter)

using namespace test;

const Hex local_user = on_ssn(own_pc, 8);

BOOST_AUTO_TEST_CASE(a_users_hop_counter_is_lowered_to_15) {
    for (const auto& [given, sent] : {std::pair{14, 14}, {15, 15}, {16, 15}, {255, 15}})
        BOOST_TEST(ConfiguredModule{itu_node()}.user_requests(
                       unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa", "0b01" + be(given))) ==
                   to_dpc(peer_pc, xudt(0, sent, on_ssn(6), local_user, "aa")));
}

BOOST_AUTO_TEST_CASE(the_configured_hop_counter_is_lowered_to_15) {
    for (const auto& [given, sent] : {std::pair{14, 14}, {40, 15}}) {
        ConfiguredModule node{
            itu_node(option_word(0, SCPXF_FORCE_XUDT), "hop_counter=" + std::to_string(given))};
        BOOST_TEST(node.user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa")) ==
                   to_dpc(peer_pc, xudt(0, sent, on_ssn(6), local_user, "aa")));
        BOOST_TEST(node.arrives(xudt(0x80, 9, on_ssn(77), on_ssn(6), "aa")) ==
                   to_dpc(peer_pc, xudts(4, sent, on_ssn(6), on_ssn(own_pc, 0), "aa")));
    }
}

BOOST_AUTO_TEST_CASE(a_relayed_hop_counter_is_lowered_to_15) {
    ConfiguredModule node{itu_node() + "SCCP_RULE 1 digits=1+ to_pc=300\n"};
    const Hex called = on_gt("1", 6);
    const Hex calling = on_ssn(peer_pc, 7);
    for (const auto& [given, sent] : {std::pair{15, 14}, {16, 15}, {17, 15}, {255, 15}}) {
        BOOST_TEST(node.arrives(xudt(0, given, called, calling, "aa")) ==
                   to_dpc(other_pc, xudt(0, sent, called, calling, "aa")));
        BOOST_TEST(node.arrives(cr(7, 2, called, parameter(4, calling) + "1101" + be(given))) ==
                   to_dpc(other_pc, cr(7, 2, called, parameter(4, calling) + "1101" + be(sent))));
    }
}

BOOST_AUTO_TEST_CASE(a_hop_counter_from_an_ansi_network_is_lowered_to_15) {
    ConfiguredModule node{itu_node() +
                          "SCCP_NETWORK 1 variant=ansi pc=9-1-1 mtp_id=0x82\nSCCP_RSP 1:9-1-2 0\n"
                          "SCCP_RULE 1 digits=44+ gti=2 tt=10 to_pc=200\n"};
    BOOST_TEST(
        node.msu(ansi::label(ansi::pc(9, 1, 1), ansi::pc(9, 1, 2)) +
                     xudt(0, 40, ansi::on_gt(10, "4477", 8), ansi::on_gt(10, "3361", 6), "aa"),
                 0x82) == to_dpc(peer_pc, xudt(0, 15, on_gt("4477", 8), on_gt("3361", 6), "aa")));
}

BOOST_AUTO_TEST_CASE(an_ansi_node_sends_a_hop_counter_above_15) {
    ConfiguredModule node{ansi_node("100") + "SCCP_RSP 200 2\n"};
    BOOST_TEST(node.user_requests(
                   unitdata_request(ansi::on_ssn(peer_pc, 6), ansi::on_ssn(8), "aa", "0b0128")) ==
               to_mtp(ansi::label(peer_pc, own_pc) +
                      xudt(0, 40, ansi::on_ssn(6), ansi::on_ssn(own_pc, 8), "aa")));
}

BOOST_AUTO_TEST_SUITE_END()
