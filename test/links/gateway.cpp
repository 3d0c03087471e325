// One sccp and one m3ua between an ITU and an ANSI network, with a long message across both.
#include "test/links/isolated.hpp"
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(gateway)

using namespace test;

std::string link_to(unsigned id, const std::string& network, const std::string& pc, bool server) {
    return fmt::format("SNSLI:SNLINK={0},NC={1},IPADDR=127.0.0.1,TRANSPORT=TCP,SNEND={2},{3}=290{0}"
                       ";\nSNRAI:RAS={0},NC={1},DPC={4};\nSNALI:RAS={0},SNLINK={0};\n",
                       id, network, server ? "S" : "C", server ? "HPORT" : "PPORT", pc);
}

NETWORK_TEST(a_message_crosses_the_gateway) {
    const LinkedNode gateway{"SCCP_CONFIG 100 8 " + option_word(SCPF_XMPRIM) +
                             " max_sif=4000\nSCCP_RSP 200 0\nSCCP_NETWORK 1 "
                             "variant=ansi pc=9-1-1 max_sif=4000\nSCCP_RSP 1:9-1-2 0\n"
                             "SCCP_RULE 1 digits=1+ to_pc=1:9-1-2 to_ssn=8\n" +
                             link_to(1, "0", "200", true) + link_to(2, "1", "9-1-2", true)};
    const LinkedNode european{"SCCP_CONFIG 200 8 " + option_word(SCPF_XMPRIM) +
                              " max_sif=4000\nSCCP_RSP 100 0\nSCCP_RULE 1 digits=+ to_pc=100\n" +
                              link_to(1, "0", "100", false)};
    const LinkedNode american{"SCCP_CONFIG 9-1-2 8 " + option_word(full_ansi_options) +
                              " 1 max_sif=4000\nSCCP_LSS 8 0x1d 0\nSCCP_RSP 9-1-1 2\n" +
                              link_to(2, "0", "9-1-1", false)};
    european.await_status(R"("pc":100,"state":"allowed")");
    american.await_status(R"("pc":590081,"state":"allowed")");
    gateway.await_status(R"("pc":"1:590082","state":"allowed")");

    BOOST_TEST(
        european.run({"sccpctl", "send", "121255", "from_digits=4477", "from_ssn=6", "size=2000"})
            .status == 0);
    const Hex got = next(user_id).parameters;
    BOOST_TEST(contains(got, "c9080a" + bcd("121255")), got);
    BOOST_TEST(contains(got, user_data(zeros(2000))));
    const Result ping = gateway.run({"sccpctl", "ping", "pc=1:9-1-2", "ssn=8"});
    BOOST_TEST(ping.status == 0, ping.output);
    BOOST_TEST(contains(gateway.run({"sccpctl", "stats", "--by", "type", "--json"}).output,
                        R"({"network":1,"type":"LUDT","sent":1,"received":0})"));
}

BOOST_AUTO_TEST_SUITE_END()
