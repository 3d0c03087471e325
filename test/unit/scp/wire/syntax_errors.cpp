// What is discarded for its syntax, and how that is reported.
#include "test/support/connection_node.hpp"
#include "test/support/failures.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(syntax_errors)

using namespace test;

BOOST_AUTO_TEST_CASE(each_syntax_error_is_logged_once_with_its_reason_message_type_and_opc) {
    for (const auto& [message, reason] : std::vector<std::pair<Hex, unsigned>>{
             {"77", SCPXR_UNKNOWN_TYPE},
             {"09 80 030507 024208 024206 02aa", SCPXR_TRUNCATED},
             {"09 80 030509 024208 024206 01aa", SCPXR_BAD_POINTER},
             {"09 80 030207 024208 024206 01aa", SCPXR_OVERLAP},
             {ed(ours, pattern(33)), SCPXR_BAD_LENGTH},
             {udt(0x80, "4308", on_ssn(6), "aa"), SCPXR_BAD_ADDRESS},
             {cr(theirs, 1, on_ssn(8)), SCPXR_BAD_CLASS},
             {ludt(0x80, 15, on_ssn(8), on_ssn(6), "aa"), SCPXR_LONG_NOT_OFFERED},
             {udt(0x80, "41c800", on_ssn(6), "aa"), SCPXR_UNROUTABLE_ADDRESS},
             {cr(theirs, 2, "0208"), SCPXR_UNROUTABLE_ADDRESS},
             {udt(0x80, on_ssn(1), on_ssn(1), "0106"), SCPXR_BAD_SCMG},
             {udt(0x80, on_ssn(8), on_ssn(6), ""), SCPXR_EMPTY_DATA}}) {
        ConnectionNode node;
        BOOST_TEST_INFO_SCOPE(message);
        BOOST_TEST(node.receive(message, other_pc) == maintenance(SCPEV_STX_ERR));
        BOOST_TEST(failures_of(node) == logged(reason, octets(message)[0], other_pc));
    }
}

BOOST_FIXTURE_TEST_CASE(a_bad_label_is_logged_with_its_readable_fields, ConnectionNode) {
    BOOST_TEST(give(API_MSG_RX_IND, "8364") == maintenance(SCPEV_STX_ERR));
    BOOST_TEST(give(API_MSG_RX_IND, label(own_pc, peer_pc, 0, 0x85) + rlc(ours, theirs)) ==
               maintenance(SCPEV_STX_ERR));
    BOOST_TEST(receive("") == maintenance(SCPEV_STX_ERR));
    BOOST_TEST(failures_of(*this) == logged(SCPXR_BAD_LABEL, 0, 0) + logged(SCPXR_BAD_LABEL, 5) +
                                         logged(SCPXR_TRUNCATED, 0));
}

Hex without_last_octet(const Hex& message) {
    return message.substr(0, message.size() - 2);
}

// Q.713 1.6: a missing end-of-optional-parameters octet should be accepted
BOOST_FIXTURE_TEST_CASE(itu_accepts_a_missing_end_of_optional_parameters_octet, ConnectionNode) {
    const Hex caller = on_ssn(peer_pc, 6);
    BOOST_TEST(receive(without_last_octet(xudt(0, 9, on_ssn(8), caller, "aa", "120105"))) ==
               to_user(unitdata_indication(on_ssn(8), caller, "aa", "0b0109 230105")));
    BOOST_TEST(receive(without_last_octet(cr(theirs, 2, on_ssn(8), "04024206 0f01aa"))) ==
               on_id(100, "05" + parties(on_ssn(8), caller) + "0601aa00"));
    BOOST_TEST(failures_of(*this) == "");
}

BOOST_FIXTURE_TEST_CASE(an_itu_relay_restores_the_end_of_optional_parameters_octet,
                        ConnectionNode) {
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(other_pc, "1")));
    BOOST_TEST(receive(without_last_octet(xudt(0, 9, on_gt("1"), on_gt("2"), "aa", "f801bb"))) ==
               to_dpc(other_pc, xudt(0, 8, on_gt("1"), on_gt("2"), "aa", "f801bb")));
}

// T1.112.4 3.10.1: a message with a syntax error is discarded
BOOST_AUTO_TEST_CASE(ansi_discards_a_message_without_its_end_of_optional_parameters_octet) {
    ConnectionNode node{with_connections(ansi_options)};
    const Hex request = cr(theirs, 2, ansi::on_ssn(8), "0f01aa");
    BOOST_TEST(node.receive(without_last_octet(request)) == maintenance(SCPEV_STX_ERR));
    BOOST_TEST(failures_of(node) == logged(SCPXR_TRUNCATED, 1));
    BOOST_TEST(node.receive(request).starts_with("d1d"));
}

BOOST_AUTO_TEST_SUITE_END()
