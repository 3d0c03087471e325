// A module with connections, and the steps that bring one into each state.
#pragma once

#include "test/support/test_module.hpp"

namespace test {

/// The reference of the first section that a module uses, and of the second; and the peer's.
inline constexpr unsigned ours = 0x100000;
inline constexpr unsigned ours_too = 0x100001;
inline constexpr unsigned theirs = 0x0a0b0c;

struct ConnectionNode : TestModule {
    explicit ConnectionNode(const Config& config = with_connections()) : TestModule(config) {
        set(SCP_MSG_CNF_SSR, rsp(other_pc));
    }

    /// Connection 1, to the peer. A credit asks for class 3.
    void open(unsigned credit = 0) {
        request(connect_request(on_ssn(peer_pc, 6), credit != 0 ? with_credit(credit) : ""), 1);
        receive(credit != 0 ? cc(ours, theirs, 3, "0901" + be(credit)) : cc(ours, theirs));
    }

    /// The state of the first section in use, or 0.
    unsigned state() { return octets(ask(SCPX_MSG_R_CONN, zeros(4)).parameters)[16]; }
    /// No section and no buffer is in use.
    bool is_empty() { return ask(SCPX_MSG_R_CONN, zeros(4)).parameters.substr(8, 26) == zeros(13); }
};

inline std::string to_peer(const Hex& message, unsigned sls = 0, unsigned pc = peer_pc) {
    return to_mtp(label(pc, own_pc, sls) + message);
}
inline std::string on_id(unsigned id, const Hex& primitive) {
    return to_user(primitive, user_id, id);
}

} // namespace test
