// SCCPlite with osmo-stp and osmo-bsc.
#include "test/links/isolated.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(osmocom)

using namespace test;

boost::test_tools::assertion_result has_osmocom(boost::unit_test::test_unit_id test) {
    return has_namespaces(test) &&
           run({{"/bin/sh", "-c", "command -v \"$0\" && command -v \"$1\"",
                 build_folder() / "test/osmo-stp", build_folder() / "test/osmo-bsc"}})
                   .status == 0;
}
#define OSMOCOM_TEST(name)                                                                         \
    BOOST_FIXTURE_TEST_CASE(name, Isolation, *boost::unit_test::precondition(has_osmocom))

struct Peer {
    Peer(const std::string& name, const std::string& configuration)
        : process({{build_folder() / "test" / name, "-c", scratch.write("peer.cfg", configuration)},
                   {},
                   scratch.path}) {}
    Scratch scratch;
    Process process;
};

std::string client_of_stp(const std::string& unit, unsigned far_end) {
    return "SNSLI:SNLINK=1,IPADDR=127.0.0.1,SNTYPE=SCCPLITE,UNIT=" + unit +
           ";\nSNRAI:RAS=1,DPC=" + std::to_string(far_end) + ";\nSNALI:SNAL=1,RAS=1,SNLINK=1;\n";
}

OSMOCOM_TEST(osmo_stp_answers_sst_and_returns_unitdata) {
    const Peer stp{"osmo-stp", osmo_stp_configuration(1)};
    const LinkedNode node{sccp_100 + "SCCP_RSP 1 0\n" + client_of_stp("a", 1)};
    node.await_link(1, "active");
    await_state("SSA", [&] { return node.run({"sccpctl", "ping", "pc=1", "ssn=1"}).status == 0; });
    send_unitdata(on_ssn(1, 77), "c0ffee", return_option);
    const Hex notice = next(user_id).parameters;
    BOOST_TEST((notice.starts_with("03070104") && contains(notice, user_data("c0ffee"))), notice);
}

OSMOCOM_TEST(osmo_stp_relays_between_two_of_our_nodes) {
    const Peer stp{"osmo-stp", osmo_stp_configuration(200)};
    const LinkedNode far{"SCCP_CONFIG 200 8 " + option_word(SCPF_XMPRIM) +
                         " 1\nSCCP_LSS 6 0x1d 0\nSCCP_RSP 100 0\n" + client_of_stp("b", 100)};
    const LinkedNode near{sccp_100 + client_of_stp("a", 200)};
    await_state("SSA", [&] {
        return far.run({"sccpctl", "ping", "pc=100", "ssn=8", "--wait", "200"}).status == 0;
    });
    BOOST_TEST(
        far.run({"sccpctl", "send", "pc=100", "ssn=8", "from_ssn=6", "data=c0ffee"}).status == 0);
    BOOST_TEST(contains(next(user_id).parameters, user_data("c0ffee")));
}

const std::string msc_configuration = "SCCP_CONFIG 100 8 " + option_word(SCPF_XMPRIM) + R"( 1
        SCCP_LSS 254 0x1d 0
        SCCP_RSP 200 0
        SNSLI:SNLINK=1,IPADDR=127.0.0.1,SNTYPE=SCCPLITE,SNEND=S;
        SNRAI:RAS=1,DPC=200;
        SNALI:SNAL=1,RAS=1,SNLINK=1;)";

const std::string bsc_configuration = R"(log stderr
 logging level set-all error
line vty
 bind 127.0.0.1
cs7 instance 0
 point-code format 14
 point-code 200
 asp asp0 5000 0 ipa
  local-ip 127.0.0.1
  remote-ip 127.0.0.1
 as as0 ipa
  asp asp0
  routing-key 0 200
  point-code override dpc 100
 sccp-address msc
  point-code 100
msc 0
 asp-protocol ipa
 msc-addr msc
)";

OSMOCOM_TEST(the_reset_of_osmo_bsc_reaches_the_c_example) {
    const LinkedNode node{msc_configuration};
    Process application{node.command({"unitdata_example", "serve", "0x1d", "0x33"})};
    const Peer bsc{"osmo-bsc", bsc_configuration};
    application.await("arrived");
    BOOST_TEST(contains(application.output, "N-UNITDATA of 6 octets"), application.output);
}

OSMOCOM_TEST(osmo_bsc_resets_and_accepts_a_connection) {
    const LinkedNode node{msc_configuration};
    const Peer bsc{"osmo-bsc", bsc_configuration};
    const auto next_primitive = [](const Hex& type) {
        for (;;)
            if (const Sent sent = next(user_id); sent.parameters.starts_with(type))
                return sent.parameters;
    };
    BOOST_TEST(contains(next_primitive("02"), user_data("000430040120"))); // BSSMAP RESET
    post(user_id, sccp_id, SCP_MSG_TX_REQ,
         unitdata_request(on_ssn(200, 254), on_ssn(254), "000131"));
    // A HANDOVER REQUEST that lacks its elements, which is answered with HANDOVER FAILURE.
    post(user_id, sccp_id, SCP_MSG_TX_REQ,
         connect_request(on_ssn(200, 254), user_data("000110"), on_ssn(254)), 1);
    next_primitive("07");
    BOOST_TEST(next_primitive("09").substr(10, 2) == "16");
    post(user_id, sccp_id, SCP_MSG_TX_REQ, data_request("000420040109"), 1); // CLEAR COMMAND
    while (next_primitive("09").substr(10, 2) != "21") {
    } // CLEAR COMPLETE
    post(user_id, sccp_id, SCP_MSG_TX_REQ, "1000", 1);
    node.await_status(R"("connections":{"local":0,)");
}

BOOST_AUTO_TEST_SUITE_END()
