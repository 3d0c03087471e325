// Every connection of a node ends at once, over M3UA, while the far end is not reading.
#include "test/links/isolated.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <csignal>

BOOST_AUTO_TEST_SUITE(mass_release)

using namespace test;

constexpr unsigned count = 65'000;

std::string node_config(unsigned pc, unsigned far, const std::string& ids, const std::string& end) {
    return fmt::format(
        "SCCP_CONFIG {0} 8 0 1 num_uc={2} {3}\nSCCP_RSP {1} 0\nSCCP_LSS 8 0x1d 0\n"
        "SNAPI:LAS=1,OPC={0};\n"
        "SNSLI:SNLINK=1,IPADDR=127.0.0.1,SNTYPE=M3UA,TRANSPORT=TCP,{4};\n"
        "SNRAI:RAS=1,DPC={1},RC=1;\nSNALI:SNAL=1,RAS=1,SNLINK=1;\nSNLBI:SNLB=1,LAS=1,RAS=1;\n",
        pc, far, count, ids, end);
}

NETWORK_TEST(the_far_end_gets_n_disconnect_for_each_of_65000_connections) {
    const LinkedNode server{
        node_config(200, 100, "min_id=0 base_id=0 top_id=64999 max_id=64999", "SNEND=S")};
    Process acceptor{[] {
        for (unsigned ends = 0; ends < count;) {
            const Sent primitive = next(user_id);
            if (primitive.parameters.starts_with("05"))
                post(user_id, sccp_id, SCP_MSG_TX_REQ, "0600", primitive.id);
            if (primitive.parameters.starts_with("11")) ++ends;
        }
        return 0;
    }};
    const LinkedNode client{
        node_config(100, 200, "min_id=0 base_id=65000 top_id=65000 max_id=65000", "SNEND=C")};
    client.await_status(R"({"pc":200,"state":"allowed")");
    client.await_link(1, "active");
    server.await_link(1, "active");
    const Hex request = connect_request(on_ssn(200, 8));
    for (unsigned sent = 0, confirmed = 0; confirmed < count; ++confirmed) {
        for (; sent < std::min(count, confirmed + 200); ++sent)
            post(user_id, sccp_id, SCP_MSG_TX_REQ, request, sent);
        BOOST_TEST_REQUIRE(next(user_id).parameters == "0700");
    }

    kill(server.task("m3ua"), SIGSTOP);
    ask(SCP_MSG_SCMG_REQ, out_of_service, 8);
    client.await_status(R"("messages":0,"owed_ends":0)");
    kill(server.task("m3ua"), SIGCONT);
    BOOST_TEST(acceptor.wait() == 0, acceptor.output);
    for (const LinkedNode* node : {&client, &server}) {
        node->await_status(R"("connections":{"local":0,)");
        BOOST_TEST(contains(node->status(), R"("discarded":0,)"), node->status());
    }
}

BOOST_AUTO_TEST_SUITE_END()
