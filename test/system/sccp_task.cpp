// The sccp program, with this process as its users and its MTP.
#include "test/support/environment.hpp"
#include "test/support/sysv_environment.hpp"

#include <boost/test/unit_test.hpp>

#include <random>

BOOST_AUTO_TEST_SUITE(sccp_task)

using namespace test;

struct Configured : Environment {
    explicit Configured(const Config& config = {.ext = SCPXF_SEGMENTATION})
        : Environment(
              locals({sccp_id, mtp_id, user_id, requester_id, management_id, maintenance_id}) +
              "NUM_LMSGS 100\nFORK_PROCESS sccp -t -Lp/opt/licences\n") {
        for (const auto& [type, area] : std::vector<std::pair<unsigned, Hex>>{
                 {SCP_MSG_CONFIG, config.area()},
                 {SCP_MSG_CNF_SSR, lss(8)},
                 {SCP_MSG_CNF_SSR, rsp(peer_pc)},
                 {SCP_MSG_GTT_ADD, rule(on_gt("44e"), via(peer_pc, "0044e"), "0e2")}})
            BOOST_TEST_REQUIRE(ask(type, area).status == 0);
        BOOST_TEST_REQUIRE(ask(SCP_MSG_SCMG_REQ, in_service, 8).line() ==
                           (Sent{requester_id, 0x8744, 8, 0, in_service}.line()));
    }

    static void expect_service() {
        post(mtp_id, sccp_id, API_MSG_RX_IND,
             label(own_pc, peer_pc) + udt(0, on_ssn(8), on_ssn(peer_pc, 6), "abcd"));
        BOOST_TEST(next(user_id).line() ==
                   to_user(unitdata_indication(on_ssn(8), on_ssn(peer_pc, 6), "abcd")));
    }
    /// Once sccp has answered, it has sent all that the earlier messages caused.
    static int drain_after_answer(std::initializer_list<unsigned> modules) {
        ask(GEN_MSG_MOD_IDENT, zeros(28));
        int count = 0;
        for (const unsigned module : modules)
            while (gct::Message::grab(sccp::ModuleId(module)))
                ++count;
        return count;
    }
};

BOOST_FIXTURE_TEST_CASE(sccp_sends_and_receives_unitdata_with_no_timer_module, Configured) {
    post(user_id, sccp_id, SCP_MSG_TX_REQ,
         unitdata_request(on_gt("44123", 6), on_ssn(8), "0102", "020105"));
    BOOST_TEST(
        next(mtp_id).line() ==
        to_mtp(label(peer_pc, own_pc, 5) + udt(1, on_gt("0044123", 6), on_ssn(own_pc, 8), "0102")));
    expect_service();
    await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(a_confirmation_has_the_header_and_instance_of_its_request, Configured) {
    // The first answer is longer than its request, and so is a new message.
    for (const auto& [digits, status] : {std::pair{"44123", 0}, {"55", 6}}) {
        gct::Message request = gct::Mailbox{sccp::ModuleId{requester_id}}.allocate(
            SCP_MSG_GTT_TEST, sccp::ModuleId{sccp_id}, octets(parameter(5, on_gt(digits)) + "00"),
            wait_limit);
        request->id = 77;
        request->rsp_req = 0x2000;
        request.set_instance(3);
        gct::send_or_throw(std::move(request));
        const gct::Message answer{GCT_receive(requester_id)};
        BOOST_TEST((answer->type == 0x374c && answer->id == 77 && answer->status == status &&
                    answer.instance() == 3));
        BOOST_TEST((answer->src == sccp_id && answer->dst == requester_id && answer->rsp_req == 0));
        if (status == 0)
            BOOST_TEST(to_hex(answer.parameters()) == parameter(5, via(peer_pc, "0044123")) + "00");
    }
    await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(long_messages_are_segmented_and_reassembled, Configured) {
    post(user_id, sccp_id, SCP_MSG_TX_REQ,
         unitdata_request(on_ssn(peer_pc, 8), on_ssn(8), pattern(3000)));
    for (int i = 0; i < 13; ++i)
        post(mtp_id, sccp_id, API_MSG_RX_IND,
             label(own_pc, peer_pc) + next(mtp_id).parameters.substr(10));
    BOOST_TEST(next(user_id).line() == to_user(unitdata_indication(on_ssn(8), on_ssn(own_pc, 8),
                                                                   pattern(3000), "0b00010f")));
    await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(bad_messages_get_their_events_and_the_next_message_is_served, Configured) {
    post(user_id, sccp_id, SCP_MSG_TX_REQ, "01 05 7f");
    BOOST_TEST(next(management_id).line() == software_event(SCPSWE_FMT_ERR));
    BOOST_TEST(next(management_id).type == MGT_MSG_SEL_TRACE);
    post(mtp_id, sccp_id, API_MSG_RX_IND, label(own_pc, peer_pc) + "09 00 ff ff ff");
    BOOST_TEST(next(maintenance_id).line() == maintenance(SCPEV_STX_ERR));
    BOOST_TEST(next(management_id).status == SCPt_maint_stx);

    std::minstd_rand random{2};
    const std::array<std::pair<unsigned, Hex>, 4> samples{
        {{SCP_MSG_TX_REQ,
          unitdata_request(on_gt("44123", 6), on_ssn(8), pattern(20), return_option)},
         {API_MSG_RX_IND, label(own_pc, peer_pc) + xudt(0x81, 5, on_gt("44123", 6), on_ssn(6),
                                                        pattern(20), segment(0x81, 1))},
         {SCP_MSG_GTT_ADD, rule(on_gt("55e"), via(peer_pc, "1e"), "0e2")},
         {MTP_MSG_STATUS, zeros(8)}}};
    for (int i = 0; i < 4000; ++i) {
        const auto& [type, sample] = samples[i % samples.size()];
        Octets corrupted = octets(sample);
        corrupted[random() % corrupted.size()] = random();
        if (random() % 3 == 0) corrupted.resize(random() % corrupted.size());
        post(user_id, sccp_id, type, to_hex(corrupted));
        if (i % 20 == 19) drain_after_answer({mtp_id, user_id, management_id, maintenance_id});
    }
    expect_service();
    await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(a_flood_of_unroutable_traffic_does_not_drain_the_pool_with_events,
                        Configured) {
    for (int i = 0; i < 5000; ++i) {
        post(mtp_id, sccp_id, API_MSG_RX_IND,
             label(own_pc, peer_pc) + udt(0, on_gt("999", 6), on_ssn(6), "01"));
        if (i % 20 == 19) drain_after_answer({});
    }
    BOOST_TEST(figure("MSGs allocated ") <= 50);
    BOOST_TEST(figure("Out of MSG count") == 0);
    BOOST_TEST(ask(SCP_MSG_R_STATS, zeros(100)).parameters.substr(16, 8) == be(5000, 4));
    expect_service();
    drain_after_answer({management_id, maintenance_id});
    await_full_pools();
}

BOOST_FIXTURE_TEST_CASE(with_the_pool_empty_a_message_is_delivered_in_the_buffer_that_brought_it,
                        Configured) {
    await_full_pools();
    std::vector<gct::Message> held;
    while (gct::Message message =
               gct::Message::allocate(API_MSG_RX_IND, {}, sccp::ModuleId{sccp_id}, 320))
        held.push_back(std::move(message));
    const Octets msu = octets(label(own_pc, peer_pc) + udt(0, on_ssn(8), on_ssn(6), "01"));
    std::ranges::copy(msu, held.back().parameters().begin());
    held.back().shorten(msu.size());
    gct::send_or_throw(std::move(held.back()));
    BOOST_TEST(next(user_id).line() ==
               to_user(unitdata_indication(on_ssn(8), on_ssn(peer_pc, 6), "01")));
    held.clear();
    expect_service();
    BOOST_TEST(ask(SCPX_MSG_R_LOSSES, zeros(12)).parameters == zeros(12));
}

BOOST_AUTO_TEST_CASE(sccp_accepts_a_module_id_and_explains_failures_when_asked) {
    Environment environment{locals({0, 0x34, requester_id})};
    BOOST_TEST(environment.run({"sccp", "-v"}).output.starts_with("sccp 1."));
    BOOST_TEST(environment.run({"sccp", "-m0x134"}).status == 2);
    BOOST_TEST(
        contains(environment.run({"sccp"}).output, "module 0x33: the module has no LOCAL line"));
    next(0);

    Process sccp{environment.command({"sccp", "-m0x34", "-d", "-t"})};
    BOOST_TEST(next(0).line() == (Sent{0, 0x7006, 0, 0, "000000000001"}.line()));
    ask(SCP_MSG_CONFIG, Config{}.area(), 0, 0x34);
    ask(SCP_MSG_TX_REQ, unitdata_request(on_gt("4412", 6), on_ssn(8), "01"), 0, 0x34);
    sccp.await("cannot route UDT class 0 to [on GT: 4412 TT 0 NP 1 NAI 4 SSN 6]");
    environment.stop();
    BOOST_TEST(sccp.wait() == 0, sccp.output);
}

BOOST_AUTO_TEST_CASE(the_same_binaries_run_on_a_system_v_library) {
    const sysv::Environment environment{{0x1d, 0x22, 0x2d, 0x33, 0x34, 0x5d, 0xcf, 0xef}};
    const Scratch& scratch = environment.scratch;
    const auto command = [&](std::vector<std::string> arguments) {
        Command made = environment.command(std::move(arguments));
        made.folder = source_folder() / "cfg/demo";
        return made;
    };
    const Process node_a{command({"sccp"})};
    const Process node_b{command({"sccp", "-m0x34"})};
    const Process network{command({"mtp_loop", "-p100=0x33", "-p200=0x34"})};
    Process client{command({"s7_log", "-m0x1d"})};
    Process server{command({"s7_log", "-m0x2d"})};
    const Process events{command({"s7_log"})};
    for (const char* file : {"-knode_a.txt", "-knode_b.txt"})
        BOOST_TEST(run(command({"s7_mgt", file})).output == "S7_MGT Boot complete\n");

    const Hex own = on_gt("447700900001", 8);
    const std::string script =
        "M-tc740-f1d-d33-p" + unitdata_request(on_gt("447700900123", 6), own, "c0ffee") +
        "\nW-tc740-f5d-d33-r2000-p" +
        unitdata_request(on_gt("447700900999", 6), own, "0bad", return_option);
    BOOST_TEST(run(command({"s7_play", "-f", scratch.write("script", script)})).status == 0);
    server.await("M t8742 i0000 f34 d2d s00 p" +
                 unitdata_indication("53c80006" + e164("447700900123"),
                                     "13640008" + e164("447700900001"), "c0ffee"));
    client.await("M t8742 i0000 f33 d1d s00 p03070101");
    await_state("the pool is full",
                [&] { return environment.free_buffers() == sysv::Segment::buffer_count; });
}

BOOST_AUTO_TEST_CASE(the_c_examples_hold_a_class_2_connection_across_two_tasks) {
    std::string system = read_text("cfg/demo/system.txt");
    system.replace(system.find("unitdata_example"), 8, "connection");
    Environment environment;
    for (const std::string name : {"node_a.txt", "node_b.txt"})
        environment.scratch.write(name, read_text("cfg/demo/" + name));
    environment.start(system);
    const Result client =
        environment.run({"connection_example", "call", "0x1d", "0x33", "2", "200"});
    BOOST_TEST(client.status == 0, client.output);
    for (const char* step : {"CR class 2", "accepting connection 1024", "CC class 2",
                             "100 -> 200  DT1", "200 -> 100  DT1", "RLSD", "RLC"})
        BOOST_CHECK_NO_THROW(environment.gctload->await(step));
    BOOST_TEST(environment.run({"connection_example", "call", "0x1d", "0x33", "0", "201"}).output ==
               "  client   disconnected, for reason 14\n");
}

BOOST_AUTO_TEST_CASE(the_demo_passes_and_leaves_nothing_behind) {
    Process demo{Command{{"cfg/demo/run", build_folder() / "bin"}}};
    BOOST_TEST(demo.wait() == 0, demo.output);
    for (const char* step : {"PC 100 -> 200  UDT", "server   N-UNITDATA", "PC 200 -> 100  UDT",
                             "client   N-UNITDATA arrived", "PC 200 -> 100  UDTS cause 1",
                             "client   N-NOTICE with cause 1", "The demo passed"})
        BOOST_CHECK_NO_THROW(demo.await(step));
    const std::string domain = "demo-" + std::to_string(demo.id());
    BOOST_TEST(contains(demo.output, domain));
    BOOST_TEST(!std::filesystem::exists("/dev/shm/gct." + domain));
    BOOST_TEST(!contains(demo.output, "Sanitizer"));
}

BOOST_AUTO_TEST_SUITE_END()
