// Readers that pause or stop, senders that flood, and work that touches every connection at once.
#include "gct_ext.h"
#include "test/support/shared.hpp"
#include "test/support/sysv_environment.hpp"
#include "test/system/lone_node.hpp"

#include <cstring>
#include <set>
#include <thread>

BOOST_AUTO_TEST_SUITE(overload)

using namespace test;

unsigned shed() {
    return std::stoul(ask(SCPX_MSG_R_LOSSES, zeros(16)).parameters.substr(24), nullptr, 16);
}

/// Sends once, with no retry.
bool try_to_send(const Octets& request) {
    gct::Message message = gct::Message::allocate(SCP_MSG_TX_REQ, sccp::ModuleId{user_id},
                                                  sccp::ModuleId{sccp_id}, request.size());
    if (!message) return false;
    std::ranges::copy(request, message.parameters().begin());
    return message.send();
}

Hex to_peer_user(const Hex& data) {
    return unitdata_request(on_ssn(200, 7), on_ssn(8), data);
}

BOOST_AUTO_TEST_CASE(a_user_that_pauses_loses_no_unitdata_and_starves_nobody) {
    for (const auto& [pool, count] : {std::pair{200U, 150U}, {5000U, 4000U}, {200U, 4000U}}) {
        const LoneNode node{"", pool};
        for (unsigned i = 0; i < count; ++i)
            node.arrives(node.for_user(8, be(i, 2)));
        BOOST_TEST(GCT_pending_msgs(user_id) < static_cast<int>(pool * 6 / 10));
        node.arrives(node.for_user(9), 0);
        BOOST_TEST(next(second_user_id).type == SCP_MSG_RX_IND);
        for (unsigned i = 0; i < count; ++i)
            BOOST_TEST_REQUIRE(next(user_id).parameters.ends_with(user_data(be(i, 2)) + "00"));
        BOOST_TEST(shed() == 0U);
        node.await_full_pools();
    }
}

BOOST_AUTO_TEST_CASE(a_full_backlog_sheds_by_priority_reports_the_loss_and_recovers) {
    LoneNode node{"SCCP_OPTIONS backlog=400\n"};
    for (int i = 0; i < 1000; ++i)
        node.arrives(node.for_user(8));
    const unsigned queued = GCT_pending_msgs(user_id);
    BOOST_TEST(shed() == 1000U - 300 - queued); // priority 2 has three quarters of the limit
    BOOST_TEST(
        contains(node.run({"sccpctl", "explain", "ssn=8"}).output, "its traffic is being shed"));
    BOOST_TEST(
        contains(
            node.status(),
            R"("backlog":{"limit":400,"messages":300,"owed_ends":0,"owed_states":0},"backlog_by_module":[{"module":"0x1d","messages":300,)"),
        node.status());
    BOOST_TEST(contains(node.run({"sccpctl", "metrics"}).output,
                        "sccp_backlog_messages{module=\"0x33\"} 300\n"));
    node.gctload->await("shed for a module that is behind");

    node.arrives(node.for_user(8, "01", 0x80), 0);
    BOOST_TEST(node.next_to_peer().starts_with("0a02")); // subsystem congestion
    node.arrives(node.for_user(8, "03"), 3);
    for (unsigned i = 0; i < queued + 300; ++i)
        next(user_id);
    node.arrives(node.for_user(8, "00"), 0);
    for (const char* data : {"03", "00"})
        BOOST_TEST(next(user_id).parameters.ends_with(user_data(data) + "00"));
    node.await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(an_mtp_that_pauses_gets_every_part_of_every_nsdu, LoneNode) {
    connect(1);
    for (unsigned i = 0; i < 150; ++i)
        ask(SCP_MSG_TX_REQ, data_request(be(i) + zeros(299)), 1);
    for (unsigned i = 0; i < 150; ++i) {
        BOOST_TEST_REQUIRE(next_to_peer() == dt1(1, be(i) + zeros(254), true));
        BOOST_TEST_REQUIRE(next_to_peer() == dt1(1, zeros(45)));
    }
}

BOOST_FIXTURE_TEST_CASE(a_user_that_pauses_loses_no_connection, LoneNode) {
    std::vector<unsigned> references;
    for (unsigned id = 0; id < 150; ++id)
        references.push_back(connect(id));
    for (const unsigned reference : references)
        arrives(dt1(reference, "01"));
    for (unsigned id = 0; id < 150; ++id)
        BOOST_TEST_REQUIRE(next(user_id).line() == to_user(data_indication("01"), user_id, id));
    BOOST_TEST(GCT_pending_msgs(mtp_id) == 0);
}

BOOST_AUTO_TEST_CASE(a_connection_whose_user_stops_reading_is_released_at_both_ends) {
    const LoneNode node{"SCCP_OPTIONS backlog=16\n"};
    const unsigned reference = node.connect(1);
    for (unsigned i = 0; i < 200; ++i)
        node.arrives(dt1(reference, be(i)));
    BOOST_TEST(node.next_to_peer() == rlsd(1, reference, 1));
    BOOST_TEST(contains(node.run({"sccpctl", "metrics"}).output,
                        "sccp_owed_connection_ends{module=\"0x33\"} 1\n"));
    const unsigned kept = GCT_pending_msgs(user_id) + 16;
    for (unsigned i = 0; i < kept; ++i)
        BOOST_TEST_REQUIRE(next(user_id).parameters == data_indication(be(i)));
    BOOST_TEST(next(user_id).parameters == disconnect_indication(by_provider, 1));
}

BOOST_FIXTURE_TEST_CASE(each_connection_of_a_user_that_leaves_service_is_released, LoneNode) {
    std::set<Hex> releases;
    for (unsigned id = 0; id < 1000; ++id)
        releases.insert(rlsd(id, connect(id), 8));
    ask(SCP_MSG_SCMG_REQ, out_of_service, 8);
    while (!releases.empty())
        BOOST_TEST_REQUIRE(releases.erase(next_to_peer()) == 1U);
}

BOOST_AUTO_TEST_CASE(an_mtp_whose_backlog_is_full_still_gets_management_messages) {
    const LoneNode node{"SCCP_OPTIONS backlog=100\n"};
    for (int i = 0; i < 500; ++i)
        ask(SCP_MSG_TX_REQ, to_peer_user("01"));
    node.arrives(udt(0, on_ssn(1), on_ssn(1), scmg(sst, 8, 100)));
    for (unsigned kept = 500 - shed(); kept != 0; --kept)
        next(mtp_id);
    BOOST_TEST(node.next_to_peer().ends_with(scmg(ssa, 8, 100)));
}

BOOST_FIXTURE_TEST_CASE(every_message_that_gct_send_accepts_while_sccp_is_stopped_is_sent,
                        LoneNode) {
    kill(task("sccp"), SIGSTOP);
    std::atomic<unsigned> accepted = 0;
    {
        std::vector<std::jthread> senders;
        for (int i = 0; i < 16; ++i)
            senders.emplace_back([&, request = octets(to_peer_user("01"))] {
                for (int tries = 0; tries < 100; ++tries)
                    accepted += try_to_send(request) ? 1 : 0;
            });
    }
    kill(task("sccp"), SIGCONT);
    BOOST_TEST(accepted > 175U, "no part of the pool is kept from the senders");
    for (unsigned i = 0; i < accepted; ++i)
        next(mtp_id);
    await_full_pools();
}

BOOST_AUTO_TEST_CASE(a_flood_keeps_its_order_and_stops_neither_other_senders_nor_the_timers) {
    const LoneNode node{"SCCP_TIMER t_stat_info 1\nSCCP_OPTIONS backlog=1000000\n"};
    node.arrives(udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 6, 200)));
    const Process flood{[] {
        Octets request = octets(to_peer_user(zeros(4)));
        for (std::uint32_t number = 0; number < UINT32_MAX; number += try_to_send(request) ? 1 : 0)
            std::memcpy(&request[request.size() - 1 - sizeof number], &number, sizeof number);
        return 0;
    }};
    std::uint32_t expected = 0;
    bool in_order = true;
    const auto await_sst = [&] {
        const Octets test = octets(scmg(sst, 6, 200));
        for (gct::Message message; (message = gct::Mailbox{sccp::ModuleId{mtp_id}}.receive());) {
            if (std::ranges::equal(message.parameters().last(test.size()), test)) return;
            in_order &= std::memcmp(message.parameters().last(sizeof expected).data(), &expected,
                                    sizeof expected) == 0;
            ++expected;
        }
    };
    for (int round = 0; round < 10; ++round) {
        // From a thread of its own, as the flood leaves no buffer while the MTP is not reading.
        std::atomic<bool> served = false;
        const std::jthread other{[&] {
            post(mtp_id, sccp_id, API_MSG_RX_IND, label(100, 200, 0, 0xa3) + node.for_user(9));
            served = next(second_user_id).type == SCP_MSG_RX_IND;
        }};
        do
            await_sst();
        while (!served);
    }
    BOOST_TEST((in_order && expected > 0U));
}

BOOST_AUTO_TEST_CASE(the_backlog_needs_only_the_classic_calls) {
    const sysv::Environment environment{{0x1d, 0x22, 0x33, 0xcf, 0xef}};
    const Scratch& scratch = environment.scratch;
    scratch.write("config.txt",
                  fmt::format("SCCP_CONFIG 100 8 {} 1\nSCCP_RSP 200 0\nSCCP_LSS 8 0x1d 0\n",
                              option_word(0, SCPXF_SEGMENTATION)));
    const Process sccp{environment.command({"sccp"})};
    BOOST_TEST_REQUIRE(run(environment.command({"s7_mgt"})).status == 0);
    // Each request makes two segments, and in all that is more than the pool holds.
    std::string script;
    for (unsigned i = 0; i < 700; ++i)
        script += "M-tc740-f1d-d33-p" +
                  to_peer_user(be(i, 2) + "aa" + zeros(274) + "bb" + be(i, 2)) + "\n";
    Process sender{environment.command({"s7_play", "-f", scratch.write("script", script)})};
    await_state("the pool is empty", [&] { return environment.free_buffers() == 0; });
    Process mtp{environment.command({"s7_log", "-m0x22"})};
    for (unsigned i = 0; i < 700; ++i) {
        mtp.await(be(140) + be(i, 2) + "aa");
        mtp.await("bb" + be(i, 2) + "1004");
    }
    BOOST_TEST(sender.wait() == 0, sender.output);
}

BOOST_AUTO_TEST_SUITE_END()
