// Which segments are joined, and what ends a reassembly (Q.714 4.1.1.2).
#include "test/support/configured_module.hpp"
#include "test/support/failures.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(reassembly)

using namespace test;

const Hex caller = on_gt("3361", 6);

struct Node : ConfiguredModule {
    explicit Node(const std::string& more = "")
        : ConfiguredModule(itu_node(option_word(0, SCPXF_SEGMENTATION)) +
                           "SCCP_RULE 1 digits=33+ to_pc=200\n" + more) {}
};

/// A protocol class of 0x81 asks for return on error.
Hex part(unsigned flags, const Hex& data, unsigned protocol_class = 0x81, unsigned ssn = 8) {
    return xudt(protocol_class, 9, on_ssn(ssn), caller, data, segment(flags, 1));
}
std::string whole(const Hex& data, unsigned opc = peer_pc) {
    return to_user(
        unitdata_indication(on_ssn(8), "13" + le(opc, 2) + caller.substr(2), data, "0b0109"));
}
std::string returned(unsigned cause, unsigned flags, const Hex& data, unsigned reference = 1) {
    return to_dpc(peer_pc,
                  xudts(cause, 15, caller, on_ssn(own_pc, 0), data, segment(flags, reference)));
}

// Q.714 4.1.1.2.2: the routing label is a part of a reassembly's identity
BOOST_AUTO_TEST_CASE(segments_are_kept_apart_by_opc_dpc_and_sls) {
    for (const auto& [second, opc] : {std::pair{label(own_pc, other_pc), other_pc},
                                      {label(101, peer_pc), peer_pc},
                                      {label(own_pc, peer_pc, 1), peer_pc}}) {
        Node node{"SCCP_NETWORK 0 aliases=101\n"};
        BOOST_TEST(in_turn({node.arrives(part(0x81, "a1")), node.msu(second + part(0x81, "b1"))}) ==
                   "");
        BOOST_TEST(node.arrives(part(0, "a2")) == whole("a1a2"));
        BOOST_TEST(node.msu(second + part(0, "b2")) == whole("b1b2", opc));
        BOOST_TEST(failures_of(node) == "");
    }
}

// Q.714 4.1.1.2.1: a repeated first segment is an error
BOOST_FIXTURE_TEST_CASE(a_repeated_first_segment_ends_the_reassembly_and_begins_no_other, Node) {
    arrives(part(0x81, "a1"));
    BOOST_TEST(arrives(part(0x81, "b1")) == returned(8, 0x81, "a1"));
    BOOST_TEST(in_turn({arrives(part(0, "a2")), arrives(part(0, "b2")), tick(1000)}) == "");
    arrives(part(0x81, "c1"));
    BOOST_TEST(arrives(part(0, "c2")) == whole("c1c2"));
}

// Q.714 4.1.1.2.3: the return option of any segment applies to the whole message
BOOST_AUTO_TEST_CASE(the_first_segment_is_returned_if_any_segment_asked_for_return) {
    for (const int asking : {0, 1, 2, -1}) {
        const auto protocol_class = [&](int index) { return index == asking ? 0x81 : 1; };
        Node node;
        node.arrives(part(0x83, "a1", protocol_class(0)));
        node.arrives(part(2, "a2", protocol_class(1)));
        BOOST_TEST(node.arrives(part(0, "a4", protocol_class(2))) ==
                   (asking >= 0 ? returned(8, 0x83, "a1") : ""));
    }
    Node node;
    node.arrives(part(0x82, "a1", 1));
    node.arrives(part(1, "a2"));
    BOOST_TEST(node.tick(150).ends_with(returned(8, 0x82, "a1")));
}

BOOST_AUTO_TEST_CASE(no_space_for_reassembly_is_cause_6_in_itu) {
    Node node{"SCCP_OPTIONS reassemblies=1\n"};
    node.arrives(part(0x81, "a1"));
    BOOST_TEST(node.arrives(xudt(0x81, 9, on_ssn(8), caller, "b1", segment(0x81, 2))) ==
               software_event(SCPSWE_NO_SCPM) + returned(6, 0x81, "b1", 2));
}

BOOST_AUTO_TEST_CASE(no_space_for_reassembly_is_cause_10_in_ansi) {
    ConfiguredModule node{ansi_node("100", SCPXF_SEGMENTATION) +
                          "SCCP_RSP 200 2\nSCCP_OPTIONS reassemblies=1\n"};
    const auto begin = [&](unsigned reference) {
        return node.msu(ansi::label(own_pc, peer_pc) + xudt(0x81, 9, ansi::on_ssn(8),
                                                            ansi::on_ssn(6), "aa",
                                                            segment(0x81, reference)));
    };
    begin(1);
    BOOST_TEST(begin(2) == software_event(SCPSWE_NO_SCPM) +
                               to_mtp(ansi::label(peer_pc, own_pc) +
                                      xudts(10, 15, ansi::on_ssn(6), ansi::on_ssn(own_pc, 0), "aa",
                                            segment(0x81, 2))));
}

BOOST_AUTO_TEST_CASE(a_segment_for_another_ssn_is_not_joined) {
    Node node{"SCCP_LSS 9 0x2d 0\n"};
    node.arrives(part(0x81, "a1"));
    BOOST_TEST(node.arrives(part(0, "b2", 0x81, 9)) == returned(8, 0x81, "a1"));
    BOOST_TEST(node.arrives(part(0, "a2")) == "");
}

// Sixteen XUDT cannot hold so much.
BOOST_AUTO_TEST_CASE(ludt_segments_are_joined_up_to_4096_octets) {
    Node node{"SCCP_NETWORK 0 messages=ludt\n"};
    const Hex calling = on_ssn(peer_pc, 6);
    const auto join = [&](const Hex& first, const Hex& last) {
        return in_turn({node.arrives(ludt(1, 9, on_ssn(8), calling, first, segment(0x81, 1))),
                        node.arrives(ludt(1, 9, on_ssn(8), calling, last, segment(0, 1)))});
    };
    const Hex first = pattern(2048);
    const Hex last = pattern(2048, 1);
    BOOST_TEST((join(first, last) ==
                to_user(unitdata_indication(on_ssn(8), calling, first + last, "0b000109"))));
    BOOST_TEST(join(first, last + "aa").empty());
    BOOST_TEST(failures_of(node) == logged(SCPXR_REASSEMBLY_FAILED, 0x13));
}

BOOST_AUTO_TEST_SUITE_END()
