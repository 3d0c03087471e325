// Readers that stop, senders that flood, and an sccp that is killed.
#include "gct_ext.h"
#include "test/support/environment.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <csignal>

BOOST_AUTO_TEST_SUITE(overload)

using namespace test;

struct Node : Environment {
    explicit Node(const std::string& after_sccp = "") {
        scratch.write(
            "config.txt",
            "SCCP_CONFIG 100 8 0x0180 num_uc=16\nSCCP_RSP 200 0\nSCCP_LSS 8 0x1d 0\nSCCP_LSS 9 "
            "0x2d 0\nSCCP_LSS 10 0x2d 0\nSCCP_RSS 200 6 0\nSCCP_TIMER t_stat_info 1\n");
        start(locals({0, sccp_id, mtp_id, user_id, second_user_id, asker_id, 0xcf, 0xef}) +
                  "NUM_MSGS 200\nFORK_PROCESS tim\nFORK_PROCESS tick\nFORK_PROCESS s7_log "
                  "-q\nFORK_PROCESS sccp\n" +
                  after_sccp,
              {"-d"});
        BOOST_TEST_REQUIRE(run({"s7_mgt"}).status == 0);
        for (const unsigned ssn : {8, 9})
            ask(SCP_MSG_SCMG_REQ, in_service, ssn);
    }

    /// From the network, and only once SCCP has dealt with it.
    static void arrives(const Hex& message, unsigned priority = 2) {
        ask(API_MSG_RX_IND, label(100, 200, 0, 0x83 | priority << 4U) + message);
    }
    static Hex for_user(unsigned ssn, unsigned handling = 0) {
        return udt(handling, on_ssn(ssn), on_ssn(6), "01");
    }
    static unsigned shed() {
        return std::stoul(ask(SCPX_MSG_R_LOSSES, zeros(16)).parameters.substr(24), nullptr, 16);
    }
    static void drain(unsigned module) {
        while (gct::Message::grab(sccp::ModuleId(module))) {
        }
    }
};

BOOST_FIXTURE_TEST_CASE(a_user_that_stops_reading_loses_its_own_traffic_by_priority_and_recovers,
                        Node) {
    for (int i = 0; i < 1000; ++i)
        arrives(for_user(8));
    const int kept = GCT_pending_msgs(user_id);
    BOOST_TEST((kept >= 80 && kept <= 100), kept);
    BOOST_TEST(shed() == 1000U - kept);
    BOOST_TEST(contains(run({"sccpctl", "explain", "ssn=8"}).output, "its traffic is being shed"));
    gctload->await("shed for a module that is behind");

    arrives(for_user(9), 0);
    BOOST_TEST(next(second_user_id).type == SCP_MSG_RX_IND);
    arrives(for_user(8, 0x80), 0);
    BOOST_TEST(next(mtp_id).parameters.substr(10, 4) == "0a02"); // subsystem congestion
    arrives(for_user(8), 3);
    BOOST_TEST(GCT_pending_msgs(user_id) == kept + 1);

    drain(user_id);
    arrives(for_user(8), 0);
    BOOST_TEST(GCT_pending_msgs(user_id) == 1);
    drain(user_id);
    await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(a_connection_whose_user_stops_reading_is_released, Node) {
    post(user_id, sccp_id, SCP_MSG_TX_REQ, connect_request(on_ssn(200, 6)), 1);
    next(mtp_id);
    arrives(cc(0x100000, 7));
    for (int i = 0; i < 300; ++i)
        arrives(dt1(0x100000, "01"));
    BOOST_TEST(next(mtp_id).parameters.substr(10) == rlsd(7, 0x100000, 1));
}

BOOST_FIXTURE_TEST_CASE(an_mtp_that_stops_reading_still_gets_management_messages, Node) {
    for (int i = 0; i < 500; ++i)
        ask(SCP_MSG_TX_REQ, unitdata_request(on_ssn(200, 7), on_ssn(8), "01"));
    const int kept = GCT_pending_msgs(mtp_id);
    arrives(udt(0, on_ssn(1), on_ssn(1), scmg(sst, 8, 100)));
    BOOST_TEST(GCT_pending_msgs(mtp_id) == kept + 1);
    BOOST_TEST(shed() == 500U - kept);
}

BOOST_FIXTURE_TEST_CASE(a_flood_stops_neither_other_senders_nor_the_timers, Node) {
    const Process flood{[] {
        const Octets request = octets(unitdata_request(on_ssn(200, 7), on_ssn(8), "01"));
        for (;;) {
            if (gct::Message message =
                    gct::Message::allocate(SCP_MSG_TX_REQ, sccp::ModuleId{user_id},
                                           sccp::ModuleId{sccp_id}, request.size())) {
                std::ranges::copy(request, message.parameters().begin());
                message.send();
            }
        }
        return 0;
    }};
    const auto await_test = [] {
        for (const Hex test = scmg(sst, 6, 200); !next(mtp_id).parameters.ends_with(test);) {
        }
    };
    post(asker_id, sccp_id, API_MSG_RX_IND,
         label(100, 200, 0, 0xa3) + udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 6, 200)));
    for (int round = 0; round < 10; ++round) {
        await_test();
        // With no second try.
        const Octets msu = octets(label(100, 200, 0, 0xa3) + for_user(9));
        gct::Message message = gct::Message::allocate(API_MSG_RX_IND, sccp::ModuleId{mtp_id},
                                                      sccp::ModuleId{sccp_id}, msu.size());
        BOOST_TEST_REQUIRE(static_cast<bool>(message));
        std::ranges::copy(msu, message.parameters().begin());
        message.send();
        await_test();
        BOOST_TEST(next(second_user_id).type == SCP_MSG_RX_IND);
    }
    BOOST_TEST(figure("Out of MSG count") > 0U);
}

BOOST_AUTO_TEST_CASE(a_killed_sccp_is_restarted_and_configured_with_its_users_as_they_were) {
    Node node{"RESTART s7_mgt\n"};
    Process& gctload = *node.gctload;
    for (int round = 0; round < 2; ++round) {
        const std::string lead = "started sccp as process ";
        kill(std::stoi(gctload.output.substr(gctload.output.rfind(lead) + lead.size())), SIGKILL);
        gctload.await("restarted sccp as process ");
        gctload.await("\n");
        await_state("the subsystem", [&] {
            return node.run({"sccpctl", "explain", "ssn=9"}).status == 0;
        });
        Node::arrives(Node::for_user(9));
        BOOST_TEST(next(second_user_id).type == SCP_MSG_RX_IND);
        BOOST_TEST(contains(node.run({"sccpctl", "explain", "ssn=10"}).output,
                            "the local subsystem is not"));
    }
}

BOOST_FIXTURE_TEST_CASE(after_a_restart_s7_mgt_passes_over_the_contexts_that_still_run, Node) {
    scratch.write("two.txt", read_text(scratch.path / "config.txt") +
                                 "SCCP_NC_CONFIG NC1 5 8 0 module=0x2d\n");
    const Process second{command({"sccp", "-m0x2d"})};
    Command load = command({"s7_mgt", "-ktwo.txt"});
    BOOST_TEST(test::run(load).status == 1);
    load.environment.emplace_back("GCT_RESTARTED=1");
    BOOST_TEST(test::run(load).status == 0);
    BOOST_TEST(run({"sccpctl", "status", "--sccp", "0x2d"}).status == 0);
}

BOOST_FIXTURE_TEST_CASE(only_a_task_that_fails_is_restarted, Environment) {
    start(locals({0}) + "FORK_PROCESS /bin/true\nRESTART\nFORK_PROCESS /bin/false\nRESTART\n");
    for (int i = 0; i < 7; ++i)
        gctload->await("restarted false");
    BOOST_TEST(!contains(gctload->output, "restarted true"));
    scratch.write("bad.txt", "LOCAL 0\nRESTART\n");
    BOOST_TEST(contains(run({"gctload", "--check", "-cbad.txt"}).output,
                        "bad.txt:2: error: RESTART: it must follow a FORK_PROCESS"));
}

BOOST_AUTO_TEST_SUITE_END()
