// Segmentation and reassembly (DSI manual 2.9; T1.112.4 4.1.1).
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <random>

BOOST_AUTO_TEST_SUITE(segmentation)

using namespace test;

struct Node : TestModule {
    explicit Node(const Config& config = {0, SCPXF_SEGMENTATION}) : TestModule(config) {}

    std::string receive_segment(unsigned flags, const Hex& data, unsigned reference = 1,
                                const Hex& calling = on_ssn(peer_pc, 6), unsigned opc = peer_pc) {
        return receive(xudt(0x81, 9, on_ssn(8), calling, data, segment(flags, reference)), opc);
    }
};

std::string whole(const Hex& data, const Hex& calling = on_ssn(peer_pc, 6)) {
    return to_user(unitdata_indication(on_ssn(8), calling, data, "0b0109"));
}
std::string returned(unsigned cause, unsigned flags, const Hex& data, unsigned reference = 1) {
    return to_mtp(label(peer_pc, own_pc) +
                  xudts(cause, 15, on_ssn(6), on_ssn(own_pc, 0), data, segment(flags, reference)));
}
std::string not_reassembled(unsigned remaining) {
    return maintenance(SCPEV_RTF_CANNOT_REASSEMBLY, "0a c80000 08" + be(remaining));
}

BOOST_AUTO_TEST_CASE(a_segment_is_limited_by_the_reach_of_the_optional_pointer) {
    Node node{{0, SCPXF_SEGMENTATION | SCPXF_NO_CGP, 0, own_pc, 315}};
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("e"), via(peer_pc, "e"), "2e"));
    const Hex called = on_gt("447700900123", 6);
    const Hex calling = on_gt("447700900001", 8);
    const Hex data = pattern(3 * 229);
    const auto part = [&](std::size_t from, unsigned flags) {
        return to_mtp(label(peer_pc, own_pc) + xudt(0x81, 15, called, calling,
                                                    data.substr(2 * from, 2 * 229),
                                                    segment(flags, 0)));
    };
    BOOST_TEST(node.request(unitdata_request(called, calling, data, return_option)) ==
               part(0, 0x82) + part(229, 0x01) + part(458, 0x00));
    BOOST_TEST(node.request(unitdata_request(called, calling, pattern(20))) ==
               to_mtp(label(peer_pc, own_pc, 1) + udt(0, called, calling, pattern(20))));
    node.post(SCP_MSG_TX_REQ, unitdata_request(called, calling, data + "aa"));
    BOOST_TEST(node.sent.size() == 4);
}

// A receiver may assume that the first segment is the longest (T1.112.4 4.1.1.2.1).
BOOST_FIXTURE_TEST_CASE(segments_are_of_equal_size_and_the_first_are_the_longer, Node) {
    unsigned reference = 0;
    for (const auto& sizes : std::vector<std::vector<std::size_t>>{
             {128, 128}, {151, 150}, {245, 245}, {164, 164, 163}, {201, 200, 200, 200}}) {
        std::string expected;
        Hex data;
        for (std::size_t i = 0; i < sizes.size(); ++i) {
            const Hex part = pattern(sizes[i], i);
            data += part;
            expected +=
                to_mtp(label(peer_pc, own_pc, reference) +
                       xudt(1, 15, on_ssn(6), on_ssn(own_pc, 8), part,
                            segment((i == 0 ? 0x80 : 0) | (sizes.size() - 1 - i), reference)));
        }
        BOOST_TEST(request(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), data)) == expected);
        ++reference;
    }
}

BOOST_AUTO_TEST_CASE(segments_of_260_octets_pass_a_relay_that_prefixes_two_digits) {
    Node sender{{0, SCPXF_SEGMENTATION | SCPXF_NO_CGP}}; // 229 octets would fill a segment
    const Hex calling = on_gt("447700900001", 8);
    const Hex data = pattern(260);
    sender.set(SCP_MSG_GTT_ADD, rule(on_gt("447700900123"), via(peer_pc, "447700900123")));
    Node relay{{0, 0, 0, peer_pc}};
    relay.set(SCP_MSG_CNF_SSR, rsp(other_pc));
    relay.set(SCP_MSG_GTT_ADD, rule(on_gt("447700900123"), via(other_pc, "99447700900123")));

    sender.post(SCP_MSG_TX_REQ, unitdata_request(on_gt("447700900123", 6), calling, data));
    for (const Sent& part : sender.sent)
        relay.post(API_MSG_RX_IND, part.parameters);
    const auto relayed = [&](const Hex& part, unsigned flags) {
        return to_mtp(label(other_pc, peer_pc) +
                      xudt(1, 14, on_gt("99447700900123", 6), calling, part, segment(flags, 0)));
    };
    BOOST_TEST(relay.dequeue_sent() ==
               relayed(data.substr(0, 260), 0x81) + relayed(data.substr(260), 0));
}

BOOST_AUTO_TEST_CASE(data_of_any_length_is_segmented_and_reassembled_unchanged) {
    std::minstd_rand random{4};
    for (const unsigned max_sif : {62, 272, 315}) {
        Node sender{{0, SCPXF_SEGMENTATION, 0, own_pc, max_sif}};
        Node receiver{{SCPF_ROI, SCPXF_SEGMENTATION, 0, peer_pc}};
        // Label 4, head 7, three lengths, addresses 2 and 4, segmentation 6 and the end octet.
        const std::size_t maximum = 16 * std::min<std::size_t>(max_sif - 27, 245);
        for (std::size_t size = 1; size <= maximum + 1;
             size = size + 1 >= maximum || size < 300
                        ? size + 1
                        : std::min(maximum - 1, size + 1 + random() % 40)) {
            const bool ordered = random() % 2 == 0;
            sender.post(SCP_MSG_TX_REQ, unitdata_request(on_ssn(peer_pc, 8), on_ssn(6),
                                                         pattern(size), ordered ? "020103" : ""));
            if (size > maximum) {
                BOOST_TEST(sender.dequeue_sent() == maintenance(SCPEV_RTF_TOO_LONG, "fd"));
                break;
            }
            const Hex hops = sender.sent.size() == 1 ? "" : size > 255 ? "0b00010f" : "0b010f";
            for (const Sent& part : std::exchange(sender.sent, {})) {
                BOOST_TEST_REQUIRE(size_of(part.parameters) - 1 <= max_sif);
                receiver.post(API_MSG_RX_IND, part.parameters);
            }
            BOOST_TEST_REQUIRE(receiver.dequeue_sent() ==
                               to_user((ordered ? "02 020103 010100" : "02 010100") +
                                       parties(on_ssn(8), on_ssn(own_pc, 6)) +
                                       user_data(pattern(size)) + hops + "00"));
        }
    }
}

BOOST_FIXTURE_TEST_CASE(senders_are_kept_apart_by_address_origin_and_reference, Node) {
    const Hex first = on_ssn(peer_pc, 6);
    const Hex second = on_ssn(peer_pc, 7);
    BOOST_TEST(in_turn({receive_segment(0x81, "a1"), receive_segment(0x81, "b1", 2),
                        receive_segment(0x81, "c1", 1, second),
                        receive_segment(0x81, "d1", 1, first, other_pc)}) == "");
    BOOST_TEST(receive_segment(0, "c2c3", 1, second) == whole("c1c2c3", second));
    BOOST_TEST(receive_segment(0, "d2", 1, first, other_pc) == whole("d1d2"));
    BOOST_TEST(receive_segment(0, "a2") == whole("a1a2"));
    BOOST_TEST(receive_segment(0, "b2", 2) == whole("b1b2"));
    BOOST_TEST(tick(1000) == "");
}

BOOST_FIXTURE_TEST_CASE(a_gap_a_repeat_or_a_delay_returns_the_first_segment, Node) {
    receive_segment(0x82, "a1");
    BOOST_TEST(receive_segment(0, "a3") == not_reassembled(2) + returned(8, 0x82, "a1"));
    BOOST_TEST(receive_segment(1, "a2") == not_reassembled(1));

    receive_segment(0x81, "b1");
    BOOST_TEST(receive_segment(0x81, "c1") == not_reassembled(1) + returned(8, 0x81, "b1"));
    receive_segment(0x81, "d1");
    BOOST_TEST(tick(149) == "");
    BOOST_TEST(tick() == not_reassembled(1) + returned(8, 0x81, "d1"));
}

BOOST_FIXTURE_TEST_CASE(returned_segments_make_one_notice_whole_or_in_part, Node) {
    const auto back = [&](unsigned flags, const Hex& data) {
        return receive(xudts(3, 9, on_ssn(8), on_ssn(peer_pc, 0), data, segment(flags, 1)));
    };
    const auto notice = [](const Hex& data, unsigned status) {
        return to_user(notice_indication(3, on_ssn(8), on_ssn(peer_pc, 0), data, "0b0109"), user_id,
                       0, status);
    };
    back(0x81, "a1");
    BOOST_TEST(back(0, "a2") == notice("a1a2", 0));
    back(0x82, "b1");
    back(1, "b2");
    BOOST_TEST(tick(150) == notice("b1b2", 1));

    post(SCP_MSG_TX_REQ,
         "17 070103" + parties(on_ssn(peer_pc, 6), on_ssn(8)) + user_data(pattern(300)) + "00");
    BOOST_TEST(sent.size() == 2);
    BOOST_TEST(sent.back().parameters ==
               label(peer_pc, own_pc) + xudts(3, 15, on_ssn(6), on_ssn(own_pc, 8),
                                              pattern(300).substr(300), segment(0, 0)));
}

BOOST_FIXTURE_TEST_CASE(the_pool_is_bounded_warns_and_recovers, Node) {
    std::string events;
    for (unsigned reference = 0; reference < 4096; ++reference)
        events += receive_segment(0x81, "a1", reference);
    BOOST_TEST(events == software_event(SCPSWE_SCPM_LOW));
    BOOST_TEST(receive_segment(0x81, "b1", 5000) ==
               software_event(SCPSWE_NO_SCPM) + not_reassembled(1) + returned(6, 0x81, "b1", 5000));
    BOOST_TEST(receive_segment(0, "a2", 7) == whole("a1a2"));
    BOOST_TEST(receive_segment(0x81, "b1", 5000) == "");
    BOOST_TEST(receive_segment(0, "b2", 5000) == whole("b1b2"));
}

BOOST_AUTO_TEST_CASE(
    without_scpxf_segmentation_segments_are_refused_but_a_single_segment_is_delivered) {
    Node node{{}};
    BOOST_TEST(node.receive_segment(0x81, "a1") == not_reassembled(1) + returned(10, 0x81, "a1"));
    BOOST_TEST(node.receive_segment(0x80, "a1") == whole("a1"));
    BOOST_TEST(node.request(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), pattern(300))) ==
               maintenance(SCPEV_RTF_TOO_LONG, "fd"));
}

BOOST_AUTO_TEST_CASE(onbehalf_reassembly_passes_each_segment_to_the_user) {
    BOOST_TEST(
        Node({0, SCPXF_ONBEHALF_REASSEMBLY}).receive_segment(0x81, "a1") ==
        to_user(unitdata_indication(on_ssn(8), on_ssn(peer_pc, 6), "a1", "0b0109 1d0481010000")));
}

BOOST_FIXTURE_TEST_CASE(a_relay_segments_a_message_that_no_longer_fits_and_passes_segments_on,
                        Node) {
    const std::string longer = "12345678901234567890";
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(peer_pc, longer)));
    const auto out = [&](unsigned hops, const Hex& data, const Hex& optional) {
        return to_mtp(label(peer_pc, own_pc) +
                      xudt(1, hops, on_gt(longer), on_gt("2"), data, optional));
    };
    const Hex data = pattern(250);
    BOOST_TEST(receive(udt(0, on_gt("1"), on_gt("2"), data)) ==
               out(15, data.substr(0, 250), segment(0x81, 0)) +
                   out(15, data.substr(250), segment(0, 0)));
    BOOST_TEST(receive(xudt(1, 9, on_gt("1"), on_gt("2"), "aa", segment(0xf3, 77))) ==
               out(8, "aa", segment(0xf3, 77)));
}

BOOST_AUTO_TEST_SUITE_END()
