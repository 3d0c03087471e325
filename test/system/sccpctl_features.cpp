// sccpctl on what DSI does not have.
#include "test/support/configured_module.hpp"
#include "test/system/nodes.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(sccpctl_features)

using namespace test;

BOOST_FIXTURE_TEST_CASE(options_are_set_shown_and_unset, Nodes) {
    expect_output("add network 1 variant=ansi pc=9-1-1 mtp_id=0x82", 0, "network 1");
    expect_output("add point pc=1:9-1-2", 0, "RSP 1:590082");
    expect_output("change options congestion_control=1 isni=1", 0, "options");
    expect_output("change options isni= sccp_status=1", 0, "options");
    expect_output("add point_options pc=1:9-1-2 messages=udt", 0, "point_options 1:590082");
    post(mtp_id, sccp_id, MTP_MSG_STATUS, be(peer_pc, 4) + "00000001", 0,
         MTPSTATUS_USER_UNAVAILABLE);
    const auto status = json("status");
    BOOST_TEST(status.get_child("options").front().second.get<std::string>("options") ==
               "congestion_control=1 sccp_status=1");
    BOOST_TEST(status.get_child("restricted_points").front().second.get<std::string>("sccp") ==
               "unequipped");
    expect_output("alarms", 0, "major     SCCP at PC 200 is unequipped");
    expect_output("remove network 1", 1, "nothing was changed");
    expect_output("remove point pc=1:9-1-2", 0, "RSP");
    expect_output("remove network 1", 0, "network 1");
    BOOST_TEST(!contains(
        expect_output("dump", 0, "SCCP_OPTIONS congestion_control=1 sccp_status=1\n"), "1:590082"));
}

BOOST_FIXTURE_TEST_CASE(rules_are_imported_explained_counted_and_exported, Nodes) {
    expect_output("add table id=1 points=300,200 rank=1,2 mode=replacement", 0, "table 1");
    scratch.write("r.csv",
                  "digits;to_table;to_ssn;from_digits;action\r\n33+;1;6;;\r\n33+;;;666;refuse\r\n");
    expect_output("import r.csv --dry-run", 1, "add");
    expect_output("import r.csv", 0, "applied");
    expect_output("import r.csv --dry-run", 0, "applied");
    expect_output("explain 3361", 0, "table 1, rank 2, weight 1  200  6    available");
    expect_output("explain 3361 from_digits=6661", 1, "a rule refuses it");
    expect_output("send 3361 from_ssn=8 --count 3", 0, "sent");
    BOOST_TEST(json("stats --by rule").get_child("rules").back().second.get<int>("hits") == 0);
    expect_output("stats --by rule --json", 0, R"("hits":3)");
    expect_output("stats --by point --json --reset", 0, R"({"pc":200,"sent":3,)");
    expect_output("stats --by point --json", 0, R"({"pc":200,"sent":0,)");
    expect_output("stats --by subsystem --json", 0, R"({"ssn":8,"sent":3,)");
    expect_output("stats --by cause", 0, "the hop counter ran out");
    expect_output("metrics", 0,
                  R"(sccp_messages_sent_total{module="0x33",network="0",type="UDT"} 3)");

    scratch.write("all.csv", expect_output("export", 0, "id,match,digits,"));
    expect_output("import all.csv --replace --dry-run", 0, "applied");
    expect_output("remove rule digits=33+ from_digits=666", 0, "removed");
    expect_output("import r.csv --replace", 0, "remove  rule 10");
    scratch.write("bad.csv", "digits,to_pc\n1,200\n1,300\n");
    expect_output("import bad.csv", 2, "lines 2 and 3");
}

BOOST_FIXTURE_TEST_CASE(a_failed_write_names_what_was_being_written, Nodes) {
    const auto to_full_disk = [&](const std::string& verb) {
        Command shell = ctl(verb);
        shell.arguments = {"/bin/sh", "-c", "\"$0\" " + verb + " >/dev/full", shell.arguments[0]};
        const Result result = test::run(shell);
        BOOST_TEST(result.status == 1);
        return result.output;
    };
    BOOST_TEST(to_full_disk("export") ==
               "sccpctl: cannot write the rules: No space left on device\n");
    BOOST_TEST(to_full_disk("dump") == "sccpctl: cannot write the dump: No space left on device\n");
}

BOOST_FIXTURE_TEST_CASE(a_syntax_error_is_listed_once_with_its_reason_and_opc, Nodes) {
    post(mtp_id, sccp_id, API_MSG_RX_IND,
         label(own_pc, peer_pc) + hex("09 00 030509 024208 024206 01aa"));
    const std::string cause =
        "syntax error: a pointer leads outside the message's parameters (from PC 200)";
    const std::string text = expect_output("failures", 0, cause);
    BOOST_TEST(text.find(cause) == text.rfind(cause));
    BOOST_TEST(contains(text, "UDT"));
    BOOST_TEST(json("failures").get<int>("total") == 1);

    post(mtp_id, sccp_id, API_MSG_RX_IND, label(own_pc, other_pc) + "77");
    expect_output("failures", 0, "syntax error: the message type is unknown (from PC 300)");
    post(mtp_id, sccp_id, API_MSG_RX_IND, "8364");
    BOOST_TEST(!contains(expect_output("failures", 0, "the routing label is cut short"), "PC 0"));
}

BOOST_AUTO_TEST_SUITE_END()
