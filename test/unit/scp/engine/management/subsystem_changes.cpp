// SCPX_MSG_MOD_SSR changes a subsystem's settings and keeps its state.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(subsystem_changes)

using namespace test;

struct Node : ConfiguredModule {
    Node() : ConfiguredModule(itu_node() + "SCCP_RSS 200 6 0\nSCCP_CONC_LSS 8 RSS 200 6\n") {}

    bool reaches_remote_subsystem() {
        return user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa"))
            .starts_with("d22");
    }
};

const Hex for_local_subsystem = udt(0, on_ssn(8), on_ssn(6), "aa");
const Hex delivered = unitdata_indication(on_ssn(8), on_ssn(peer_pc, 6), "aa");

BOOST_FIXTURE_TEST_CASE(a_local_subsystem_moves_to_another_user_with_its_concerned_lists, Node) {
    set(SCP_MSG_ADD_CONC, concern(lss(8), rsp(other_pc)));
    set(SCPX_MSG_MOD_SSR, with_field(lss(8, second_user_id), 3, "02"));
    BOOST_TEST(dequeue_sent() == "");
    BOOST_TEST(arrives(for_local_subsystem) == to_user(delivered, second_user_id));
    BOOST_TEST(receive_scmg(scmg(ssp, 6, peer_pc)) ==
               status_to(second_user_id, 8, "02 02 06 c800 00"));
    BOOST_TEST(give(SCP_MSG_SCMG_REQ, out_of_service, 8) ==
               scmg_to(other_pc, scmg(ssp, 8, own_pc, 2)));
}

BOOST_FIXTURE_TEST_CASE(a_local_subsystem_that_is_out_of_service_stays_so, Node) {
    set(SCP_MSG_SCMG_REQ, out_of_service, 8);
    set(SCPX_MSG_MOD_SSR, lss(8, second_user_id));
    BOOST_TEST(arrives(for_local_subsystem) == scmg_to(peer_pc, scmg(ssp, 8, own_pc)));
    set(SCP_MSG_SCMG_REQ, in_service, 8);
    BOOST_TEST(arrives(for_local_subsystem) == to_user(delivered, second_user_id));
}

BOOST_FIXTURE_TEST_CASE(a_heartbeat_that_is_switched_off_does_not_expire, Node) {
    add_user(9, second_user_id, SSRF_HBT);
    set(SCPX_MSG_MOD_SSR, lss(9, second_user_id));
    tick(1000);
    BOOST_TEST(arrives(udt(0, on_ssn(9), on_ssn(6), "aa")).starts_with("d2d"));
}

BOOST_FIXTURE_TEST_CASE(a_heartbeat_that_is_switched_on_starts_its_timer, Node) {
    set(SCP_MSG_ADD_CONC, concern(lss(8), rsp(other_pc)));
    tick(100);
    set(SCPX_MSG_MOD_SSR, lss(8, user_id, SSRF_HBT));
    BOOST_TEST(tick(299) == "");
    BOOST_TEST(tick() == scmg_to(other_pc, scmg(ssp, 8, own_pc)));
}

BOOST_FIXTURE_TEST_CASE(a_prohibited_remote_subsystem_stays_so_and_is_still_tested, Node) {
    receive_scmg(scmg(ssp, 6, peer_pc));
    tick(100);
    set(SCPX_MSG_MOD_SSR, rss(peer_pc, 6, SSRF_RSS_AVAIL));
    BOOST_TEST(!reaches_remote_subsystem());
    BOOST_TEST(tick(200) == scmg_to(peer_pc, scmg(sst, 6, peer_pc)));
    BOOST_TEST(receive_scmg(scmg(ssa, 6, peer_pc)) == status_to(user_id, 8, "02 01 06 c800 00"));
    BOOST_TEST(reaches_remote_subsystem());
}

BOOST_FIXTURE_TEST_CASE(a_remote_subsystem_follows_its_new_flags, Node) {
    for (const unsigned flags : {SSRF_RSS_AVAIL, 0}) {
        set(SCPX_MSG_MOD_SSR, rss(peer_pc, 6, flags));
        pause(peer_pc);
        resume(peer_pc);
        BOOST_TEST(reaches_remote_subsystem() == (flags == SSRF_RSS_AVAIL));
    }
}

BOOST_FIXTURE_TEST_CASE(a_subsystem_that_is_not_configured_is_not_created, Node) {
    for (const Hex& area : {lss(9), rss(peer_pc, 7)}) {
        BOOST_TEST(status_of(SCPX_MSG_MOD_SSR, area) == SCPE_BAD_PARAM);
        BOOST_TEST(status_of(SCP_MSG_CNF_SSR, area) == 0);
    }
}

BOOST_AUTO_TEST_SUITE_END()
