// tshark reads each message and parameter that DSI does not have, from a module's real output.
#include "test/support/configured_module.hpp"
#include "test/support/tshark.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(tshark_features)

using namespace test;

constexpr boost::test_tools::per_element each;
using Lines = std::vector<std::string>;

/// Appends the MSUs in a module's output.
void collect(std::vector<Hex>& msus, const std::string& lines) {
    for (const std::string_view line : tools::split(lines, '\n'))
        if (line.starts_with("d22")) msus.emplace_back(line.substr(21));
}

// tshark 4.0 reads every field of an SSC, and then calls the SSC unknown all the same.
BOOST_AUTO_TEST_CASE(long_messages_and_itu_congestion) {
    ConfiguredModule node{itu_node(option_word(0, SCPXF_SWAP_UDT_ADDR), "max_sif=4095") +
                          "SCCP_OPTIONS congestion_control=1 sccp_status=1\nSCCP_RSP_OPTIONS 300 "
                          "messages=xudt max_sif=272\nSCCP_RULE 1 digits=44 to_pc=300\n"};
    std::vector<Hex> msus;
    collect(msus, node.user_requests(unitdata_request(on_ssn(peer_pc, 200), on_ssn(8),
                                                      pattern(3000), "230105 020100")));
    collect(msus, node.arrives(ludt(0x80, 9, on_gt("45", 200), on_ssn(200), pattern(1000))));
    collect(msus, node.arrives(ludt(0, 9, on_gt("44", 200), on_ssn(200), pattern(300),
                                    segment(0x80, 0x123456))));
    collect(msus, node.user_requests(connect_request(on_ssn(peer_pc, 200), "230103"), 1));
    node.set(SCP_MSG_SCMG_REQ, "010700000002", 8);
    collect(msus, node.arrives(udt(0, on_ssn(8), on_ssn(200), "aa")));
    collect(msus,
            node.give(MTP_MSG_STATUS, be(peer_pc, 4) + "00000002", 0, MTPSTATUS_USER_UNAVAILABLE));
    BOOST_TEST(
        tshark_decode(msus, "ITU",
                      {"sccp.message_type", "sccp.return_cause", "sccp.importance",
                       "sccp.segmentation.remaining", "sccp.segmentation.slr", "data.len",
                       "sccpmg.message_type", "sccpmg.ssn", "sccpmg.congestion"}) ==
            (Lines{
                ("message_type=0x13 importance=0x05 segmentation.remaining=0x00 "
                 "segmentation.slr=0x000000 "),
                "message_type=0x14 return_cause=0x01 len=1000 ",
                "message_type=0x11 segmentation.remaining=0x01 segmentation.slr=0x123456 ",
                "message_type=0x11 segmentation.remaining=0x00 segmentation.slr=0x123456 len=300 ",
                "message_type=0x01 importance=0x03 ",
                ("message_type=0x09 message_type=0x06 ssn=8 congestion=4 expert.message=Unknown "
                 "message "),
                "message_type=0x09 message_type=0x03 ssn=1 "}),
        each);
}

// tshark 4.0 has no fields for INS and message type interworking: it finds their names and lengths.
BOOST_AUTO_TEST_CASE(ansi_parameters_and_traffic_mix) {
    ConfiguredModule node{
        ansi_node("10-0-1") +
        "SCCP_RSP 10-0-2 2\nSCCP_RSP 20-0-1 2\nSCCP_RSS 10-0-2 8 0\nSCCP_OPTIONS isni=1 ins=1 "
        "interworking=1\n"
        "SCCP_RSP_OPTIONS 20-0-1 upgrade=1 translator=1\nSCCP_RSS_OPTIONS 10-0-2 8 "
        "backup=20-0-1\nSCCP_SSN_OPTIONS 8 traffic_mix=1\n"
        "SCCP_NID_ROUTE 20 via=20-0-1\nSCCP_RULE 1 digits=99 tt=10 to_pc=20-0-1\n"};
    const unsigned neighbour = ansi::pc(10, 0, 2);
    const Hex called = ansi::on_gt(10, "99", 200);
    const Hex calling = ansi::on_ssn(neighbour, 200);
    std::vector<Hex> msus;
    const auto receive = [&](const Hex& message, unsigned opc) {
        collect(msus, node.msu(ansi::label(ansi::pc(10, 0, 1), opc) + message));
    };
    const auto receive_scmg = [&](unsigned type, unsigned opc) {
        receive(udt(0, ansi::on_ssn(1), ansi::on_ssn(1), ansi::scmg(type, 8, neighbour)), opc);
    };
    receive(xudt(0, 9, called, calling, "aa", "fa03 03 1400"), neighbour);
    receive(xudt(0x80, 9, called, calling, "aa", "fa03 02 1e00"), neighbour);
    receive(xudt(0, 9, called, calling, "aa", "f903 04 1400"), neighbour);
    receive(udt(0, called, calling, "aa"), neighbour);
    receive_scmg(ssp, neighbour);
    receive_scmg(ssa, neighbour);
    receive_scmg(0xfd, ansi::pc(20, 0, 1));
    collect(msus, node.tick(300));
    BOOST_TEST(
        tshark_decode(msus, "ANSI",
                      {"sccp.message_type", "sccp.return_cause", "sccp.isni.mi", "sccp.isni.iri",
                       "sccp.isni.counter", "sccp.isni.network", "sccp.unknown_parameter",
                       "sccpmg.message_type", "sccpmg.member"}) ==
            (Lines{
                "message_type=0x11 isni.mi=0x01 isni.iri=0x01 isni.counter=1 isni.network=10,20 ",
                ("message_type=0x12 return_cause=0xfc isni.mi=0x00 isni.iri=0x01 isni.counter=0 "
                 "isni.network=30 "),
                "message_type=0x11 unknown_parameter=441400 ",
                "message_type=0x11 unknown_parameter=41 ",
                "message_type=0x09 message_type=0xfd member=2 ",
                "message_type=0x09 message_type=0xfe member=2 ",
                "message_type=0x09 message_type=0xff member=2 "}),
        each);
}

BOOST_AUTO_TEST_SUITE_END()
