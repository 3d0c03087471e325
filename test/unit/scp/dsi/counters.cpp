// Statistics by type, subsystem and route, and alarms.
#include "scp/dsi/output/alarms.hpp"
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(counters)

using namespace test;

using Counts = std::vector<std::uint64_t>;
constexpr boost::test_tools::per_element each;

BOOST_AUTO_TEST_CASE(messages_are_counted_by_type_subsystem_and_signalling_point) {
    ConfiguredModule node{itu_node() + "SCCP_RSS 200 6 0\n"};
    const Hex incoming = udt(0x80, on_ssn(8), on_ssn(6), "aabbcc"); // 15 octets, and 5 of label
    node.arrives(incoming);
    node.arrives(xudt(0x80, 1, on_gt("1"), on_ssn(6), "aa"), other_pc);
    node.receive_scmg(scmg(sst, 8, own_pc), other_pc);
    node.user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa"));
    node.congest(peer_pc, 3);
    node.user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa", return_option));
    node.user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa"));
    node.set(SCP_MSG_SCMG_REQ, "010700000003", 8);
    node.arrives(incoming, other_pc);

    BOOST_TEST(node.counts(SCPXCK_TYPES, 0x09) == (Counts{2, 3}), each);
    BOOST_TEST(node.counts(SCPXCK_TYPES, 0x0a) == (Counts{1, 0}), each);
    BOOST_TEST(node.counts(SCPXCK_TYPES, 0x11) == (Counts{0, 1}), each);
    BOOST_TEST(node.counts(SCPXCK_TYPES, 0x12) == (Counts{1, 0}), each);
    BOOST_TEST(node.counts(SCPXCK_TYPES, 0x101) == (Counts{1, 0}), each);
    BOOST_TEST(node.counts(SCPXCK_TYPES, 0x103) == (Counts{0, 1}), each);
    BOOST_TEST(node.counts(SCPXCK_FAILURES, SCPXR_HOP_COUNTER) == Counts{1}, each);
    BOOST_TEST(node.counts(SCPXCK_RESOURCES, 8) ==
                   (Counts{3, 1, 3, 3, 1, 1, 0, 1, 1, 0, 0, 0, 0, 0, 0}),
               each);
    BOOST_TEST(node.counts(SCPXCK_RESOURCES, (peer_pc + 1) << 8U, true) ==
                   (Counts{1, 1, 20, 20, 2, 1, 1, 0, 0, 0, 0, 0, 0, 0, 0}),
               each);
    BOOST_TEST(node.counts(SCPXCK_RESOURCES, (peer_pc + 1) << 8U) == Counts(15), each);
}

BOOST_AUTO_TEST_CASE(a_subsystems_connections_and_their_data_are_counted) {
    ConfiguredModule node{itu_node()};
    node.user_requests(connect_request(on_ssn(peer_pc, 6)), 1);
    node.arrives(cc(0x100000, 7));
    node.user_requests(data_request("aabb"), 1);
    node.arrives(dt1(0x100000, "aa"));
    BOOST_TEST(node.counts(SCPXCK_RESOURCES, 8) ==
                   (Counts{1, 1, 2, 1, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0}),
               each);
}

/// Posts a message, and gives the text of the alarms that module 0x4d gets.
std::string alarms_from(ConfiguredModule& node, unsigned type, const Hex& parameters,
                        unsigned id = 0, unsigned status = 0) {
    node.post(type, parameters, id, status);
    std::string words;
    for (const Sent& message : std::exchange(node.sent, {})) {
        if (message.to != 0x4d || message.type != SCPX_MSG_ALARM_IND) continue;
        const auto alarm = sccp::dsi::Alarm::read(octets(message.parameters));
        words += fmt::format("{} {}{}. ", message.status, alarm.cleared ? "cleared: " : "",
                             alarm.text());
    }
    return words;
}

BOOST_AUTO_TEST_CASE(alarms_have_a_severity_and_are_cleared) {
    ConfiguredModule node{itu_node("0", "num_uc=1") +
                          "SCCP_RSS 200 6 0\nSCCP_OPTIONS alarm_id=0x4d\n"};
    BOOST_TEST(alarms_from(node, MTP_MSG_STATUS, be(200, 4) + "00020000", 0, 2) ==
               "3 PC 200 is congested, at level 2. ");
    BOOST_TEST(alarms_from(node, MTP_MSG_PAUSE, be(200, 4)) ==
               "4 PC 200 is inaccessible. 4 SSN 6 at PC 200 is out of service. ");
    BOOST_TEST(alarms_from(node, MTP_MSG_RESUME, be(200, 4)) ==
               "4 cleared: PC 200 is accessible. ");
    node.user_requests(connect_request(on_ssn(other_pc, 6)), 1);
    BOOST_TEST(alarms_from(node, SCP_MSG_TX_REQ, connect_request(on_ssn(other_pc, 6)), 2) ==
               "5 there are no more connections. ");
    BOOST_TEST(alarms_from(node, SCP_MSG_SCMG_REQ, out_of_service, 8) ==
               "5 local SSN 8 is out of service. ");
    BOOST_TEST(alarms_from(node, API_MSG_RX_IND, "00") == "");
    // The first alarm was for the subsystem's coming into service.
    BOOST_TEST(node.ask(SCPX_MSG_R_ALARM, be(3, 4)).parameters ==
               hex("00000003 00000007 00000000 01 04 00 00 000000c8 00"));
}

BOOST_AUTO_TEST_CASE(alarm_level_filters_alarms_and_a_flood_raises_one_alarm_a_second) {
    ConfiguredModule severe{itu_node() + "SCCP_OPTIONS alarm_id=0x4d alarm_level=critical\n"};
    BOOST_TEST(alarms_from(severe, MTP_MSG_PAUSE, be(200, 4)) == "");
    ConfiguredModule node{itu_node() + "SCCP_OPTIONS alarm_id=0x4d alarm_level=detail\n"};
    const Hex unroutable = unitdata_request(on_ssn(7, 6), on_ssn(8), "aa");
    BOOST_TEST(alarms_from(node, SCP_MSG_TX_REQ, unroutable) ==
               "1 not routed: the point code is not configured. ");
    BOOST_TEST(alarms_from(node, SCP_MSG_TX_REQ, unroutable) == "");
    node.tick(10);
    BOOST_TEST(alarms_from(node, SCP_MSG_TX_REQ, unroutable) != "");
}

BOOST_AUTO_TEST_SUITE_END()
