// The destination and the contents of a returned message (Q.714 4.2).
#include "test/support/connection_node.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(message_return)

using namespace test;

const Hex this_sccp = on_ssn(own_pc, 0);
const Hex unequipped = on_ssn(77);

BOOST_AUTO_TEST_CASE(a_calling_gt_with_no_translation_is_returned_to_the_opc) {
    const Hex caller = on_gt("3361", 6);
    for (const std::string rules : {"", "SCCP_RULE 1 digits=44+ to_pc=100 to_ssn=8\n"}) {
        ConfiguredModule node{itu_node() + rules};
        BOOST_TEST(node.arrives(udt(0x80, unequipped, caller, "aa"), other_pc, 5) ==
                   to_dpc(other_pc, udts(4, caller, this_sccp, "aa"), 5));
        BOOST_TEST(node.arrives(xudt(0x80, 9, unequipped, caller, "aa")) ==
                   to_dpc(peer_pc, xudts(4, 15, caller, this_sccp, "aa")));
        // The calling address has a point code that is not configured.
        BOOST_TEST(node.arrives(udt(0x80, unequipped, via(999, "3361"), "aa")) ==
                   to_dpc(peer_pc, udts(4, on_gt("3361"), this_sccp, "aa")));
    }
}

BOOST_AUTO_TEST_CASE(
    a_return_follows_the_translation_of_the_calling_gt_even_to_an_inaccessible_dpc) {
    const Hex message = udt(0x80, unequipped, on_gt("3361", 6), "aa");
    ConfiguredModule node{itu_node() + "SCCP_RULE 1 digits=33+ to_pc=300\n"};
    BOOST_TEST(node.arrives(message) ==
               to_dpc(other_pc, udts(4, on_gt("3361", 6), this_sccp, "aa")));
    node.pause(other_pc);
    BOOST_TEST(node.arrives(message) == "");
}

BOOST_AUTO_TEST_CASE(a_return_to_a_local_subsystem_is_a_notice_with_no_hop_counter) {
    ConfiguredModule node{itu_node()};
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("44"), on_ssn(own_pc, 8)));
    const Hex user = on_ssn(own_pc, 8);
    const Hex translated = "53" + user.substr(2) + e164("44");
    for (const auto& [calling, called] : {std::pair{user, user}, {on_gt("44"), translated}}) {
        const std::string notice_to_user = to_user(notice_indication(4, called, this_sccp, "aa"));
        BOOST_TEST(node.arrives(udt(0x80, unequipped, calling, "aa")) == notice_to_user);
        BOOST_TEST(node.arrives(xudt(0x80, 9, unequipped, calling, "aa")) == notice_to_user);
        BOOST_TEST(node.arrives(udt(0, unequipped, calling, "aa")) == "");
    }
    const Hex notice = notice_indication(4, user, this_sccp, "aa");
    // A status of 1 says that the data is only a part.
    BOOST_TEST(node.arrives(xudt(0x81, 9, unequipped, user, "aa", segment(0x81, 1))) ==
               to_user(notice, user_id, 0, 1));
    BOOST_TEST(node.arrives(xudt(0x81, 9, unequipped, user, "aa", segment(0x80, 1))) ==
               to_user(notice));
    node.set(SCP_MSG_SCMG_REQ, out_of_service, 8);
    BOOST_TEST(node.arrives(udt(0x80, unequipped, user, "aa")) == "");
}

// DSI manual 5.1.2: the parameters of the N-NOTICE indication
BOOST_AUTO_TEST_CASE(the_notice_of_a_request_that_fails_here_has_no_hop_counter) {
    const Hex called = on_ssn(999, 6);
    BOOST_TEST(ConfiguredModule{itu_node()}.user_requests(
                   unitdata_request(called, on_ssn(8), "aa", return_option + "0b0107")) ==
               to_user(notice_indication(5, on_ssn(8), called, "aa")));
}

// Q.714 2.6.2, table 2: the importance of each message type
BOOST_AUTO_TEST_CASE(an_xudts_has_importance_3_whatever_the_xudt_had) {
    for (const std::string options : {"", "SCCP_OPTIONS congestion_control=1\n"})
        for (const unsigned importance : {0, 6})
            BOOST_TEST(ConfiguredModule{itu_node() + options}.arrives(
                           xudt(0x80, 9, unequipped, on_ssn(6), "aa", "1201" + be(importance))) ==
                       to_dpc(peer_pc, xudts(4, 15, on_ssn(6), this_sccp, "aa", "120103")));
}

// Q.714 2.8.2: a translation to route on SSN must give an SSN
BOOST_AUTO_TEST_CASE(an_itu_translation_to_route_on_ssn_with_no_ssn_fails_with_cause_1) {
    ConfiguredModule node{itu_node()};
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("5"), "41c800"));
    BOOST_TEST(node.arrives(udt(0x80, on_gt("5"), on_ssn(6), "aa")) ==
               to_dpc(peer_pc, udts(1, on_ssn(6), this_sccp, "aa")));
    BOOST_TEST(node.user_requests(unitdata_request(on_gt("5"), on_ssn(8), "aa", return_option)) ==
               to_user(notice_indication(1, on_ssn(8), on_gt("5"), "aa")));
    BOOST_TEST(node.arrives(cr(theirs, 2, on_gt("5"))).ends_with(cref(theirs, 4) + "\n"));
}

BOOST_AUTO_TEST_CASE(an_ansi_translation_to_route_on_ssn_with_no_ssn_fails_with_cause_7) {
    ConfiguredModule node{ansi_node("100") + "SCCP_RSP 200 2\n"};
    const Hex gt = "880a" + bcd("55");
    node.set(SCP_MSG_GTT_ADD, rule(gt, "c2" + le(peer_pc, 3)));
    BOOST_TEST(node.msu(ansi::label(own_pc, peer_pc) + udt(0x80, gt, ansi::on_ssn(6), "aa")) ==
               to_mtp(ansi::label(peer_pc, own_pc) +
                      udts(7, ansi::on_ssn(6), ansi::on_ssn(own_pc, 0), "aa")));
    BOOST_TEST(node.user_requests(unitdata_request(gt, ansi::on_ssn(8), "aa", return_option)) ==
               to_user(notice_indication(7, ansi::on_ssn(8), gt, "aa")));
    BOOST_TEST(node.msu(ansi::label(own_pc, peer_pc) + cr(theirs, 2, gt))
                   .ends_with(cref(theirs, 15) + "\n"));
}

BOOST_AUTO_TEST_SUITE_END()
