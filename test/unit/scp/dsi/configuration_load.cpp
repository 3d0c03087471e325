// No traffic is routed by a partly loaded configuration.
#include "test/support/fault_node.hpp"

BOOST_AUTO_TEST_SUITE(configuration_load)

using namespace test;
using namespace test::faults;
using namespace std::chrono_literals;

/// Global title 4412 is for subsystem 9, but would be for 8 if only the first rule were there.
struct Node : FaultNode {
    Node()
        : FaultNode(node_with("SCCP_OPTIONS backlog=16 longest_match=1\nSCCP_LSS 9 0x2d 0\n"
                              "SCCP_RULE 1 digits=44+ to_pc=100 to_ssn=8 route=ssn\n"
                              "SCCP_RULE 2 digits=4412 to_pc=100 to_ssn=9 route=ssn\n")) {}

    static Hex for_gt(const Hex& data) { return udt(0x80, on_gt("4412"), far_user, data); }
    std::string load_all_but_last() { return load(0, requests.size() - 1); }
    std::string load_last() { return load(requests.size() - 1); }
    std::string after(std::chrono::milliseconds time) { return traffic_in(wait(time)); }
};

BOOST_AUTO_TEST_CASE(held_traffic_keeps_its_order_and_is_routed_by_the_complete_rules) {
    for (const bool is_restart : {true, false}) {
        Node node;
        std::string expected;
        for (std::size_t i = 0; i < node.requests.size(); ++i)
            expected += node.from_peer(Node::for_gt(be(i)));
        BOOST_TEST_REQUIRE((expected.starts_with("d2d") && !has(expected, "d1d")), expected);
        BOOST_TEST_REQUIRE(node.requests.size() <= 16U);

        node.restart(is_restart);
        if (!is_restart) node.load(0, 1); // at a first start, nothing waits for CONFIG
        for (std::size_t i = 0; i < node.requests.size(); ++i) {
            BOOST_TEST(node.from_peer(Node::for_gt(be(i))) == "");
            BOOST_TEST(node.read_backlog().held == i + 1);
            BOOST_TEST(node.read_backlog().loading == 1U);
            if (i + 1 < node.requests.size() && (is_restart || i != 0))
                BOOST_TEST(node.load(i, i + 1) == "");
        }
        BOOST_TEST(node.load_last() == expected);
        BOOST_TEST(node.read_backlog().loading == 0U);
    }
}

BOOST_FIXTURE_TEST_CASE(a_change_of_state_keeps_its_place_among_the_traffic, Node) {
    restart();
    BOOST_TEST(in_turn({from_user(outward("aa")), pause(peer_pc), from_user(outward("bb")),
                        resume(peer_pc), from_user(outward("cc"))}) == "");
    BOOST_TEST(load() == outward_udt("aa") + outward_notice(5, "bb") + outward_udt("cc"));
}

BOOST_FIXTURE_TEST_CASE(beyond_the_limit_the_oldest_traffic_is_returned, Node) {
    restart();
    load_all_but_last();
    std::string held;
    BOOST_TEST(in_turn({from_peer(inward("aa")), from_user(outward("bb"))}) == "");
    for (unsigned i = 0; i < 16; ++i) {
        BOOST_TEST(from_peer(inward(be(i))) == (i == 14 ? inward_udts(return_sccp_failure, "aa")
                                                : i == 15
                                                    ? outward_notice(return_sccp_failure, "bb")
                                                    : ""));
        held += inward_indication(be(i));
    }
    BOOST_TEST(load_last() == held);
}

BOOST_FIXTURE_TEST_CASE(traffic_is_refused_while_the_load_has_stalled, Node) {
    restart();
    load_all_but_last();
    BOOST_TEST(in_turn({from_peer(for_gt("aa")), from_peer(cr(7, 2, on_ssn(8))),
                        from_user(outward("bb")), pause(other_pc), after(9999ms)}) == "");
    BOOST_TEST(after(1ms) == inward_udts(return_sccp_failure, "aa") +
                                 to_dpc(peer_pc, cref(7, refusal_sccp_failure)) +
                                 outward_notice(return_sccp_failure, "bb"));
    BOOST_TEST(has(console, "has not been loaded to its end"));
    BOOST_TEST(from_peer(for_gt("cc")) == inward_udts(return_sccp_failure, "cc"));
    BOOST_TEST(from_user(connect_request(far_user), 1).starts_with("d1d t8742 i0001 s00 p11"));

    BOOST_TEST(load_last() == "");
    BOOST_TEST(from_peer(for_gt("dd")).starts_with("d2d"));
    // The MTP-PAUSE has not been refused.
    BOOST_TEST(from_user(unitdata_request(on_ssn(other_pc, 6), on_ssn(8), "aa")) == "");
}

BOOST_FIXTURE_TEST_CASE(old_connections_are_released_though_the_load_has_stalled, Node) {
    const unsigned local = open(1);
    restart();
    BOOST_TEST(in_turn({load_all_but_last(), after(9999ms)}) == "");
    BOOST_TEST(
        sorted(after(1ms)) ==
        sorted(disconnected(1) + to_dpc(peer_pc, rlsd(far_end + 1, local, release_sccp_failure))));
    BOOST_TEST(load_last() == "");
}

BOOST_FIXTURE_TEST_CASE(a_new_load_replaces_an_unfinished_load, Node) {
    for (std::size_t loaded = 1; loaded < requests.size(); ++loaded) {
        const unsigned local = open(1);
        restart();
        BOOST_TEST(in_turn({load(0, loaded), from_peer(inward("aa"))}) == "");
        BOOST_TEST(sorted(load()) ==
                   sorted(inward_indication("aa") + disconnected(1) +
                          to_dpc(peer_pc, rlsd(far_end + 1, local, release_sccp_failure))));
        from_peer(rlc(local, far_end + 1));
    }
    hclass = SCPX_LOAD_MORE;
    BOOST_TEST(status_of(SCP_MSG_CONFIG, to_hex(requests[0].parameters)) == SCPE_BAD_MSG);
}

BOOST_FIXTURE_TEST_CASE(traffic_is_counted_if_no_configuration_comes, Node) {
    restart();
    BOOST_TEST(in_turn({from_peer(inward("aa")), from_user(outward("bb")), after(10s)}) == "");
    BOOST_TEST(has(console, "run s7_mgt"));
    BOOST_TEST(load() == "");
    BOOST_TEST(losses(SCPXMO_LOSSES_unconfigured) == 2U);
}

BOOST_FIXTURE_TEST_CASE(an_unmarked_load_ends_after_its_quiet_time, Node) {
    restart();
    from_peer(for_gt("aa"));
    // Up to the last rule. The journal has the states of the subsystems.
    for (std::size_t i = 0; requests.at(i).type != SCP_MSG_S_SELTRACE_MASK; ++i)
        BOOST_TEST(in_turn({load(i, i + 1, false), after(499ms)}) == "");
    BOOST_TEST(after(1ms).starts_with("d2d"));
    BOOST_TEST(read_backlog().loading == 0U);
}

BOOST_FIXTURE_TEST_CASE(an_application_that_loads_gets_its_n_state_confirmed_at_once, Node) {
    n_state(out_of_service);
    restart();
    for (std::size_t i = 0; requests.at(i).type != SCP_MSG_SCMG_REQ; ++i)
        load(i, i + 1, false);
    BOOST_TEST(status_of(SCP_MSG_SCMG_REQ, in_service, 8) == 0U);
    BOOST_TEST(read_backlog().loading == 1U);
    BOOST_TEST(from_peer(inward("aa")) == "");
    BOOST_TEST(in_turn({after(0ms), after(500ms)}) == inward_indication("aa"));
}

BOOST_FIXTURE_TEST_CASE(an_unmarked_load_at_a_first_start_holds_nothing, Node) {
    restart(false);
    load(0, SIZE_MAX, false);
    BOOST_TEST(from_peer(inward("aa")) == inward_indication("aa"));
}

BOOST_AUTO_TEST_SUITE_END()
