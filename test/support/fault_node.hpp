// A module whose readers pause and whose task restarts, and what its users and its MTP then get.
#pragma once

#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

namespace test::faults {

inline constexpr unsigned far_end = 0x0a0b00;
inline const Hex far_user = on_ssn(peer_pc, 6);

// Q.713 3.11 to 3.15: the release, return, reset and refusal causes
inline constexpr unsigned return_subsystem_congestion = 2;
inline constexpr unsigned return_network_congestion = 6;
inline constexpr unsigned return_unqualified = 7;
inline constexpr unsigned return_sccp_failure = 11;
inline constexpr unsigned release_end_user_congestion = 1;
inline constexpr unsigned release_subsystem_failure = 8;
inline constexpr unsigned release_network_congestion = 11;
inline constexpr unsigned release_sccp_failure = 16;
inline constexpr unsigned reset_network_congestion = 10;
inline constexpr unsigned refusal_sccp_failure = 17;

/// With segmentation and 32 connections. Outgoing ids are 0 to 99, and incoming ones 100 to 199.
inline std::string node_with(const std::string& lines = "", const std::string& fields = "") {
    return itu_node(option_word(0, SCPXF_SEGMENTATION),
                    "num_uc=32 num_data=8 num_edata=8 min_id=0 base_id=100 "
                    "top_id=199 max_id=199 " +
                        fields) +
           lines;
}

inline std::string on_connection(unsigned id, const Hex& primitive) {
    return to_user(primitive, user_id, id);
}
/// Q.713 annex A: the provider's reason for release causes 8 and 16 is non-transient.
inline std::string disconnected(unsigned id, unsigned reason = 5) {
    return on_connection(id, disconnect_indication(by_provider, reason));
}
inline std::string scmg_for(unsigned pc, const Hex& body) {
    return to_dpc(pc, udt(0, on_ssn(1), on_ssn(own_pc, 1), body));
}

inline Hex outward(const Hex& data, const Hex& more = "") {
    return unitdata_request(far_user, on_ssn(8), data, return_option + more);
}
inline std::string outward_udt(const Hex& data) {
    return to_dpc(peer_pc, udt(0x80, on_ssn(6), on_ssn(own_pc, 8), data));
}
inline std::string outward_notice(unsigned cause, const Hex& data) {
    return to_user(notice_indication(cause, on_ssn(8), far_user, data));
}
inline Hex inward(const Hex& data) {
    return udt(0x80, on_ssn(8), far_user, data);
}
inline std::string inward_indication(const Hex& data) {
    return to_user(unitdata_indication(on_ssn(8), far_user, data));
}
inline std::string inward_udts(unsigned cause, const Hex& data) {
    return to_dpc(peer_pc, udts(cause, on_ssn(6), on_ssn(own_pc, 0), data));
}

/// The lines without the events, and with 0 as each SLS.
inline std::string traffic_in(const std::string& lines) {
    constexpr std::size_t sls_digit = 29;
    std::string kept;
    for (std::size_t at = 0; at < lines.size();) {
        std::string line = lines.substr(at, lines.find('\n', at) + 1 - at);
        at += line.size();
        if (line.starts_with("d22 tcf00")) line[sls_digit] = '0';
        if (!line.starts_with("ddf") && !line.starts_with("def")) kept += line;
    }
    return kept;
}
inline std::size_t count_of(const std::string& lines) {
    return static_cast<std::size_t>(std::ranges::count(lines, '\n'));
}
inline bool has(const std::string& lines, const std::string& part) {
    return lines.find(part) != std::string::npos;
}
/// Sorts the lines, for messages whose order is unspecified.
inline std::string sorted(const std::string& lines) {
    std::vector<std::string> all;
    for (std::size_t at = 0; at < lines.size(); at += all.back().size())
        all.push_back(lines.substr(at, lines.find('\n', at) + 1 - at));
    std::ranges::sort(all);
    std::string joined;
    for (const std::string& line : all)
        joined += line;
    return joined;
}
/// The three octets at that offset of the MSU in a line.
inline unsigned reference_in(const std::string& line, std::size_t offset) {
    const Octets msu = octets(parameters_of(line));
    return msu.at(offset) | msu.at(offset + 1) << 8U | msu.at(offset + 2) << 16U;
}

using Requests = std::vector<tools::config::Request>;

inline Requests requests_of(const std::string& text) {
    tools::Diagnostics diagnostics{"test"};
    const auto configuration = tools::config::parse(text, diagnostics);
    if (diagnostics.failed()) throw std::runtime_error(diagnostics.text());
    return configuration.contexts.at(0).requests;
}

/// Sends the requests from `from` up to `to`, as s7_mgt does. The output stays in `sent`.
inline void load_into(TestModule& module, const Requests& requests, std::size_t from = 0,
                      std::size_t to = SIZE_MAX, bool marked = true) {
    for (std::size_t i = from; i < std::min(to, requests.size()); ++i) {
        module.hclass = !marked ? 0 : i + 1 < requests.size() ? SCPX_LOAD_MORE : SCPX_LOAD_LAST;
        module.set(requests[i].type, to_hex(requests[i].parameters), requests[i].id);
    }
    module.hclass = 0;
}

struct BacklogReading {
    unsigned limit, owed_states, held, loading, module, messages, owed_ends;
};

/// Each step gives the resulting traffic, filtered by `traffic_in`.
struct FaultNode : ConfiguredModule {
    explicit FaultNode(const std::string& text = node_with())
        : ConfiguredModule(text), requests(requests_of(text)) {}

    std::string from_user(const Hex& primitive, unsigned id = 0) {
        return traffic_in(request(primitive, id));
    }
    std::string from_peer(const Hex& message, unsigned opc = peer_pc) {
        return traffic_in(receive(message, opc));
    }
    std::string n_state(const Hex& primitive, unsigned ssn = 8) {
        return traffic_in(give(SCP_MSG_SCMG_REQ, primitive, ssn));
    }
    /// Ends every stall, and gives the backlog's traffic.
    std::string drain() {
        stalled.reset();
        pool_empty = false;
        return traffic_in(wait());
    }
    std::string load(std::size_t from = 0, std::size_t to = SIZE_MAX, bool marked = true) {
        load_into(*this, requests, from, to, marked);
        return traffic_in(dequeue_sent());
    }
    /// Makes that signalling point concerned with subsystem 8, now and in each later load.
    void add_concerned_point(unsigned pc) {
        const Hex area = concern(lss(8), rsp(pc));
        set(SCP_MSG_ADD_CONC, area);
        tools::config::Request added;
        added.type = SCP_MSG_ADD_CONC;
        added.parameters = octets(area);
        requests.insert(requests.end() - 1, added);
    }
    std::string restart_and_load() {
        restart();
        return load();
    }

    /// Gives the local reference. The peer's is far_end + id. A credit asks for class 3.
    unsigned open(unsigned id, unsigned credit = 0) {
        const unsigned local = reference_in(
            from_user(connect_request(far_user, credit != 0 ? with_credit(credit) : ""), id), 6);
        from_peer(credit != 0 ? cc(local, far_end + id, 3, "0901" + be(credit))
                              : cc(local, far_end + id));
        return local;
    }
    /// The peer opens a connection. Gives its id and its local reference.
    std::pair<unsigned, unsigned> accept(unsigned remote) {
        const std::string indication = from_peer(cr(remote, 2, on_ssn(8)));
        BOOST_TEST_REQUIRE(parameters_of(indication).starts_with("05"), indication);
        const auto id = static_cast<unsigned>(std::stoul(indication.substr(11, 4), nullptr, 16));
        return {id, reference_in(from_user("0600", id), 9)};
    }

    BacklogReading read_backlog(unsigned first_module = 0) {
        const Hex area = ask(SCPX_MSG_R_BACKLOG, zeros(SCPXML_R_BACKLOG), first_module).parameters;
        return {field(area, 0, 4),  field(area, 4, 4),  field(area, 8, 4), field(area, 12, 1),
                field(area, 13, 2), field(area, 15, 4), field(area, 19, 4)};
    }
    unsigned losses(std::size_t offset) {
        return field(ask(SCPX_MSG_R_LOSSES, zeros(SCPXML_LOSSES_LONG)).parameters, offset, 4);
    }

    Requests requests;

private:
    static unsigned field(const Hex& area, std::size_t offset, std::size_t size) {
        return static_cast<unsigned>(std::stoul(area.substr(2 * offset, 2 * size), nullptr, 16));
    }
};

} // namespace test::faults
