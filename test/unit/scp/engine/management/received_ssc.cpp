// The traffic that an SSC holds back (Q.714 5.2.7).
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(received_ssc)

using namespace test;

Hex request_for(const Hex& called, const Hex& more = "") {
    return unitdata_request(called, on_ssn(8), "aa", return_option + more);
}
std::string notice_for(const Hex& called, unsigned cause) {
    return to_user(notice_indication(cause, on_ssn(8), called, "aa"));
}
bool is_sent(ConfiguredModule& node, const Hex& called, const Hex& more = "") {
    return node.user_requests(request_for(called, more)).starts_with("d22");
}

BOOST_AUTO_TEST_CASE(with_congestion_control_ssc_restricts_traffic_routed_on_gt_or_with_no_rss) {
    const std::string with_congestion_control = "SCCP_OPTIONS congestion_control=1\n";
    for (const Hex& called : {on_gt("44", 6), on_ssn(peer_pc, 6)}) {
        ConfiguredModule sender{itu_node() + with_congestion_control};
        sender.set(SCP_MSG_GTT_ADD, rule(on_gt("44"), via(peer_pc, "44")));
        ConfiguredModule receiver{
            "SCCP_CONFIG 200 8 0 1 maint_id=0xdf\nSCCP_LSS 6 0x2d 0\nSCCP_RSP 100 0\n" +
            with_congestion_control};
        receiver.set(SCP_MSG_GTT_ADD, rule(on_gt("44"), on_ssn(peer_pc, 6)));
        receiver.set(SCP_MSG_SCMG_REQ, "010700000003", 6); // which makes an SSC of level 6

        receiver.post(API_MSG_RX_IND, parameters_of(sender.user_requests(request_for(called))));
        for (const Sent& message : receiver.sent)
            if (message.to == mtp_id) sender.msu(message.parameters);

        BOOST_TEST(sender.user_requests(request_for(called)) == notice_for(called, 6));
        BOOST_TEST(!is_sent(sender, called, "230105"));
        BOOST_TEST(is_sent(sender, called, "230106"));
        BOOST_TEST(is_sent(sender, on_ssn(other_pc, 6)));
        sender.tick(99); // T(con) is 50, and the default importance is 4
        BOOST_TEST(!is_sent(sender, called));
        sender.tick();
        BOOST_TEST(is_sent(sender, called));
    }
}

BOOST_AUTO_TEST_CASE(
    without_congestion_control_ssc_for_ssn_1_congests_the_signalling_point_and_abates) {
    const auto level = [](unsigned value) {
        return status_to(user_id, 8, "05" + be(SCPMT_SPC) + "00c800" + be(value));
    };
    const Hex called = on_ssn(peer_pc, 6);
    for (const unsigned options : {0, SCPF_PC_CABT}) {
        ConfiguredModule node{itu_node(std::to_string(options)) + "SCCP_CONC_LSS 8 RSP 200\n"};
        BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "08") == level(3));
        BOOST_TEST(node.user_requests(request_for(called)) == notice_for(called, 6));
        BOOST_TEST(is_sent(node, called, "030103"));
        BOOST_TEST(is_sent(node, on_ssn(other_pc, 6)));
        BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "01") == "");
        for (const unsigned lower : {2, 1, 0}) {
            BOOST_TEST(node.tick(19) == "");
            BOOST_TEST(node.tick() == level(lower));
        }
        BOOST_TEST(is_sent(node, called, "030100"));
    }
}

BOOST_AUTO_TEST_CASE(with_pc_cabt_the_ssc_level_abates_only_to_the_mtp_level) {
    const auto level = [](unsigned value) {
        return status_to(user_id, 8, "05" + be(SCPMT_SPC) + "00c800" + be(value));
    };
    ConfiguredModule node{itu_node(std::to_string(SCPF_PC_CABT)) + "SCCP_CONC_LSS 8 RSP 200\n"};
    BOOST_TEST(node.congest(peer_pc, 1) == level(1));
    BOOST_TEST(node.receive_scmg(scmg(ssc, 1, peer_pc) + "08") == level(3));
    BOOST_TEST(node.tick(40) == level(2) + level(1));
    BOOST_TEST(node.tick(1000) == "");
    BOOST_TEST(!is_sent(node, on_ssn(peer_pc, 6), "030100"));
    BOOST_TEST(node.congest(peer_pc, 0) == level(0));
}

BOOST_AUTO_TEST_CASE(a_congested_remote_subsystem_accepts_a_priority_equal_to_its_level) {
    const Hex called = on_ssn(peer_pc, 6);
    for (const auto& [in_ssc, level] : {std::pair{2, 1}, {4, 2}, {8, 3}}) {
        ConfiguredModule node{itu_node() + "SCCP_RSS 200 6 0\n"};
        BOOST_TEST(is_sent(node, called, "030100"));
        node.receive_scmg(scmg(ssc, 6, peer_pc) + be(in_ssc));
        BOOST_TEST(node.user_requests(request_for(called, "0301" + be(level - 1))) ==
                   notice_for(called, 2));
        BOOST_TEST(is_sent(node, called, "0301" + be(level)));
        BOOST_TEST(is_sent(node, on_ssn(peer_pc, 7), "030100"));
    }
}

BOOST_AUTO_TEST_SUITE_END()
