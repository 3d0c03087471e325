// sccpctl against two running nodes.
#include "gct_ext.h"
#include "test/support/environment.hpp"
#include "test/support/test_module.hpp"
#include "test/support/tshark.hpp"
#include "test/system/nodes.hpp"

#include <boost/test/unit_test.hpp>

#include <csignal>
#include <set>
#include <sstream>

BOOST_AUTO_TEST_SUITE(sccpctl)

using namespace test;

BOOST_FIXTURE_TEST_CASE(status_shows_signalling_points_subsystems_connections_and_pools, Nodes) {
    expect_output("status", 0, "300  prohibited  0");
    post(user_id, sccp_id, SCP_MSG_TX_REQ, connect_request(on_ssn(200, 6)), 7);
    next(second_user_id);
    const auto status = json("status --connections");
    BOOST_TEST(status.get<int>("point_code") == 100);
    BOOST_TEST(status.get<std::string>("local_subsystems..state") == "allowed");
    BOOST_TEST(status.get<int>("connections.local") == 1);
    BOOST_TEST(status.get<int>("connection_list..id") == 7);
    BOOST_TEST(status.get<int>("pools..size") == 1000);
}

BOOST_FIXTURE_TEST_CASE(explain_gives_the_rule_the_candidates_and_the_route_and_counts_nothing,
                        Nodes) {
    const std::string output =
        expect_output("explain 447712", 0, "sent to PC 200, through module 0x22");
    BOOST_TEST(contains(output, "rule 10: [on GT: 4477/+ TT 0 NP 1 NAI 4]"), output);
    BOOST_TEST(contains(output, "primary  300  6    the point is inaccessible"), output);
    BOOST_TEST(contains(output, "backup   200  6    available"), output);
    expect_output("explain ssn=8 source=remote", 0, "delivered to local SSN 8, module 0x1d");
    expect_output("explain 447812", 1, "it wants 7 as digit 4, not 8");
    expect_output("explain 447712 tt=9", 1, "it is for TT 0, not 9");
    expect_output("explain 447712 --file a.txt", 0, "sent to PC 300");
    expect_output("stats", 0, "num_gtt       0 ");
    BOOST_TEST(json("failures").get<int>("total") == 0);
}

BOOST_FIXTURE_TEST_CASE(send_ping_and_failures, Nodes) {
    expect_output("send 447712 from_ssn=8 data=c0ffee", 0, "sent");
    BOOST_TEST(contains(next(second_user_id).parameters, user_data("c0ffee")));
    expect_output("send 33 from_digits=555 --count 300", 1, "no rule matches the digits");
    const auto failures = json("failures --count 256");
    BOOST_TEST(failures.get<int>("total") == 300);
    BOOST_TEST(failures.get<int>("failures..number") == 45);
    BOOST_TEST(failures.get<std::string>("failures..called") == "[on GT: 33 TT 0 NP 1 NAI 4]");
    BOOST_TEST(contains(failures.get<std::string>("failures..calling"), "555"));
    expect_output("ping pc=200 ssn=6 --count 2 --wait 60000", 0, "allowed");
    expect_output("ping pc=200 ssn=9 --wait 1", 1, "none");
    expect_output("ping pc=300 ssn=6", 1, "the point is inaccessible");
    BOOST_TEST(json("stats --watch --count 1 --interval 1").get<double>("counters..per_second") ==
               0);
    expect_output("stats --reset", 0, "rtf_tval      300 ");
    expect_output("stats", 0, "rtf_tval      0 ");
}

BOOST_FIXTURE_TEST_CASE(configuration_items_are_added_changed_and_removed_by_name, Nodes) {
    expect_output("add point pc=0-50-0", 0, "RSP 400");
    expect_output("add point pc=400", 1, "it exists already");
    expect_output("change point pc=400 module_id=0x2d", 0, "changed");
    expect_output("add rule digits=33/+ to_pc=400 to_digits=0/-", 0, "mask R/K");
    post(user_id, sccp_id, SCP_MSG_TX_REQ, unitdata_request(on_gt("33123"), on_ssn(100, 8), "01"));
    BOOST_TEST(next(second_user_id).parameters ==
               label(400, 100) + udt(0, on_gt("0123"), on_ssn(100, 8), "01"));
    expect_output("add rule digits=44771+ to_pc=400", 0,
                  "it can never match unless it has a lower id= than rule 10");
    expect_output("change rule digits=44771+ id=5 to_pc=400", 0, "rule 5");
    expect_output("explain 447712", 0, "sent to PC 400");
    expect_output("add rule digits=9 id=5 to_pc=400", 1, "that id is taken");
    expect_output("add rule digits=9/+ to_pc=400 backup_pc=200 backup_digits=0/-", 2,
                  "the same sections");
    expect_output("change point pc=400 module_id=0x7e", 0, "changed");
    expect_output("explain 447712", 1, "module 0x7e has no queue");
    expect_output("add table id=1 points=300,200", 0, "table 1");
    expect_output("change rule digits=4477+ to_table=1", 0, "shared by table 1");
    expect_output("explain 44772", 0, "primary, table 1  200");
    expect_output("remove table id=1", 1, "still needs it");
    expect_output("add remote pc=400 ssn=6", 0, "RSS 400 6");
    expect_output("add local ssn=9 module_id=0x2d in_service=1", 0, "LSS 9");
    expect_output("add concern pc=400 ssn=6 notify_ssn=9", 0, "concern of LSS 9 with RSS 400 6");
    expect_output("dump", 0, "LSS 9 0x2d 0x0 SCCP in_service=1");
    for (const char* thing :
         {"concern pc=400 ssn=6 notify_ssn=9", "local ssn=9", "remote pc=400 ssn=6", "rule id=5",
          "rule digits=33+", "point pc=400"})
        expect_output(std::string{"remove "} + thing, 0, "removed");
    expect_output("apply a.txt --dry-run", 1, "remove  load-share table 1");
    expect_output("apply a.txt", 0, "change  rule 10");
    scratch.write("both.txt",
                  expect_output("dump --sccp 0x33 --sccp 0x34", 0, "SCCP_NC_CONFIG NC1 200"));
    expect_output("apply both.txt --dry-run", 0, "none");
    expect_output("apply a.txt --dry-run", 0, "none");
}

BOOST_FIXTURE_TEST_CASE(apply_drops_nothing_under_traffic, Nodes) {
    scratch.write("c.txt",
                  "SCCP_CONFIG 100 8 " + option_word(SCPF_XMPRIM) +
                      "\nSCCP_LSS 8 0x1d 0x10\nSCCP_RSP 200 0x40\nSCCP_GTT_ADDRESS 1 "
                      "0x43 200 6\nSCCP_GTT_PATTERN 1 0x10 0 0 0x001104 44+\nSCCP_GTT 1 K 1\n");
    scratch.write("d.txt",
                  "SCCP_CONFIG 100 8 " + option_word(SCPF_XMPRIM) +
                      "\nSCCP_LSS 8 0x1d 0\nSCCP_RSP 200 0\nSCCP_GTT_ADDRESS 1 "
                      "0x43 200 6\nSCCP_GTT_PATTERN 7 0x10 0 0 0x001104 447+\nSCCP_GTT 7 K 1\n");
    Process changes{[&] {
        int status = 0;
        for (int round = 0; round < 10; ++round)
            status |= test::run(ctl(round % 2 == 0 ? "apply c.txt" : "apply d.txt")).status;
        post(user_id, user_id, 1);
        return status;
    }};
    while (!gct::Message::grab(sccp::ModuleId{user_id})) {
        post(user_id, sccp_id, SCP_MSG_TX_REQ,
             unitdata_request(on_gt("447712"), on_ssn(8), "01", return_option));
        next(second_user_id);
    }
    BOOST_TEST(changes.wait() == 0);
    BOOST_TEST(json("failures").get<int>("total") == 0);
}

BOOST_FIXTURE_TEST_CASE(captures_open_in_wireshark, Nodes) {
    Process capture{ctl("capture node.pcap --count 3")};
    capture.await("capturing");
    expect_output("send 447712 from_ssn=8", 0, "sent");
    expect_output("ping pc=200 ssn=6 --wait 60000", 0, "allowed");
    BOOST_TEST(capture.wait() == 0);
    const auto packets =
        tshark_read(scratch.path / "node.pcap", {"mtp3.dpc", "sccpmg.message_type"},
                    {"--disable-protocol", "tcap"});
    BOOST_TEST(packets == (std::vector<std::string>{"dpc=200 ", "dpc=200 message_type=0x03 ",
                                                    "dpc=100 message_type=0x01 "}),
               boost::test_tools::per_element());
}

BOOST_FIXTURE_TEST_CASE(a_tool_that_is_killed_leaves_no_id_and_no_buffer_behind, Nodes) {
    Process capture{ctl("capture node.pcap")};
    capture.await("capturing");
    capture.signal(SIGSTOP);
    capture.await_stop();
    expect_output("send pc=200 ssn=77 from_ssn=8 --count 2000", 0, "sent");
    capture.signal(SIGKILL);
    await_full_pools();
    std::set<int> ids;
    await_state("eight spare ids", [&] {
        if (const int id = GCTX_borrow_module(); id >= 0) ids.insert(id);
        return ids.size() == 8;
    });
    expect_output("status", 3, "every spare module id is in use");
    expect_output("status -m0xcf", 0, "point_code");
    BOOST_TEST(GCTX_return_module(0xf3) == 0);
    BOOST_TEST(GCTX_return_module(0xf3) == -1);
    expect_output("status", 0, "point_code");
}

boost::test_tools::assertion_result has_promtool(boost::unit_test::test_unit_id /*test*/) {
    return std::filesystem::exists(build_folder() / "test/promtool");
}

BOOST_FIXTURE_TEST_CASE(promtool_accepts_the_metrics_printed_and_served, Nodes,
                        *boost::unit_test::precondition(has_promtool)) {
    const auto accepted = [&](const std::string& text) {
        const Result result =
            test::run({{"/bin/sh", "-c",
                        (build_folder() / "test/promtool").string() + " check metrics <" +
                            scratch.write("metrics", text)}});
        BOOST_TEST(result.status == 0, result.output);
    };
    accepted(expect_output("metrics --sccp 0x33 --sccp 0x34", 0,
                           "sccp_point_allowed{module=\"0x33\",pc=\"300\"} 0\n"));
    Process server{ctl("metrics --listen 0")};
    server.await("on 127.0.0.1 port ");
    server.await("\n");
    const std::string socket = "/dev/tcp/127.0.0.1/" + words_of(server.output).back();
    // One client sends nothing, and another sends too much.
    const Result page =
        test::run({{"/bin/bash", "-c",
                    "exec 4<>" + socket + "; (head -c 99999 /dev/zero >" + socket +
                        ") 2>/dev/null; exec 3<>" + socket +
                        R"(; printf 'GET /metrics HTTP/1.0\r\n\r\n' >&3; cat <&3)"}});
    BOOST_TEST_REQUIRE(contains(page.output, "sccp_up{module=\"0x33\"} 1\n"), page.output);
    accepted(page.output.substr(page.output.find("\r\n\r\n") + 4));
    server.signal(SIGTERM);
    BOOST_TEST(server.wait() == 0);
}

BOOST_FIXTURE_TEST_CASE(mistakes_have_their_own_exit_status_and_control_characters_are_escaped,
                        Nodes) {
    expect_output("statsu", 2, "did you mean stat");
    expect_output("explain 44 sssn=6", 2, "did you mean ssn?");
    expect_output("add rule digits=44", 2, "to_pc= or to_table= is missing");
    expect_output("status --sccp 0x44", 3, "no LOCAL or REDIRECT line");
    expect_output("status --sccp 0x2d --timeout 1", 3, "did not answer within 1 s");
    scratch.write("\x1b[2J\"\xff", "SCCP_\x1b[2J\n");
    const std::string output = expect_output("apply \x1b[2J\"\xff", 2, "unknown command");
    BOOST_TEST(!contains(output, "\x1b"));
    BOOST_TEST(json("apply \x1b[2J\"\xff", 2).get<std::string>("error") ==
               R"('\x1b[2J"\xff' has errors)");
}

BOOST_FIXTURE_TEST_CASE(decode_and_completion_need_no_system, Environment) {
    const Hex message = udts(1, on_gt("4477", 6), on_ssn(8), "1b5b324a");
    Result result = run({"sccpctl", "decode", label(200, 100, 5) + message});
    BOOST_TEST(result.status == 0);
    BOOST_TEST(contains(result.output, "PC 100 > 200 SLS 5: UDTS cause 1 ("), result.output);
    BOOST_TEST(contains(result.output,
                        "to [on GT: 4477 TT 0 NP 1 NAI 4 SSN 6] from [on SSN: SSN 8], 4 octets"));
    result = run({"sccpctl", "decode", "--as", "sccp", message.substr(0, 20)});
    BOOST_TEST((result.status == 1 && contains(result.output, "syntax error")));
    BOOST_TEST(run({"sccpctl", "status"}).status == 3);

    const std::string complete = "eval \"$($0 completion)\"; COMP_WORDS=(\"$0\" \"$@\"); "
                                 "COMP_CWORD=$#; _sccpctl; echo \"${COMPREPLY[@]}\"";
    BOOST_TEST(test::run({{"/bin/bash", "-c", complete, program("sccpctl"), "sta"}}).output ==
               "status stats\n");
    BOOST_TEST(
        test::run({{"/bin/bash", "-c", complete, program("sccpctl"), "add", "to_p"}}).output ==
        "to_pc=\n");
}

BOOST_FIXTURE_TEST_CASE(s7_log_decodes_traces_and_writes_them_as_pcap, Nodes) {
    expect_output("add point pc=400 module_id=0xcf", 0, "added");
    Process log{command({"s7_log", "-m0xcf", "-p", "-flog.pcap", "--decode=itu", "-o0xaf1d"})};
    expect_output("send pc=400 ssn=6 from_ssn=8", 0, "sent");
    log.await("[SCCP > S7_MGT]\nS7L:I0000 PC 100 > 400 SLS 0: UDT class 0 to [on SSN: SSN 6]");
    const Hex primitive = notice_indication(4, on_ssn(8), on_gt("12"), "01");
    post(sccp_id, 0xcf, MGT_MSG_TRACE_EV,
         "331d000087420000" + zeros(8) + be(size_of(primitive), 2) + primitive);
    log.await("N-NOTICE indication return_cause=4 (unequipped user) called=[on SSN: SSN 8] "
              "calling=[on GT: 12 ");
    BOOST_TEST(tshark_read(scratch.path / "log.pcap", {"mtp3.dpc"},
                           {"--disable-protocol", "tcap"}) == std::vector<std::string>{"dpc=400 "});
}

BOOST_AUTO_TEST_SUITE_END()
