// A module with connections, and the steps that bring a connection into each state.
#pragma once

#include "test/support/configured_module.hpp"

namespace test {

/// The reference of the first section that a module uses, and of the second; and the peer's.
inline constexpr unsigned ours = 0x100000;
inline constexpr unsigned ours_too = 0x100001;
inline constexpr unsigned theirs = 0x0a0b0c;

struct ConnectionNode : TestModule {
    explicit ConnectionNode(const Config& config = with_connections())
        : TestModule(config), is_ansi((config.options & SCPF_ANSI) != 0) {
        set(SCP_MSG_CNF_SSR, rsp(other_pc));
    }

    // These are in the coding of the node's variant.
    [[nodiscard]] Hex routing_label(unsigned dpc, unsigned opc, unsigned sls = 0) const {
        return is_ansi ? ansi::label(dpc, opc, sls, 0) : label(dpc, opc, sls);
    }
    [[nodiscard]] Hex address(unsigned ssn) const {
        return is_ansi ? ansi::on_ssn(ssn) : on_ssn(ssn);
    }
    [[nodiscard]] Hex address(unsigned pc, unsigned ssn) const {
        return is_ansi ? ansi::on_ssn(pc, ssn) : on_ssn(pc, ssn);
    }
    std::string receive(const Hex& message, unsigned opc = peer_pc, unsigned sls = 0) {
        return give(API_MSG_RX_IND, routing_label(local_pc, opc, sls) + message);
    }

    /// Connection 1, to the peer. A credit asks for class 3.
    void open(unsigned credit = 0) {
        request(connect_request(address(peer_pc, 6), credit != 0 ? with_credit(credit) : "",
                                address(8)),
                1);
        receive(credit != 0 ? cc(ours, theirs, 3, "0901" + be(credit)) : cc(ours, theirs));
    }

    /// The state of the first section in use, or 0.
    unsigned state() { return octets(ask(SCPX_MSG_R_CONN, zeros(4)).parameters)[16]; }
    /// No section and no buffer is in use.
    bool is_empty() { return ask(SCPX_MSG_R_CONN, zeros(4)).parameters.substr(8, 26) == zeros(13); }

    bool is_ansi;
};

inline std::string to_peer(const Hex& message, unsigned sls = 0, unsigned pc = peer_pc) {
    return to_mtp(label(pc, own_pc, sls) + message);
}
inline std::string on_id(unsigned id, const Hex& primitive) {
    return to_user(primitive, user_id, id);
}

} // namespace test
