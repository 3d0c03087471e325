// tshark reads each connection-oriented message that we send.
#include "test/support/connection_node.hpp"
#include "test/support/tshark.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(tshark_connections)

using namespace test;

BOOST_AUTO_TEST_CASE(classes_2_and_3) {
    ConnectionNode node{with_connections(SCPF_ACK_ALL, 16, 16)};
    const auto arrives = [&](const Hex& message) {
        node.post(API_MSG_RX_IND, label(own_pc, peer_pc) + message);
    };
    const auto user_requests = [&](const Hex& primitive, unsigned id) {
        node.post(SCP_MSG_TX_REQ, primitive, id);
    };
    user_requests(connect_request(on_ssn(peer_pc, 200), with_credit(5), on_ssn(201)), 1);
    arrives(cc(ours, theirs, 3, "090104"));
    user_requests(data_request("aa"), 1);
    arrives(dt2(ours, 0, 1, "bb"));
    user_requests(data_request("cc", "1b0101"), 1);
    user_requests("0a0601dd00", 1);
    arrives(ea(ours));
    arrives(ed(ours, "ee"));
    for (int i = 0; i < 1200; ++i)
        node.post(TIM_MSG_TM_EXP, "");
    arrives(dt2(ours, 9, 1, "bb"));
    arrives(rsc(ours, theirs));
    arrives(rsr(ours, theirs, 0));
    user_requests("0e00", 1);
    user_requests("10 120103 00", 1);
    arrives(cr(7, 3, on_ssn(8), "090103"));
    user_requests("0600", 100);
    user_requests(data_request("aa", "1b0101"), 100);
    arrives(rlsd(ours_too, 7, 0));
    arrives(cr(7, 2, on_ssn(77)));
    arrives(cc(5, 7));

    std::vector<Hex> msus;
    for (const Sent& out : node.sent)
        if (out.to == mtp_id) msus.push_back(out.parameters);
    const std::string far = "dlr=0x0a0b0c ";
    const std::string both = far + "slr=0x100000 ";
    const std::vector<std::string> expected{
        "message_type=0x01 slr=0x100000 class=0x03 credit=0x05 ",
        "message_type=0x07 " + far +
            "sequencing_segmenting.ssn=0x00 sequencing_segmenting.rsn=0x00 "
            "sequencing_segmenting.more=0x00 ",
        "message_type=0x08 " + far + "credit=0x04 rsn=0x01 ",
        "message_type=0x07 " + far +
            "sequencing_segmenting.ssn=0x01 sequencing_segmenting.rsn=0x01 "
            "sequencing_segmenting.more=0x01 ",
        "message_type=0x0b " + far,
        "message_type=0x0c " + far,
        "message_type=0x10 " + both +
            "class=0x03 credit=0x04 sequencing_segmenting.ssn=0x01 sequencing_segmenting.rsn=0x01 "
            "sequencing_segmenting.more=0x00 ",
        "message_type=0x0d " + both + "reset_cause=0x02 ",
        "message_type=0x0e " + both,
        "message_type=0x04 " + both + "release_cause=0x03 ",
        "message_type=0x02 dlr=0x000007 slr=0x100001 class=0x02 ",
        "message_type=0x06 dlr=0x000007 more=0x01 ",
        "message_type=0x05 dlr=0x000007 slr=0x100001 ",
        "message_type=0x03 dlr=0x000007 refusal_cause=0x13 ",
        "message_type=0x0f dlr=0x000007 error_cause=0x00 "};
    const auto decoded = tshark_decode(
        msus, "ITU",
        {"sccp.message_type", "sccp.dlr", "sccp.slr", "sccp.class", "sccp.credit", "sccp.rsn",
         "sccp.more", "sccp.sequencing_segmenting.ssn", "sccp.sequencing_segmenting.rsn",
         "sccp.sequencing_segmenting.more", "sccp.reset_cause", "sccp.release_cause",
         "sccp.refusal_cause", "sccp.error_cause"});
    BOOST_TEST(decoded == expected, boost::test_tools::per_element());
}

BOOST_AUTO_TEST_SUITE_END()
