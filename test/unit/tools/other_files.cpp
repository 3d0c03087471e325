// Text as editors save it, system.txt, scripts, and log lines.
#include "gct/gctload/system_file.hpp"
#include "test/support/test_module.hpp"
#include "tools/s7_log/log_line.hpp"
#include "tools/s7_play/script.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(other_files)

using namespace test;

using namespace std::string_literals;

std::string lines_of(const std::string& contents) {
    tools::Diagnostics diagnostics{"f"};
    std::string seen;
    tools::for_each_line(contents, diagnostics, [&](const tools::Line& line) {
        seen += std::to_string(line.number) + ":";
        for (tools::Fields fields{line.text}; !fields.empty();)
            seen += std::string{fields.word("word")} + "|";
    });
    return seen + diagnostics.text();
}

std::string utf16(const std::string& ascii, bool big_endian) {
    std::string wide;
    for (const char c : ascii)
        wide += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return wide;
}

BOOST_AUTO_TEST_CASE(a_file_reads_the_same_however_it_was_saved) {
    const std::string plain = "* note\nA 1\n\nB 2 * why\n";
    for (const std::string& saved :
         {plain, "\xef\xbb\xbf" + plain, "\xff\xfe" + utf16(plain, false),
          "\xfe\xff" + utf16(plain, true), utf16(plain, false), utf16(plain, true),
          "# note\r\nA\t1\r\n\r\n  B 2 #why\r\n\x1a"s, "*\rA 1\r \rB 2"s,
          "* \x93quoted\x94 \xe9\nA\xa0"s + "1\n\nB\xc2\xa0"s + "2*"})
        BOOST_TEST(lines_of(saved) == "2:A|1|4:B|2|");
}

BOOST_AUTO_TEST_CASE(a_binary_file_is_refused_quickly) {
    BOOST_TEST(lines_of("ab\n\x7f"
                        "ELF\0\0\ncd"s) ==
               "1:ab|f:2: error: a NUL character: this is not text in ASCII, UTF-8 or UTF-16\n");
    BOOST_TEST(lines_of(std::string(16385, 'x') + "\nA") ==
               "2:A|f:1: error: the line is above the limit of 16384 characters\n");
    tools::Diagnostics diagnostics{"f"};
    std::string nonsense;
    for (int i = 0; i < 5000; ++i)
        nonsense += "\x1b[2J\n";
    gct::parse_system(nonsense, diagnostics);
    BOOST_TEST(diagnostics.text().starts_with("f:1: error: unknown command '\\x1b[2J'\n"));
    BOOST_TEST(std::ranges::count(diagnostics.text(), '\n') == 1001);
    BOOST_CHECK_THROW(tools::read_file("/"), tools::InputError);
}

BOOST_AUTO_TEST_CASE(system_txt_resolves_redirections_and_keeps_arguments) {
    tools::Diagnostics diagnostics{"f"};
    const gct::System system = gct::parse_system(
        "VERIFY\nlocal 0xef\nLOCAL 210\nREDIRECT 0x22 0xc2\nREDIRECT 0xc2 0xd2\nDEFAULT_MODULE "
        "0xef\n"
        "NUM_MSGS 5000 \nNUM_LMSGS 2000\nVERIFY\nFORK_PROCESS ./s7_mgt -d  -kA#1.txt * boot",
        diagnostics);
    BOOST_TEST(diagnostics.text() == "");
    const gct::Plan plan = gct::make_plan(system);
    BOOST_TEST((plan.send_to[0x22] == plan.receive_from[0xd2] &&
                plan.send_to[0x99] == plan.receive_from[0xef]));
    BOOST_TEST((plan.receive_from[0x22] == gct::no_queue &&
                plan.receive_from[0xd2] != plan.receive_from[0xef]));
    BOOST_TEST(
        (plan.pools[0].size == 5000 && plan.pools[1].onset == 1000 && plan.pools[1].abate == 200));
    BOOST_TEST((system.launches.at(0).arguments ==
                std::vector<std::string>{"./s7_mgt", "-d", "-kA#1.txt"}));
}

BOOST_AUTO_TEST_CASE(each_mistake_in_system_txt_is_reported) {
    for (const auto& [line, diagnostic] : std::vector<std::pair<std::string, std::string>>{
             {"LOCL 2", "error: unknown command 'LOCL'; did you mean LOCAL?"},
             {"LOCAL 2 3", "error: LOCAL: unexpected '3' after the last field"},
             {"NUM_MSGS 99", "error: NUM_MSGS: number of messages '99' is outside 100 to 65000"},
             {"NUM_LMSGS 65001",
              "error: NUM_LMSGS: number of messages '65001' is outside 0 to 65000"},
             {"CONG_MSG 1 50 50", "error: CONG_MSG: abatement percentage '50' is outside 0 to 49"},
             {"FORK_PROCESS", "error: FORK_PROCESS: program is missing"},
             {"REDIRECT 2 2", "error: the redirections from 0x02 form a loop"},
             {"REDIRECT 2 3", "warning: module 0x03 has no LOCAL line"}}) {
        tools::Diagnostics diagnostics{"f"};
        gct::parse_system("LOCAL 1\n" + line, diagnostics);
        BOOST_TEST(diagnostics.text() == "f:2: " + diagnostic + "\n");
    }
}

BOOST_AUTO_TEST_CASE(script_delays_are_hexadecimal_and_mistakes_are_reported) {
    tools::Diagnostics diagnostics{"f"};
    const auto steps =
        tools::parse_script("D-s0010 * wait\nd-m00FF\nm-T7740 -D33 -p01 02", diagnostics);
    BOOST_TEST((steps.at(0).delay.count() == 16'000 && steps.at(1).delay.count() == 255));
    BOOST_TEST((steps.at(2).header.type == 0x7740 && steps.at(2).header.dst == 0x33 &&
                to_hex(steps.at(2).parameters) == "0102"));
    for (const std::string& bad :
         {"X-t0001"s, "M"s, "M-"s, "Mt0001"s, "M-q01"s, "M-t"s, "M-t01-t02"s, "M-p123"s, "M-pzz"s,
          "M-d100"s, "D-t0001"s, "P-i0001"s, "M-p" + zeros(4201)}) {
        tools::Diagnostics each{"f"};
        tools::parse_script(bad, each);
        BOOST_TEST(each.text().starts_with("f:1: error: "), bad);
    }
}

BOOST_AUTO_TEST_CASE(log_lines_have_the_shapes_that_scripts_expect) {
    const auto line = [](u16 type, u8 status, const Hex& parameters, std::uint32_t mask = 0xaf0d,
                         const char* time = "") {
        return tools::log_lines({type, 0x3f, 0xd2, 0xc2, 0x8000, 0, status, 0xabc, {}}, 1,
                                octets(parameters), mask, time);
    };
    BOOST_TEST(line(0x02ef, 1, "0100") == "S7L:I0001 M t02ef i003f fd2 dc2 s01 p0100\n");
    BOOST_TEST(line(0x02ef, 1, "", 0xaf0d, "14:49:20.464 ") ==
               "S7L:14:49:20.464 I0001 M t02ef i003f fd2 dc2 s01\n");
    BOOST_TEST(line(0x3740, 5, "01", 0xff00) ==
               "S7L:I0001 M t3740 i003f fd2 dc2 r8000 s05 e00000abc p01\n");
    BOOST_TEST(line(0x0003, 0, "15 2d 0007 87e3 0000 00000020 00000000 0002 abcd") ==
               "S7L:I0001 T 00000020 M t87e3 i0007 f15 d2d s00 pabcd\n");
    BOOST_TEST(line(0x0003, 0, "15") == "S7L:I0001 M t0003 i003f fd2 dc2 s00 p15\n");
    BOOST_TEST(line(0x0762, 5, "") == "S7L:I0001 SCCP Software event : SCPSWE_BAD_MSG\n");
    BOOST_TEST(line(0x0762, 5, "", 0x0103) ==
               "S7L:I0001 SCCP Software event : SCPSWE_BAD_MSG\nS7L:I0001 M t0762\n");
    BOOST_TEST(line(0x0761, 3, "f5 c80000 06") ==
               "S7L:I0001 SCCP Maintenance event : SCPEV_RTF_NET_FAIL id=63 cause=245 (the point "
               "is inaccessible) pc=200 ssn=6\n");
}

BOOST_AUTO_TEST_SUITE_END()
