// Connections when messages are lost, forged or late, and when users or signalling points are
// unavailable.
#include "test/support/connection_node.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(connection_faults)

using namespace test;

struct Node : ConnectionNode {
    explicit Node(unsigned options = 0, unsigned relayed = 0)
        : ConnectionNode(with_connections(options, 16, 8, relayed)) {
        set(SCP_MSG_GTT_ADD, rule(on_gt("1234"), via(other_pc, "1234")));
    }
    void keep(unsigned ssn) { set(SCPX_MSG_CNF_CO, be(SCPXCOF_KEEP, 4) + zeros(4), ssn); }
    /// The types of the messages and primitives that a step causes, events left out.
    Hex kinds(unsigned type, const Hex& parameters, unsigned id = 0) {
        dequeue_sent();
        post(type, parameters, id);
        Hex found;
        for (const Sent& message : sent)
            if (message.type == SCP_MSG_RX_IND || message.type == API_MSG_TX_REQ)
                found += message.parameters.substr(message.type == SCP_MSG_RX_IND ? 0 : 10, 2);
        dequeue_sent();
        return found;
    }
};

const Hex calling_with_own_pc = parameter(4, on_ssn(own_pc, 5));
const Hex reset_response = "0e00";

BOOST_AUTO_TEST_CASE(forged_messages_cannot_couple_a_relay_to_itself) {
    Node node{0, 4};
    node.receive(cr(ours_too, 2, on_gt("1234"), calling_with_own_pc));
    BOOST_TEST(node.receive(cc(ours_too, ours), own_pc) == "");
    BOOST_TEST(node.receive(dt1(ours, "aa"), own_pc) == "");
}

BOOST_AUTO_TEST_CASE(a_cr_with_our_own_point_code_cannot_refuse_a_local_connection) {
    Node node;
    node.add_user(9, second_user_id);
    node.request(connect_request(on_ssn(own_pc, 9)), 1);
    const std::string sent = node.receive(cr(ours, 2, on_ssn(77), calling_with_own_pc));
    BOOST_TEST(sent.find(to_user("", user_id, 1).substr(0, 12)) == std::string::npos);
    BOOST_TEST(node.kinds(SCP_MSG_TX_REQ, "0600", 100) == "07");
}

BOOST_AUTO_TEST_CASE(a_remote_cc_or_cref_cannot_answer_a_connection_between_local_users) {
    for (const Hex& answer : {cc(ours, theirs), cref(ours, 0)}) {
        Node node;
        node.add_user(9, second_user_id);
        node.request(connect_request(on_ssn(own_pc, 9)), 1);
        BOOST_TEST(node.receive(answer).find("t8742") == std::string::npos);
        BOOST_TEST(node.request("0600", 100) == on_id(1, "0700"));
        BOOST_TEST(node.request(data_request("aa"), 1) ==
                   to_user(data_indication("aa"), second_user_id, 100));
    }
}

BOOST_AUTO_TEST_CASE(a_kept_class_3_connection_holds_its_data_until_mtp_resume) {
    Node node;
    node.keep(8);
    node.open(4);
    node.pause(peer_pc);
    node.request(data_request("bb"), 1);
    BOOST_TEST(node.resume(peer_pc) == to_peer(dt2(theirs, 0, 0, "bb")));
}

BOOST_AUTO_TEST_CASE(an_error_while_the_user_is_being_reset_ends_in_data_transfer) {
    for (const bool user_answers : {true, false}) {
        Node node;
        node.open(4);
        node.receive(rsr(ours, theirs, 0));
        node.receive(dt2(ours, 0, 0, "aa"));
        if (user_answers) node.request(reset_response, 1);
        node.tick(user_answers ? 0 : 600);
        BOOST_TEST(node.state() == SCPXCS_ESTABLISHED);
    }
}

BOOST_AUTO_TEST_CASE(data_after_a_reset_waits_for_the_users_answer) {
    for (const bool second_reset : {false, true}) {
        Node node;
        node.open(4);
        node.receive(dt2(ours, 5, 0, "aa"));
        node.receive(rsc(ours, theirs));
        BOOST_TEST(node.receive(dt2(ours, 0, 0, "bb", true)) == "");
        if (second_reset) node.receive(rsr(ours, theirs, 0));
        // RSC and the confirmation; or the confirmation and the data.
        BOOST_TEST(node.kinds(SCP_MSG_TX_REQ, reset_response, 1) ==
                   (second_reset ? "0e0f" : "0f09"));
    }
}

BOOST_AUTO_TEST_CASE(a_lost_ea_ends_in_a_reset) {
    Node node;
    node.open(4);
    node.request("0a" + user_data("01") + "00", 1);
    node.tick(200);
    BOOST_TEST(node.state() == SCPXCS_RESET_OUTGOING);
}

BOOST_AUTO_TEST_CASE(a_permanent_connection_answers_resets_for_an_out_of_service_user) {
    Node node;
    node.set(SCPX_MSG_PERM_ADD, "080304" + be(peer_pc, 4) + be(ours, 4) + be(theirs, 4), 1);
    node.set(SCP_MSG_SCMG_REQ, out_of_service, 8);
    node.dequeue_sent();
    // The data cannot be delivered, and that is reported.
    BOOST_TEST(node.receive(ed(ours, "ee")) ==
               maintenance(SCPEV_RTF_SS_FAIL, "f3 640000 08") + to_peer(ea(theirs)));
    BOOST_TEST(node.receive(rsr(ours, theirs, 0)) == to_peer(rsc(theirs, ours)));
    BOOST_TEST(node.state() == SCPXCS_ESTABLISHED);
}

BOOST_AUTO_TEST_CASE(a_connection_with_no_calling_ssn_ends_with_its_modules_subsystem) {
    Node node;
    node.request(connect_request(on_ssn(peer_pc, 6), "", on_gt("55")), 1);
    node.receive(cc(ours, theirs));
    BOOST_TEST(node.kinds(SCP_MSG_SCMG_REQ, out_of_service, 8) == "04");
}

BOOST_AUTO_TEST_SUITE_END()
