// More than 128 octets of data in CR, CC, CREF and RLSD, which Q.714 3.8.4 lets a receiver accept.
#include "test/support/connection_node.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(optional_data)

using namespace test;

const std::array<Hex, 3> samples{pattern(129), pattern(200), pattern(255)};
const Hex caller = on_ssn(peer_pc, 7);
/// Routed on SSN 6, with the global title kept.
const Hex translated = "5206" + e164("1");

Hex in_message(const Hex& data) {
    return parameter(15, data);
}
/// A CR as the caller sends it to a relay.
Hex request_with(const Hex& data) {
    return cr(theirs, 2, on_gt("1"), parameter(4, caller) + in_message(data));
}

/// The relay couples if `sections` is above 0. A CR with 255 octets needs a max_sif above 272.
struct Relay : ConnectionNode {
    explicit Relay(unsigned sections, unsigned max_sif = 315)
        : ConnectionNode(
              {.max_sif = max_sif, .fields = with_connections(0, 16, 0, sections).fields}) {
        set(SCP_MSG_GTT_ADD, rule(on_gt("1"), on_ssn(other_pc, 6)));
    }
};

BOOST_AUTO_TEST_CASE(an_end_node_gives_its_user_the_data_of_a_cr_and_an_rlsd) {
    for (const Hex& data : samples) {
        ConnectionNode node;
        BOOST_TEST(
            node.receive(cr(theirs, 2, on_ssn(8), in_message(data))) ==
            on_id(100, "05" + parties(on_ssn(8), on_ssn(peer_pc, 0)) + user_data(data) + "00"));
        BOOST_TEST(node.request("0600", 100) == to_peer(cc(theirs, ours)));
        BOOST_TEST(node.receive(rlsd(ours, theirs, 0, in_message(data))) ==
                   to_peer(rlc(theirs, ours)) +
                       on_id(100, disconnect_indication(by_user, 0, user_data(data))));
    }
}

BOOST_AUTO_TEST_CASE(an_end_node_gives_its_user_the_data_of_a_cc_and_a_cref) {
    for (const Hex& data : samples) {
        ConnectionNode node;
        node.request(connect_request(on_ssn(peer_pc, 6)), 1);
        node.request(connect_request(on_ssn(peer_pc, 6)), 2);
        BOOST_TEST(node.receive(cc(ours, theirs, 2, in_message(data))) ==
                   on_id(1, "07" + user_data(data) + "00"));
        BOOST_TEST(node.receive(cref(ours_too, 0, in_message(data))) ==
                   on_id(2, disconnect_indication(by_user, SCPNDREF_End_User_Originated,
                                                  user_data(data))));
    }
}

BOOST_AUTO_TEST_CASE(a_relay_without_coupling_passes_on_the_cr_whole) {
    for (const Hex& data : samples)
        BOOST_TEST(Relay{0}.receive(request_with(data)) ==
                   to_peer(cr(theirs, 2, translated, parameter(4, caller) + in_message(data)), 0,
                           other_pc));
}

BOOST_AUTO_TEST_CASE(a_relay_with_coupling_passes_on_cr_cc_and_rlsd_whole) {
    for (const Hex& data : samples) {
        Relay relay{4};
        BOOST_TEST(
            relay.receive(request_with(data)) ==
            to_peer(cr(ours_too, 2, translated, parameter(4, on_ssn(own_pc, 7)) + in_message(data)),
                    0, other_pc));
        BOOST_TEST(relay.receive(cc(ours_too, 9, 2, in_message(data)), other_pc) ==
                   to_peer(cc(theirs, ours, 2, in_message(data))));
        BOOST_TEST(relay.receive(rlsd(ours, theirs, 3, in_message(data))) ==
                   to_peer(rlc(theirs, ours)) +
                       to_peer(rlsd(9, ours_too, 3, in_message(data)), 0, other_pc));
    }
}

BOOST_AUTO_TEST_CASE(a_relay_with_coupling_passes_on_a_cref_whole) {
    for (const Hex& data : samples) {
        Relay relay{4};
        relay.receive(request_with("aa"));
        BOOST_TEST(relay.receive(cref(ours_too, 3, in_message(data)), other_pc) ==
                   to_peer(cref(theirs, 3, in_message(data))));
        BOOST_TEST(relay.is_empty());
    }
}

BOOST_AUTO_TEST_CASE(a_relay_refuses_a_cr_that_does_not_fit_the_next_link) {
    for (const unsigned sections : {0, 4}) {
        Relay relay{sections, 272};
        relay.post(API_MSG_RX_IND, label(own_pc, peer_pc) + request_with(pattern(255)));
        BOOST_TEST_REQUIRE(relay.sent.size() == 2);
        BOOST_TEST(relay.sent[0].line() == maintenance(SCPEV_RTF_TOO_LONG, "fd"));
        BOOST_TEST(relay.sent[1].parameters.ends_with(cref(theirs, 15)));
        BOOST_TEST(relay.is_empty());
    }
}

BOOST_AUTO_TEST_CASE(a_local_users_data_keeps_to_128_octets_though_the_peer_sent_more) {
    const auto answer = [](const Hex& primitive, std::size_t size) {
        ConnectionNode node;
        node.receive(cr(theirs, 2, on_ssn(8), in_message(pattern(200))));
        return node.request(primitive + user_data(pattern(size)) + "00", 100);
    };
    BOOST_TEST(answer("06", 128) == to_peer(cc(theirs, ours, 2, in_message(pattern(128)))));
    BOOST_TEST(answer("06", 129) == to_peer(cc(theirs, ours)) + to_peer(dt1(theirs, pattern(129))));
    BOOST_TEST(answer("10 12010f", 128) == to_peer(cref(theirs, 0, in_message(pattern(128)))));
    BOOST_TEST(answer("10 12010f", 129) ==
               maintenance(SCPEV_RTF_TOO_LONG, "fd") + to_peer(cref(theirs, 0)));
}

BOOST_AUTO_TEST_SUITE_END()
