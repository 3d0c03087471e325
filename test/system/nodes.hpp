// Two running nodes, and sccpctl on the first.
#pragma once

#include "test/support/environment.hpp"

#include <boost/property_tree/json_parser.hpp>
#include <boost/test/unit_test.hpp>

#include <sstream>

namespace test {

inline const std::string node_a = "SCCP_CONFIG 100 8 " + option_word(SCPF_XMPRIM) + R"( 1
SCCP_LSS 8 0x1d 0
SCCP_RSP 200 0
SCCP_RSP 300 0
SCCP_GTT_ADDRESS 1 0x43 300 6
SCCP_GTT_ADDRESS 2 0x43 200 6
SCCP_GTT_PATTERN 10 0x10 0 0 0x001104 4477+
SCCP_GTT 10 K 1 2
)";

inline std::vector<std::string> words_of(const std::string& line) {
    std::istringstream text{line};
    return {std::istream_iterator<std::string>{text}, {}};
}

struct Nodes : Environment {
    Nodes()
        : Environment(locals({0, sccp_id, 0x34, mtp_id, user_id, second_user_id, requester_id, 0xcf,
                              0xef}) +
                      "NUM_MSGS 1000\nFORK_PROCESS tim\nFORK_PROCESS tick\nFORK_PROCESS s7_log "
                      "-q\nFORK_PROCESS sccp\nFORK_PROCESS sccp -m0x34\n"
                      "FORK_PROCESS mtp_loop --point 100=0x33 --point 200=0x34\n") {
        scratch.write("a.txt", node_a);
        scratch.write("b.txt", "SCCP_CONFIG 200 8 " + option_word(SCPF_XMPRIM) +
                                   " 1 module=0x34\nSCCP_LSS 6 0x2d 0\nSCCP_RSP 100 0\n");
        BOOST_TEST_REQUIRE(run({"s7_mgt", "-ka.txt"}).status == 0);
        expect_output("apply b.txt", 0, "0x34    add     SCCP_CONFIG");
        ask(MTP_MSG_PAUSE, be(300, 4));
    }

    Command ctl(const std::string& line) const { return command(words_of("sccpctl " + line)); }
    std::string expect_output(const std::string& line, int status, const std::string& words) const {
        const Result result = test::run(ctl(line));
        BOOST_TEST((result.status == status && contains(result.output, words)),
                   line << " gave " << result.status << ":\n"
                        << result.output);
        return result.output;
    }
    /// Reads the output with a JSON library other than sccpctl's.
    boost::property_tree::ptree json(const std::string& line, int status = 0) const {
        const std::string output = expect_output(line + " --json", status, "{");
        std::istringstream text{output.substr(output.find('{'))};
        boost::property_tree::ptree tree;
        read_json(text, tree);
        return tree;
    }
};

} // namespace test
