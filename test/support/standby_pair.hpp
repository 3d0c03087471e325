// A primary and a backup in this process, and what can be read from them.
#pragma once

#include "test/support/module_pair.hpp"

#include <boost/test/unit_test.hpp>

namespace test::standby_pair {

inline const std::string node_text =
    paired_node(0) + "SCCP_OPTIONS standby=command\nSCCP_RSS 200 6 0\n";
inline constexpr unsigned far_end = 0x0a0b0c;

inline Octets pair_state(ConfiguredModule& node) {
    return octets(node.ask(SCPX_MSG_ROLE, zeros(SCPXML_ROLE)).parameters);
}
inline bool is_primary(ConfiguredModule& node) {
    return pair_state(node)[0] == SCPXRL_PRIMARY;
}
inline bool is_in_step(ConfiguredModule& node) {
    return (pair_state(node)[1] & SCPXRF_IN_STEP) != 0;
}
inline unsigned refusal_of(ConfiguredModule& node, unsigned role, bool force = false) {
    return octets(node.ask(SCPX_MSG_ROLE, zeros(SCPXML_ROLE), role, force ? 1 : 0).parameters)[2];
}

/// Every item of the configuration that is mirrored, with its place, but not its state.
inline std::string configuration_of(ConfiguredModule& node) {
    std::string all;
    for (unsigned kind = 0; kind <= SCPXIK_OPTIONS; ++kind)
        for (std::uint64_t from = kind == 0 ? 1 : 0;;) {
            const Hex item = node.ask(SCPX_MSG_R_ITEM, be(from, 8) + zeros(8), kind).parameters;
            if (item.substr(16, 4) == "0000" || (kind == 0 && from != 1)) break;
            all += item.substr(0, 24) + item.substr(2 * SCPXML_R_ITEM) + "\n";
            from = std::stoull(item.substr(0, 16), nullptr, 16) + 1;
        }
    return all;
}

/// The established connections, as SCPX_MSG_R_CONN gives them.
inline std::string connections_of(ConfiguredModule& node) {
    std::string all;
    for (Hex from = zeros(4);;) {
        const Hex item = node.ask(SCPX_MSG_R_CONN, from).parameters;
        const unsigned state = octets(item)[16];
        if (state == SCPXCS_NONE) return all;
        if (state >= SCPXCS_ESTABLISHED && state < SCPXCS_RELEASING) all += item.substr(32) + "\n";
        from = item.substr(0, 8);
    }
}

/// `a` is the primary, and `b` in step.
struct Standby : ModulePair {
    explicit Standby(const std::string& more = "")
        : ModulePair(node_text + more, node_text + more) {
        tick(8);
        if (!is_primary(*a)) std::swap(a, b);
        BOOST_TEST_REQUIRE((is_primary(*a) && !is_primary(*b) && is_in_step(*a) && is_in_step(*b)));
        dequeue_sent();
    }

    /// Gives the local reference.
    unsigned open(ConfiguredModule& node, unsigned id, unsigned credit = 0) {
        const std::string request =
            give(node, SCP_MSG_TX_REQ,
                 connect_request(on_ssn(peer_pc, 6), credit != 0 ? with_credit(credit) : ""), id);
        const Octets msu = octets(parameters_of(request.substr(2)));
        const unsigned local = msu[6] | msu[7] << 8U | msu[8] << 16U;
        arrives(node, credit != 0 ? cc(local, far_end + id, 3, "0901" + be(credit))
                                  : cc(local, far_end + id));
        return local;
    }

    /// The primary fails, and the operator forces the backup to take over.
    void fail_over() {
        cut = true;
        tick(30);
        dequeue_sent();
        BOOST_TEST_REQUIRE(refusal_of(*b, SCPXRL_PRIMARY, true) == 0);
        settle();
    }
};

} // namespace test::standby_pair
