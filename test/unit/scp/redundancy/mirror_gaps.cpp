// A backup that has missed a mirror message asks for a new copy.
#include "test/support/standby_pair.hpp"

BOOST_AUTO_TEST_SUITE(mirror_gaps)

using namespace test;
using namespace test::standby_pair;

/// The backup misses the next mirror message.
void lose_next_mirror_message(Standby& pair) {
    pair.loses = [lost = false](const Sent& message) mutable {
        return message.type == SCPX_MSG_MIRROR && !std::exchange(lost, true);
    };
}

BOOST_AUTO_TEST_CASE(the_next_message_shows_a_gap_and_is_not_applied) {
    Standby pair;
    const std::string before = configuration_of(*pair.b);
    lose_next_mirror_message(pair);
    pair.give(*pair.a, SCP_MSG_CNF_SSR, rsp(400));
    pair.loses = [](const Sent& message) { return message.type != SCPX_MSG_MIRROR; }; // no beacons
    pair.give(*pair.a, SCP_MSG_CNF_SSR, rsp(500));
    BOOST_TEST(!is_in_step(*pair.b));
    BOOST_TEST(configuration_of(*pair.b) == before);

    pair.loses = {};
    pair.tick(3);
    BOOST_TEST(is_in_step(*pair.b));
    BOOST_TEST(configuration_of(*pair.b) == configuration_of(*pair.a));
}

BOOST_AUTO_TEST_CASE(a_beacon_shows_that_the_last_message_was_lost) {
    Standby pair;
    lose_next_mirror_message(pair);
    const unsigned local = pair.open(*pair.a, 1);
    BOOST_TEST_REQUIRE(connections_of(*pair.b) == "");
    pair.tick(3);
    BOOST_TEST(is_in_step(*pair.b));
    BOOST_TEST(connections_of(*pair.b) == connections_of(*pair.a));
    pair.fail_over();
    BOOST_TEST(
        pair.b->arrives(dt1(local, "aa")).ends_with(to_user(data_indication("aa"), user_id, 1)));
}

BOOST_AUTO_TEST_SUITE_END()
