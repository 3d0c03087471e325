// metrics. Every label is a number or a word of our own, so none needs escaping.
#include "tools/sccpctl/counts.hpp"
#include "tools/sccpctl/http_server.hpp"
#include "tools/sccpctl/invocation.hpp"
#include "tools/sccpctl/pair.hpp"
#include "tools/sccpctl/readings.hpp"

#include <fmt/core.h>

namespace tools::ctl {
namespace {

namespace dsi = sccp::dsi;
using sccp::raw;

class Exposition {
public:
    /// A name that ends in _total is a counter's.
    void add(const std::string& name, std::string_view help, const std::string& labels,
             std::uint64_t value) {
        std::string& family = families_[name];
        if (family.empty())
            family = fmt::format("# HELP {0} {1}\n# TYPE {0} {2}\n", name, help,
                                 name.ends_with("_total") ? "counter" : "gauge");
        family += fmt::format("{}{{{}}} {}\n", name, labels, value);
    }

    [[nodiscard]] std::string text() const {
        std::string all;
        for (const auto& family : families_)
            all += family.second;
        return all;
    }

private:
    std::map<std::string, std::string> families_;
};

/// The start of the names of its metrics, and its labels.
std::pair<std::string, std::string> naming_of(const config::ResourceKey& key, std::string labels) {
    if (network_of(key.pc) != sccp::NetworkId::first)
        labels += fmt::format(R"(,network="{}")", raw(network_of(key.pc)));
    if (key.type != SCP_SSRT_LSS) labels += fmt::format(R"(,pc="{}")", code_of(key.pc));
    if (key.type != SCP_SSRT_RSP) labels += fmt::format(R"(,ssn="{}")", raw(key.ssn));
    return {key.type == SCP_SSRT_RSP   ? "sccp_point"
            : key.type == SCP_SSRT_RSS ? "sccp_remote_subsystem"
                                       : "sccp_local_subsystem",
            labels};
}

void add_resources(config::Channel& module, const std::string& own, Exposition& out) {
    for (const config::Item& item : read_items(module, config::ItemKind::resources)) {
        const auto [name, labels] = naming_of(config::resource_in(item.parameters), own);
        out.add(name + "_allowed", "1 if it is available", labels, item.allowed ? 1 : 0);
        out.add(name + "_congestion", "Its congestion level", labels, item.congestion);
    }
    for (const CountRow& row : read_counts(module, SCPXCK_RESOURCES)) {
        const auto naming = naming_of(resource_at(row.position), own);
        each_resource_counter(row, [&](const dsi::ResourceCounter& counter, std::uint64_t value) {
            const char* suffix = counter.kind == dsi::CounterKind::gauge ? "" : "_total";
            out.add(fmt::format("{}_{}{}", naming.first, counter.name, suffix), counter.help,
                    naming.second, value);
        });
    }
    for (const TypeCount& count : read_type_counts(module)) {
        const std::string labels =
            fmt::format(R"({},network="{}",type="{}")", own, raw(count.network), count.type);
        out.add("sccp_messages_sent_total", "By type", labels, count.sent);
        out.add("sccp_messages_received_total", "By type", labels, count.received);
    }
}

void add_pair(const PairState& pair, const std::string& own, Exposition& out) {
    if (!pair.has(SCPXRF_PAIRED)) return;
    out.add("sccp_partner_online", "1 if the other instance answers", own,
            pair.has(SCPXRF_ONLINE) ? 1 : 0);
    out.add("sccp_partner_given_total", "Messages handed to it", own,
            dsi::role::given.as<std::uint64_t>(pair.area));
    out.add("sccp_partner_taken_total", "Messages handed over by it", own,
            dsi::role::taken.as<std::uint64_t>(pair.area));
    if (pair.role() == SCPXRL_STANDALONE) return;
    out.add("sccp_primary", "1 for the primary, and 0 for the backup", own,
            pair.role() == SCPXRL_PRIMARY ? 1 : 0);
    out.add("sccp_backup_in_step", "1 if the backup has caught up", own,
            pair.has(SCPXRF_IN_STEP) ? 1 : 0);
    out.add("sccp_backup_behind_connections", "Changes that the backup has not been sent", own,
            dsi::role::behind.in(pair.area));
}

void add_backlogs(const Backlogs& backlogs, const std::string& own, Exposition& out) {
    using Destination = Backlogs::Destination;
    out.add("sccp_backlog_limit_messages", "The limit of the backlog for each module", own,
            backlogs.limit);
    out.add("sccp_backlog_messages", "Messages that wait in all backlogs", own,
            backlogs.total(&Destination::messages));
    out.add("sccp_owed_connection_ends", "RLSD, RLC and N-DISCONNECT that wait to be sent", own,
            backlogs.total(&Destination::owed_ends));
    out.add("sccp_owed_state_changes", "Changes of state that wait to be told", own,
            backlogs.owed_states);
    out.add("sccp_loading", "1 until the configuration is complete", own, backlogs.loading ? 1 : 0);
    out.add("sccp_held_messages", "Messages that wait for the configuration", own, backlogs.held);
    for (const Destination& destination : backlogs.destinations)
        out.add("sccp_destination_backlog_messages", "Messages that wait for one module",
                fmt::format(R"({},destination="{}")", own, to_string(destination.module)),
                destination.messages);
}

void add_module(RemoteModule& module, const std::string& own, Exposition& out) {
    for (const Counter& counter : read_counters(module))
        out.add(fmt::format("sccp_{}_total", counter.name), counter.help, own, counter.value);
    add_resources(module, own, out);
    if (const auto backlogs = Backlogs::of(module)) add_backlogs(*backlogs, own, out);
    add_pair(PairState::of(module), own, out);
    const config::Octets audit = read_connection(module, UINT32_MAX);
    out.add("sccp_connections", "Open connections", own + R"(,kind="local")",
            dsi::audit::users.in(audit));
    out.add("sccp_connections", "Open connections", own + R"(,kind="relayed")",
            dsi::audit::relayed.in(audit));
    if (const auto waiting = gct::pending_messages(module.id()))
        out.add("sccp_queue_messages", "Messages that wait for the module", own, *waiting);
}

void add_links(const std::vector<sigtran::LinkReport>& links, Exposition& out) {
    for (const sigtran::LinkReport& link : links) {
        const std::string label = fmt::format(R"(link="{}")", raw(link.id));
        out.add("m3ua_link_active", "1 if it can carry traffic", label,
                link.state == sigtran::LinkState::active ? 1 : 0);
        out.add("m3ua_link_sent_total", "Messages given to the transport", label, link.sent);
        out.add("m3ua_link_received_total", "Messages passed up", label, link.received);
        out.add("m3ua_link_discarded_total", "Messages that could not be sent or passed up", label,
                link.discarded);
        out.add("m3ua_link_errors_total", "Protocol errors, ours and the peer's", label,
                link.errors);
        out.add("m3ua_link_failures_total", "Connections that ended", label, link.failures);
        out.add("m3ua_link_waiting_bytes", "Not yet given to the transport", label, link.waiting);
    }
    if (links.empty()) return;
    out.add("m3ua_up", "1 if the link task answers", "", 1);
    out.add("m3ua_unroutable_total", "Messages for a destination with no link", "",
            links.back().unroutable);
    out.add("m3ua_refused_connections_total", "Connections from peers that no free link has", "",
            links.back().refused_connections);
}

std::string collect(Invocation& call, bool& all_up) {
    Exposition out;
    for (const sccp::ModuleId id : call.module_ids()) {
        const std::string own = fmt::format(R"(module="{}")", to_string(id));
        bool up = true;
        try {
            add_module(call.module(id), own, out);
        } catch (const std::runtime_error& error) {
            fmt::print(stderr, "sccpctl: {}\n", error.what());
            all_up = up = false;
        }
        out.add("sccp_up", "1 if the module is configured and answers", own, up ? 1 : 0);
    }
    try {
        add_links(call.links(), out);
    } catch (const Unreachable&) {
        out.add("m3ua_up", "1 if the link task answers", "", 0);
    }
    call.disconnect();
    for (const unsigned partition : {0U, 1U}) {
        const auto use = gct::pool_use(partition);
        if (!use) continue;
        const std::string pool = partition == 0 ? R"(pool="standard")" : R"(pool="long")";
        out.add("gct_pool_messages", "The size of the pool", pool, use->size);
        out.add("gct_pool_allocated_messages", "Messages in use", pool, use->allocated);
        out.add("gct_pool_congested", "1 from the onset of congestion to its abatement", pool,
                use->congested ? 1 : 0);
    }
    return out.text();
}

} // namespace

Exit metrics(Invocation& call) {
    std::string where;
    call.line.text("--listen", where, "Serve them at PORT on loopback, or at ADDRESS:PORT");
    call.parse().finish();
    bool all_up = true;
    if (!where.empty()) {
        serve_metrics(where, [&] { return collect(call, all_up); });
        return Exit::yes;
    }
    const std::string text = collect(call, all_up);
    Report report;
    report.record("", {{"metrics", text}});
    std::fputs((call.json() ? report.json() : text).c_str(), stdout);
    return all_up ? Exit::yes : Exit::unreachable;
}

} // namespace tools::ctl
