// libosmo-sigtran as the far end of unitdata and of class 2.
#include "test/osmocom/peer.h"
#include "test/support/connection_node.hpp"
#include "test/support/process.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(osmocom_library)

using namespace test;

struct Linked : ConnectionNode {
    Linked() : ConnectionNode(with_connections(SCPF_TOE)) {
        peer_listen(
            [](void* self, peer_event event, std::uint32_t id, const std::uint8_t* data,
               std::size_t size) {
                Linked& linked = *static_cast<Linked*>(self);
                if (event == peer_message) return linked.from_peer.push_back(to_hex({data, size}));
                linked.peer_indications +=
                    std::array{"", "unitdata", "connect", "confirm", "data", "disconnect"}[event] +
                    (" " + to_hex({data, size}) + "\n");
                linked.peer_id = id;
            },
            this);
    }

    /// Carries messages until there are none. Gives what our user got, and then the peer's.
    std::string settle() {
        std::string ours;
        while (!sent.empty() || !from_peer.empty()) {
            for (const Hex& message : std::exchange(from_peer, {}))
                post(API_MSG_RX_IND, label(own_pc, peer_pc) + message);
            for (const Sent& out : std::exchange(sent, {})) {
                const Octets msu = octets(out.parameters);
                if (out.to == mtp_id)
                    peer_receive(msu.data() + 5, msu.size() - 5);
                else
                    ours += out.line();
            }
        }
        return ours + std::exchange(peer_indications, {});
    }
    std::string submit(const Hex& primitive, unsigned id) {
        post(SCP_MSG_TX_REQ, primitive, id);
        return settle();
    }

    std::vector<Hex> from_peer;
    std::string peer_indications;
    std::uint32_t peer_id = 0;
    const Octets hello = octets("68656c6c6f");
};

BOOST_FIXTURE_TEST_CASE(unitdata_is_sent_and_received, Linked) {
    BOOST_TEST(submit(unitdata_request(on_ssn(peer_pc, 6), on_gt("123", 8), "c0ffee"), 0) ==
               "unitdata c0ffee\n");
    peer_send_unitdata("4412", "123", hello.data(), hello.size());
    BOOST_TEST(settle() == to_user(unitdata_indication("53640008" + e164("4412"),
                                                       "53c80006" + e164("123"), to_hex(hello))));
}

BOOST_FIXTURE_TEST_CASE(our_connection_carries_data_and_an_it_message_and_is_released, Linked) {
    BOOST_TEST(submit(connect_request(on_ssn(peer_pc, 6), "0601aa"), 1) == "connect aa\n");
    peer_send_accept(peer_id, hello.data(), hello.size());
    BOOST_TEST(settle() ==
               on_id(1, "07" + parameter(16, on_ssn(6)) + user_data(to_hex(hello)) + "00"));
    BOOST_TEST(submit(data_request(pattern(255)), 1) == "data " + pattern(255) + "\n");
    for (int i = 0; i < 1200; ++i)
        post(TIM_MSG_TM_EXP, "");
    BOOST_TEST((sent.size() == 1 && settle().empty()), "the peer accepts our IT");
    peer_send_data(peer_id, hello.data(), hello.size());
    BOOST_TEST(settle() == on_id(1, data_indication(to_hex(hello))));
    BOOST_TEST(submit("10 0601bb 00", 1) == "disconnect bb\n");
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(the_peers_connection_carries_data_and_is_released, Linked) {
    peer_send_connect(500, hello.data(), hello.size());
    BOOST_TEST(settle() == on_id(100, "05" + parties(on_ssn(own_pc, 8), on_ssn(peer_pc, 6)) +
                                          user_data(to_hex(hello)) + "00"));
    BOOST_TEST(submit("06 0601aa 00", 100) == "confirm aa\n");
    BOOST_TEST(submit(data_request("bb"), 100) == "data bb\n");
    peer_send_data(500, hello.data(), hello.size());
    peer_send_disconnect(500, nullptr, 0);
    BOOST_TEST(settle() == on_id(100, data_indication(to_hex(hello))) +
                               on_id(100, disconnect_indication(by_user, 0)));
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(the_peers_cr_cc_and_rlsd_may_have_more_than_128_octets_of_data, Linked) {
    const Octets data = octets(pattern(200));
    const auto carried_by = [&](const Hex& type) {
        return from_peer.size() == 1 && from_peer[0].starts_with(type) &&
               contains(from_peer[0], pattern(200)) && contains(settle(), user_data(pattern(200)));
    };
    peer_send_connect(502, data.data(), data.size());
    BOOST_TEST(carried_by("01"));
    submit("0600", 100);
    peer_send_disconnect(502, data.data(), data.size());
    BOOST_TEST(carried_by("04"));
    submit(connect_request(on_ssn(peer_pc, 6)), 1);
    peer_send_accept(peer_id, data.data(), data.size());
    BOOST_TEST(carried_by("02"));
    submit("1000", 1);
    BOOST_TEST(is_empty());
}

BOOST_FIXTURE_TEST_CASE(either_side_can_refuse_a_connection, Linked) {
    BOOST_TEST(submit(connect_request(on_ssn(peer_pc, 77)), 1) ==
               on_id(1, "11 160101" + parameter(16, on_ssn(77)) + "12010d 00"));
    peer_send_connect(501, hello.data(), hello.size());
    settle();
    BOOST_TEST(submit("1000", 100) == "disconnect \n");
    BOOST_TEST(is_empty());
}

BOOST_AUTO_TEST_SUITE_END()
