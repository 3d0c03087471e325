#include "tools/sccpctl/readings.hpp"

#include "scp/dsi/messages/failures.hpp"
#include "scp/wire/text.hpp"

#include <fmt/core.h>

namespace tools::ctl {
namespace {

namespace dsi = sccp::dsi;
using Meaning = std::pair<dsi::Field, std::string_view>;

constexpr std::array statistics{
    Meaning{dsi::r_stats::num_msg, "Messages handled"},
    Meaning{dsi::r_stats::lss_msg, "Messages for local subsystems"},
    Meaning{dsi::r_stats::num_gtt, "Messages that needed a translation"},
    Meaning{dsi::r_stats::txm_cl0, "Class 0 messages sent"},
    Meaning{dsi::r_stats::txm_cl1, "Class 1 messages sent"},
    Meaning{dsi::r_stats::rxm_cl0, "Class 0 messages received"},
    Meaning{dsi::r_stats::rxm_cl1, "Class 1 messages received"},
    Meaning{dsi::r_stats::udts_tx, "Messages returned to their senders"},
    Meaning{dsi::r_stats::udts_rx, "Messages that came back"},
    Meaning{dsi::r_stats::rtf_ttype, "Not routed: no rule for that kind of title"},
    Meaning{dsi::r_stats::rtf_tval, "Not routed: no rule for the digits"},
    Meaning{dsi::r_stats::rtf_net_fail, "Not routed: point unknown or inaccessible"},
    Meaning{dsi::r_stats::rtf_net_cong, "Not routed: point congested"},
    Meaning{dsi::r_stats::rtf_ss_fail, "Not routed: subsystem out of service"},
    Meaning{dsi::r_stats::rtf_ss_cong, "Not routed: subsystem congested"},
    Meaning{dsi::r_stats::rtf_uu, "Not routed: subsystem not configured"},
    Meaning{dsi::r_stats::rtf_sif_err, "Not routed: above max_sif"},
    Meaning{dsi::r_stats::rtf_too_long, "Not routed: too long"},
    Meaning{dsi::r_stats::rtf_no_reass, "Not routed: could not be reassembled"},
    Meaning{dsi::r_stats::rtf_unknown,
            "Not routed: hop counter, faulty translation or another cause"},
    Meaning{dsi::r_stats::stx_err, "Syntax errors"},
    Meaning{dsi::r_stats::sor_grant, "Requests to leave service that were granted"},
    Meaning{dsi::r_stats::sor_deny, "Requests to leave service that were denied"},
};

constexpr std::array losses{
    Meaning{dsi::losses::no_buffer, "Events that found no buffer, and messages too long for any"},
    Meaning{dsi::losses::not_sent, "Messages that GCT_send refused"},
    Meaning{dsi::losses::held_back, "Events and traces withheld from a slow reader"},
    Meaning{dsi::losses::shed, "Messages refused because a module's backlog was full"},
    Meaning{dsi::losses::at_restart, "Messages that were waiting in sccp when it last died"},
    Meaning{dsi::losses::unconfigured, "Messages that came before any configuration"},
};

} // namespace

std::vector<Counter> read_counters(config::Channel& module, bool reset) {
    std::vector<Counter> counters;
    const auto read = [&](std::uint16_t type, std::size_t length, std::span<const Meaning> fields) {
        const config::Octets area = module.ask({0, type, 0, config::Octets(length)}, reset ? 1 : 0);
        for (const auto& [field, meaning] : fields)
            counters.push_back({field.name, meaning, field.in(area)});
    };
    read(SCP_MSG_R_STATS, SCPML_R_STATS, statistics);
    read(SCPX_MSG_R_LOSSES, SCPXML_LOSSES_LONG, losses);
    return counters;
}

std::uint64_t Backlogs::total(std::uint32_t Destination::*count) const {
    std::uint64_t sum = 0;
    for (const Destination& destination : destinations)
        sum += destination.*count;
    return sum;
}

std::optional<Backlogs> Backlogs::of(config::Channel& module) {
    namespace field = dsi::r_backlog;
    Backlogs backlogs;
    for (std::uint16_t from = 0;;) {
        const config::Answer answer =
            module.exchange({0, SCPX_MSG_R_BACKLOG, from, config::Octets(SCPXML_R_BACKLOG)}, 0);
        if (answer.status != 0) return std::nullopt;
        const sccp::Bytes area = answer.parameters;
        backlogs.limit = field::limit.in(area);
        backlogs.owed_states = field::owed_states.in(area);
        backlogs.held = field::held.in(area);
        backlogs.loading = field::loading.in(area) != 0;
        const std::uint32_t found = field::module_id.in(area);
        if (found >= field::no_module || found < from) return backlogs;
        backlogs.destinations.push_back(
            {sccp::ModuleId(found), field::messages.in(area), field::owed_ends.in(area)});
        from = static_cast<std::uint16_t>(found + 1);
    }
}

config::Octets read_from(config::Channel& module, std::uint16_t type, std::uint32_t from) {
    config::Request request{0, type, 0, config::Octets(dsi::long_value.size)};
    dsi::long_value.set(request.parameters, from);
    return module.ask(request);
}

config::Octets read_connection(config::Channel& module, std::uint32_t from) {
    return read_from(module, SCPX_MSG_R_CONN, from);
}

config::Octets read_failure(config::Channel& module, std::uint32_t from) {
    return read_from(module, SCPX_MSG_R_FAILURE, from);
}

std::string failure_cause(std::uint32_t reason, std::uint32_t pc, std::uint32_t ssn) {
    if (reason >= dsi::failure_reports.size()) return fmt::format("reason {}", reason);
    const dsi::FailureReport& report = dsi::failure_reports[reason];
    if (report.length == 1 || report.reason == sccp::Reason::bad_label)
        return std::string{report.text};
    return fmt::format("{} ({}PC {}{})", report.text, is_syntax_error(report.reason) ? "from " : "",
                       sccp::wire::to_string(sccp::PointCode{pc}),
                       ssn != 0 ? fmt::format(", SSN {}", ssn) : "");
}

std::vector<sccp::gtt::RuleIndex> Explanation::rules() const {
    std::vector<sccp::gtt::RuleIndex> used;
    dsi::read_parameters(list(), [&](std::uint8_t name, sccp::Bytes value) {
        if (name == SCPXPN_RULE) used.push_back(dsi::long_value.as<sccp::gtt::RuleIndex>(value));
        return true;
    });
    return used;
}

std::string Explanation::outcome() const {
    using namespace dsi::explanation;
    switch (verdict.in(area)) {
    case SCPXV_LOCAL:
        return fmt::format("delivered to local SSN {}, module 0x{:02x}", ssn.in(area),
                           module_id.in(area));
    case SCPXV_REMOTE:
        return fmt::format("sent to PC {}, through module 0x{:02x}",
                           sccp::wire::to_string(spc.as<sccp::PointCode>(area)),
                           module_id.in(area));
    case SCPXV_MANAGEMENT: return "taken by SCCP management";
    default: return failure_cause(reason.in(area), spc.in(area), ssn.in(area));
    }
}

} // namespace tools::ctl
