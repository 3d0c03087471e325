// A running node on the default pool, with this process as its users and its MTP.
#pragma once

#include "test/support/environment.hpp"

#include <boost/test/unit_test.hpp>

#include <csignal>

namespace test {

/// Subsystems 8 and 9 are in service, and 10 is not. Outgoing ids are 0 to 1023.
struct LoneNode : Environment {
    explicit LoneNode(const std::string& more_config = "", unsigned pool = 200) {
        scratch.write("config.txt", "SCCP_CONFIG 100 8 " + option_word(SCPF_PRI_BA | SCPF_XMPRIM) +
                                        "\nSCCP_RSP 200 0\nSCCP_LSS 8 0x1d 0\nSCCP_LSS 9 0x2d 0\n"
                                        "SCCP_LSS 10 0x2d 0\nSCCP_RSS 200 6 0\n" +
                                        more_config);
        boot(pool);
    }

    void boot(unsigned pool = 200) {
        start(locals({0, sccp_id, mtp_id, user_id, second_user_id, requester_id, 0xcf, 0xef}) +
                  fmt::format("NUM_MSGS {}\n", pool) +
                  "FORK_PROCESS tim\nFORK_PROCESS tick\nFORK_PROCESS s7_log -q\nFORK_PROCESS "
                  "sccp\nRESTART s7_mgt\n",
              {"-d"});
        BOOST_TEST_REQUIRE(run({"s7_mgt"}).status == 0);
        for (const unsigned ssn : {8, 9})
            ask(SCP_MSG_SCMG_REQ, in_service, ssn);
    }

    /// Sends a message from the network, and waits until SCCP has handled it.
    static void arrives(const Hex& message, unsigned priority = 2) {
        ask(API_MSG_RX_IND, label(100, 200, 0, 0x83 | priority << 4U) + message);
    }
    static Hex for_user(unsigned ssn, const Hex& data = "01", unsigned handling = 0) {
        return udt(handling, on_ssn(ssn), on_ssn(6), data);
    }
    /// The next MSU to the peer, without its routing label.
    static Hex next_to_peer() { return next(mtp_id).parameters.substr(10); }
    static unsigned reference_at(const Hex& message, std::size_t offset) {
        const Octets field = octets(message.substr(2 * offset, 6));
        return field[0] | unsigned{field[1]} << 8U | unsigned{field[2]} << 16U;
    }

    /// Connects from subsystem 8. Gives the local reference; the peer's is the id.
    static unsigned connect(unsigned id) {
        post(user_id, sccp_id, SCP_MSG_TX_REQ, connect_request(on_ssn(200, 7)), id);
        const unsigned local = reference_at(next_to_peer(), 1);
        arrives(cc(local, id));
        BOOST_TEST_REQUIRE(next(user_id).line() == to_user("0700", user_id, id));
        return local;
    }

    [[nodiscard]] std::string status() const { return run({"sccpctl", "status", "--json"}).output; }
};

} // namespace test
