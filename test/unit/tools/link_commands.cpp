// The SIGTRAN commands of config.txt.
#include "test/support/process.hpp"
#include "test/support/test_module.hpp"
#include "tools/lib/config/configuration.hpp"
#include "tools/lib/sigtran/settings.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(link_commands)

using namespace test;

namespace sigtran = tools::sigtran;

const std::string good = "SNALI:SNAL=1,RAS=1,SNLINK=4;\nsnsli: snlink=4, IPADDR=192.0.2.9, "
                         "IPADDR2=192.0.2.8, HPORT=2908, SNEND=C, NA=3;\n"
                         "CNSYS:IPADDR=192.0.2.1;\nSNAPI:LAS=1,OPC=0-12-4,TRMD=OR,RC=6;\nSNRAI:RAS="
                         "1,DPC=200,TRMD=LS;\nSCCP_CONFIG 100 12 0\n";

BOOST_AUTO_TEST_CASE(lines_in_any_order_make_a_network_its_routes_and_its_links) {
    tools::Diagnostics diagnostics{"f"};
    const auto requests = tools::config::parse(good, diagnostics).links.requests;
    BOOST_TEST(diagnostics.text() == "");
    BOOST_TEST_REQUIRE(requests.size() == 3U);
    const auto network = sigtran::unpack<sigtran::NetworkSettings>(requests[0].parameters).value();
    const auto route = sigtran::unpack<sigtran::RouteSettings>(requests[1].parameters).value();
    const auto link = sigtran::unpack<sigtran::LinkSettings>(requests[2].parameters).value();
    BOOST_TEST((network.sio == 0xc3 && sccp::raw(network.users[3]) == 0x33));
    BOOST_TEST((sccp::raw(route.destination) == 200 && route.routing_context == 6U &&
                sccp::raw(route.link) == 4));
    BOOST_TEST((link.peer.at(1).text() == "192.0.2.8" && link.local.at(0).text() == "192.0.2.1"));
    BOOST_TEST((link.local_port == 2908 && link.peer_port == 2905 && link.appearance == 3U &&
                link.mode == sigtran::TrafficMode::override));
}

BOOST_AUTO_TEST_CASE(each_mistake_is_named) {
    for (const auto& [line, words] : std::vector<std::pair<std::string, std::string>>{
             {"SNSLI:SNLINK=4,IPADDR=::1;", "error: SNSLI: id 4 is already used"},
             {"SNSLI:SNLINK=5,IPADDR=1.2.3;", "error: SNSLI: IPADDR '1.2.3' is not an IP address"},
             {"SNSLI:SNLINK=5,IPADDR=::1,TRANSPORT=TLS;",
              "error: SNSLI: TRANSPORT 'TLS' must be one of SCTP, UDP, TCP"},
             {"SNALI:SNAL=2,RAS=9,SNLINK=4;", "error: SNALI: no line defines RAS 9"},
             {"SNRAI:RAS=2,DPC=5,TRMODE=LS;",
              "warning: SNRAI: this has no effect: 'TRMODE'; did you mean TRMD?"},
             {"SNRAI:RAS=2,DPC=5,SS7MD=ANSI;", "error: SNRAI: SS7MD has another size"},
             {"SNSLI:SNLINK=5,IPADDR=::1;", "warning: the link leads nowhere"},
             {"SNSLY:SNLINK=5;", "error: unknown command 'SNSLY'; did you mean SNSLI?"}}) {
        tools::Diagnostics diagnostics{"f"};
        tools::config::parse(good + line, diagnostics);
        BOOST_TEST(contains(diagnostics.text(), "f:7: " + words), diagnostics.text());
    }
}

BOOST_AUTO_TEST_CASE(the_network_can_pick_a_primary_only_with_override_links) {
    const auto errors_in = [](const std::string& text) {
        tools::Diagnostics diagnostics{"f"};
        tools::config::parse(text + "SCCP_OPTIONS standby=network\n", diagnostics);
        return diagnostics.text();
    };
    const std::string paired = replaced(good, "100 12 0", "100 12 0 0 0x53 0");
    BOOST_TEST(errors_in(paired) == "");
    BOOST_TEST(contains(errors_in(good), "standby needs a partner"));
    BOOST_TEST(contains(errors_in(replaced(paired, "TRMD=OR", "TRMD=LS")),
                        "each link must be an M3UA ASP with TRMD=OR"));
}

BOOST_AUTO_TEST_SUITE_END()
