// s7_mgt, s7_play, s7_log and mtp_loop as programs.
#include "test/support/environment.hpp"

#include <boost/test/unit_test.hpp>

#include <unistd.h>

BOOST_AUTO_TEST_SUITE(programs)

using namespace test;

struct Bare : Environment {
    Bare()
        : Environment(
              locals({sccp_id, mtp_id, user_id, second_user_id, requester_id, 0x5d, 0xcf, 0xef})) {}
};

const std::string small_config =
    "SCCP_CONFIG 100 8 0x0102 1\nSCCP_SSR 1 RSP 200 0 0\nSCCP_SSR 2 LSS 8 0x1d 0 SCCP\n";

BOOST_FIXTURE_TEST_CASE(s7_mgt_configures_an_sccp_that_starts_after_it, Bare) {
    scratch.write("config.txt", small_config +
                                    "SCCP_GTT_PATTERN 1 0x10 0 0 0x001104 44/+\nSCCP_GTT_ADDRESS 9 "
                                    "0x11 200 0 0x001104 0-/-\nSCCP_GTT 1 R-/K 9\n");
    Process s7_mgt{command({"s7_mgt", "-d", "-i0x2d", "-fmgt.log"})};
    s7_mgt.await("S7_MGT Tx: M-I0000-t7740-i0000-fcf-d33-s00-r8000-p0183010200");
    const Process sccp{command({"sccp"})};
    BOOST_TEST(s7_mgt.wait() == 0);
    BOOST_TEST(s7_mgt.output.ends_with("S7_MGT Boot complete\n"));
    BOOST_TEST(read_text(scratch.path / "mgt.log") == s7_mgt.output);
    BOOST_TEST(next(second_user_id).line() == (Sent{second_user_id, 0x0f09, 0, 0, ""}.line()));

    BOOST_TEST(ask(SCP_MSG_GTT_TEST, parameter(5, on_gt("44123")) + "00").parameters ==
               parameter(5, via(200, "0123")) + "00");
    post(mtp_id, sccp_id, API_MSG_RX_IND, label(100, 200) + udt(0, on_ssn(8), on_ssn(6), "01"));
    BOOST_TEST(next(user_id).type == SCP_MSG_RX_IND);
}

BOOST_FIXTURE_TEST_CASE(s7_mgt_gives_each_failure_its_cause_and_status, Bare) {
    const auto fails = [&](const std::string& file, unsigned status, const std::string& words) {
        const Result result =
            run({"s7_mgt", "-k" + file, "-i0x2d", status == 4 ? "--timeout=1" : "--timeout=60"});
        BOOST_TEST((result.status == 1 && contains(result.output, words)), result.output);
        BOOST_TEST(next(second_user_id).status == status);
    };
    scratch.write("good.txt", small_config);
    scratch.write("bad.txt", small_config + "SCCP_SSR 3 RSS 200\n");
    fails("none.txt", 1, "cannot read 'none.txt'");
    fails("bad.txt", 2, "bad.txt:4: error: SCCP_SSR: SSN is missing");
    BOOST_TEST(GCT_pending_msgs(sccp_id) == 0);
    fails("good.txt", 4, "good.txt:1: error: module 0x33 did not answer");
    const Process sccp{command({"sccp"})};
    ask(GEN_MSG_MOD_IDENT, zeros(28));
    // The run that gave up has left only its CONFIG, and this one replaces that.
    BOOST_TEST(run({"s7_mgt", "-kgood.txt"}).status == 0);
    fails("good.txt", 3,
          "good.txt:1: error: module 0x33 refused this with status 5 SCPE_BAD_MSG: it is already "
          "configured");
}

BOOST_FIXTURE_TEST_CASE(s7_play_sends_waits_and_delays, Bare) {
    scratch.write(
        "script",
        "#!/opt/DSI/s7_play -f\n\nM-I0007-t1234-i0005-f11-d1d-s02-r8000-e89abcdef-p01Ff * comment\n"
        "D-m0001\nW-t7001-f5d-d1d-r2000\nP-t0042\nM-t0002-d1d\n");
    Process s7_play{command({"s7_play", "-fscript"})};
    const gct::Message first{GCT_receive(user_id)};
    BOOST_TEST(
        (first->type == 0x1234 && first->id == 5 && first->src == 0x11 && first->status == 2));
    BOOST_TEST(
        (first->rsp_req == 0x8000 && first->err_info == 0x89abcdef && first.instance() == 7));
    BOOST_TEST(to_hex(first.parameters()) == "01ff");
    BOOST_TEST(next(user_id).type == 0x7001);
    for (const unsigned type : {0x0042, 0x3001, 0x0041})
        post(user_id, 0x5d, type);
    await_state("s7_play has read the messages", [] { return GCT_pending_msgs(0x5d) == 0; });
    BOOST_TEST(GCT_pending_msgs(user_id) == 0);
    post(user_id, 0x5d, 0x0042);
    BOOST_TEST(next(user_id).type == 2);
    BOOST_TEST(s7_play.wait() == 0);
}

BOOST_FIXTURE_TEST_CASE(s7_play_names_the_line_that_fails, Bare) {
    scratch.write("bad", "M-t0001-d1d\nM-t77400-d1d\n");
    const Result bad = run({"s7_play", "-f", "bad"});
    BOOST_TEST((bad.status == 1 &&
                bad.output == "bad:2: error: -t (type) '77400' is too large for the field\n"),
               bad.output);
    BOOST_TEST(GCT_pending_msgs(user_id) == 0);
    scratch.write("lost", "M-t0001-d99\n");
    BOOST_TEST(
        run({"s7_play", "-flost"}).output.starts_with("lost:1: error: cannot send to module 0x99"));
    scratch.write("silent", "W-t7001-f5d-d2d-r2000\n");
    BOOST_TEST(run({"s7_play", "-fsilent", "--timeout=1"})
                   .output.starts_with("silent:1: error: no message of type 3001"));
}

BOOST_FIXTURE_TEST_CASE(s7_log_prints_and_rotates, Bare) {
    Process s7_log{command({"s7_log", "-n3", "-td", "-s1", "-fs7.log"})};
    s7_log.await("S7_log : mod ID=0xef, options=0xaf0d\n");
    for (unsigned i = 0; i < 100; ++i)
        post(0xd2, 0xef, 0x02ef, "0100", i, 1);
    s7_log.await(" I0000 M t02ef i0063 fd2 def s01 p0100\n");
    std::string last = s7_log.output.substr(s7_log.output.rfind("S7L:"), 28);
    std::ranges::replace_if(
        last, [](char c) { return c >= '0' && c <= '9'; }, '9');
    BOOST_TEST(last == "S9L:9999-99-99 99:99:99.999 ");

    BOOST_TEST(contains(read_text(scratch.path / "s7.log"), "i0063"));
    for (const char* name : {"s7.log", "s7.log.1", "s7.log.2"})
        BOOST_TEST(std::filesystem::file_size(scratch.path / name) <= 1024);
    BOOST_TEST(!std::filesystem::exists(scratch.path / "s7.log.3"));
    BOOST_TEST(run({"s7_log", "-f/nowhere/s7.log"}).status == 1);
}

BOOST_FIXTURE_TEST_CASE(s7_log_goes_on_reading_when_its_console_has_gone, Bare) {
    const Process s7_log{[&] {
        std::array<int, 2> ends{};
        if (pipe(ends.data()) != 0) return 1;
        close(ends[0]);
        dup2(ends[1], STDOUT_FILENO);
        return execl(program("s7_log").c_str(), "s7_log",
                     ("-f" + (scratch.path / "s7.log").string()).c_str(), nullptr);
    }};
    unsigned id = 0;
    await_state("s7_log has logged many messages", [&] {
        post(0, 0xef, 2, "", ++id);
        return contains(read_text(scratch.path / "s7.log"), "i0040");
    });
    await_full_pools();
    BOOST_TEST(figure("MSGs allocated ") == 0);
}

BOOST_FIXTURE_TEST_CASE(mtp_loop_delivers_by_dpc_and_answers_an_unknown_dpc_with_mtp_pause, Bare) {
    const Process loop{command({"mtp_loop", "--variant=ansi", "-p1-2-3=0x1d", "-p1-2-4=0x2d"})};
    const Hex msu = hex("83 040201 030201 05 09");
    post(user_id, mtp_id, API_MSG_TX_REQ, "83");
    post(user_id, mtp_id, API_MSG_TX_REQ, msu);
    BOOST_TEST(next(second_user_id).line() == (Sent{second_user_id, 0x8f01, 3, 0, msu}.line()));
    post(user_id, mtp_id, API_MSG_TX_REQ, "83 090201 030201 05 09");
    BOOST_TEST(next(user_id).line() == (Sent{user_id, 0x8403, 0, 0, "00010209"}.line()));
    await_full_pools();
}

BOOST_AUTO_TEST_SUITE_END()
