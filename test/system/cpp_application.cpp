// sccp/gct.hpp, against a running sccp.
#include "sccp/gct.hpp"
#include "test/support/configured_module.hpp"
#include "test/support/environment.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(cpp_application)

using namespace test;

namespace app = sccp::app;

BOOST_AUTO_TEST_CASE(an_application_sends_and_reads_primitives_as_values) {
    Environment environment{locals({sccp_id, mtp_id, user_id, 0xcf, 0xef}) + "FORK_PROCESS sccp\n"};
    environment.scratch.write("config.txt", "SCCP_CONFIG 100 8 0\nSCCP_LSS 8 0x1d 0\nSCCP_RSP 200 "
                                            "0\nSCCP_RULE 1 digits=44+ to_pc=200\n");
    BOOST_TEST_REQUIRE(environment.run({"s7_mgt"}).status == 0);

    const app::GctUser user{sccp::ModuleId{user_id}};
    const auto own = app::Party::subsystem(sccp::PointCode{own_pc}, sccp::Ssn{8});
    BOOST_TEST(user.send(app::Status{app::Status::Kind::in_service, sccp::Ssn{8}}));
    BOOST_TEST(user.send(app::Unitdata{app::Party::number("447", sccp::Ssn{6}), own, {0xaa}}));
    BOOST_TEST(next(mtp_id).line() ==
               to_dpc(peer_pc, udt(0, on_gt("447", 6), on_ssn(own_pc, 8), "aa")));

    post(mtp_id, user_id, 0x1234);
    post(mtp_id, sccp_id, API_MSG_RX_IND,
         label(own_pc, peer_pc) + udt(0, on_ssn(own_pc, 8), on_ssn(6), "bb"));
    BOOST_TEST((user.receive() ==
                app::Primitive{app::Unitdata{
                    own, app::Party::subsystem(sccp::PointCode{peer_pc}, sccp::Ssn{6}), {0xbb}}}));
    BOOST_TEST(!(app::GctUser{sccp::ModuleId{user_id}, sccp::wire::itu, sccp::ModuleId{0x77}}.send(
        app::Reset{})));
}

BOOST_AUTO_TEST_SUITE_END()
