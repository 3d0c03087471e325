// A user is never given data of no octets (DSI manual 5.2.2).
#include "test/support/connection_node.hpp"
#include "test/support/failures.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(empty_data)

using namespace test;

const std::string syntax_event = maintenance(SCPEV_STX_ERR);

struct Node : ConnectionNode {
    Node() : ConnectionNode(with_connections(0, 16, 16)) {}
};

BOOST_FIXTURE_TEST_CASE(empty_unitdata_is_neither_delivered_nor_returned, Node) {
    BOOST_TEST(receive(udt(0x80, on_ssn(8), on_ssn(6), "")) == syntax_event);
    BOOST_TEST(receive(xudt(0x80, 9, on_ssn(8), on_ssn(6), "")) == syntax_event);
    BOOST_TEST(receive(udts(1, on_ssn(8), on_ssn(6), "")) == syntax_event);
    BOOST_TEST(failures_of(*this) == logged(SCPXR_EMPTY_DATA, 0x09) +
                                         logged(SCPXR_EMPTY_DATA, 0x11) +
                                         logged(SCPXR_EMPTY_DATA, 0x0a));
}

BOOST_FIXTURE_TEST_CASE(an_empty_dt1_is_discarded_and_the_connection_goes_on, Node) {
    open();
    BOOST_TEST(receive(dt1(ours, "")) == syntax_event);
    BOOST_TEST(failures_of(*this) == logged(SCPXR_EMPTY_DATA, 6));
    BOOST_TEST(receive(dt1(ours, "aa", true)) == on_id(1, data_indication("aa", true)));
    BOOST_TEST(receive(dt1(ours, "", true)) == syntax_event);
    BOOST_TEST(receive(dt1(ours, "bb")) == on_id(1, data_indication("bb")));
    BOOST_TEST(receive(dt1(ours, "")) == syntax_event);
    BOOST_TEST(state() == SCPXCS_ESTABLISHED);
}

BOOST_FIXTURE_TEST_CASE(an_empty_dt1_that_would_end_an_nsdu_releases_the_connection, Node) {
    open();
    receive(dt1(ours, "aa", true));
    BOOST_TEST(
        receive(dt1(ours, "")) ==
        syntax_event +
            on_id(1, disconnect_indication(by_provider, SCPNDREL_Abnormal_Condition_Transient)) +
            to_peer(rlsd(theirs, ours, 4)));
    BOOST_TEST(receive(dt1(ours, "bb")) == "");
}

BOOST_FIXTURE_TEST_CASE(an_empty_dt2_is_discarded_but_keeps_its_place_in_the_window, Node) {
    open(2);
    BOOST_TEST(receive(dt2(ours, 0, 0, "")) == syntax_event);
    BOOST_TEST(failures_of(*this) == logged(SCPXR_EMPTY_DATA, 7));
    BOOST_TEST(receive(dt2(ours, 1, 0, "aa")) ==
               on_id(1, data_indication("aa")) + to_peer(ak(theirs, 2, 2)));
}

BOOST_FIXTURE_TEST_CASE(an_empty_dt2_that_would_end_an_nsdu_resets_the_connection, Node) {
    open(4);
    receive(dt2(ours, 0, 0, "aa", true));
    BOOST_TEST(
        receive(dt2(ours, 1, 0, ""))
            .starts_with(syntax_event + to_peer(rsr(theirs, ours, 6)) + "d1d t8742 i0001 s00 p0d"));
    receive(rsc(ours, theirs));
    request("0e00", 1);
    // The reset has ended that NSDU.
    BOOST_TEST(receive(dt2(ours, 0, 0, "")) == syntax_event);
    BOOST_TEST(receive(dt2(ours, 1, 0, "bb")) == on_id(1, data_indication("bb")));
}

BOOST_FIXTURE_TEST_CASE(an_empty_ed_is_acknowledged_but_not_delivered, Node) {
    open(2);
    BOOST_TEST(receive(ed(ours, "")) == syntax_event + to_peer(ea(theirs)));
    BOOST_TEST(failures_of(*this) == logged(SCPXR_EMPTY_DATA, 0x0b));
    BOOST_TEST(receive(ed(ours, "aa")) == on_id(1, "0b0601aa00") + to_peer(ea(theirs)));
}

BOOST_AUTO_TEST_SUITE_END()
