// Reading the counters: those of DSI, which wrap at 32 bits (DSI manual 7.15 to 7.17), and those of
// SCPX_MSG_R_COUNTS, by message type, cause, resource and rule.
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/failures.hpp"
#include "scp/dsi/messages/inspection_fields.hpp"

#include <algorithm>

namespace sccp::dsi {
namespace {

bool asks_reset(const Inbound& message) {
    return message.status == 1;
}

using Position = std::uint64_t;

/// The values of the first item of one kind from a position on. None if no item is left.
struct Reading {
    Position position = 0;
    std::vector<std::uint64_t> values{};
};

template <typename Value>
Value read(Value& counter, bool reset) {
    return reset ? std::exchange(counter, {}) : counter;
}

/// A position is the network, and then 16 bits: a message type, or 0x100 and an SCMG type.
Reading read_type(Node& node, Position position, bool reset) {
    constexpr Position type_mask = 0xffff, last_type = 0x1ff;
    for (const auto networks = node.configuration().networks();
         position >> 16U < networks.size();) {
        const NetworkProfile& network = networks[position >> 16U];
        const Position type = position & type_mask;
        const bool is_scmg = type >> 8U == 1 && !wire::name(wire::ScmgType(type)).empty();
        if (network.defined && (is_scmg || (type >= 1 && type <= wire::message_type_count))) {
            TypeCounters& all = node.engine.counters(network);
            const auto found =
                read(is_scmg ? all[wire::ScmgType(type)] : all[wire::MessageType(type)], reset);
            return {position, {found.sent, found.received}};
        }
        position = type < last_type ? position + 1 : (position | type_mask) + 1;
    }
    return {};
}

Reading read_cause(Node& node, Position position, bool reset) {
    if (position >= reason_count) return {};
    return {position, {read(node.engine.counters().failures[position], reset)}};
}

Reading read_resource(Node& node, Position position, bool reset) {
    const auto name = resource_from(node, position);
    if (!name) return {};
    ResourceCounters& counters = node.engine.counters(*name);
    ResourceReading all{counters};
    if (reset) counters = {.since = counters.since};
    if (!name->pc) all.connections = node.engine.connections_of(*name->ssn);
    if (const auto* sp =
            !name->ssn ? static_cast<const SignallingPoint*>(node.engine.find(*name)) : nullptr) {
        all.restriction = sp->restriction.level();
        all.sccp_status = raw(sp->sccp);
    }
    Reading reading{position_of(*name)};
    for (const ResourceCounter& counter : resource_counters)
        reading.values.push_back(all.*counter.value);
    return reading;
}

Reading read_rule_hits(Node& node, Position position, bool reset) {
    for (; position < node.rules.index_limit(); ++position)
        if (std::uint64_t* hits = node.rules.hits(gtt::RuleIndex(position)))
            return {position, {read(*hits, reset)}};
    return {};
}

} // namespace

ConfirmStatus read_counts(Node& node, Inbound& message) {
    // In the order of SCPXCK_.
    static constexpr std::array readers{read_type, read_cause, read_resource, read_rule_hits};
    if (message.id >= readers.size()) return ConfirmStatus::bad_id;
    const Reading found = readers[message.id](node, item::position.as<Position>(message.parameters),
                                              asks_reset(message));
    std::vector<std::uint8_t> area(count_field(found.values.size()).offset);
    item::position.set(area, found.position);
    for (std::size_t i = 0; i < found.values.size(); ++i)
        count_field(i).set(area, found.values[i]);
    return answer(node, message, area);
}

ConfirmStatus read_statistics(Node& node, Inbound& message) {
    const MutableBytes area = message.parameters;
    if (r_stats::version.in(area) != 0) return ConfirmStatus::bad_parameter;
    NodeCounters& counts = node.engine.counters();
    std::ranges::fill(area, 0);
    for (const FailureReport& report : failure_reports)
        report.statistic.set(area, report.statistic.in(area) + counts.failures[raw(report.reason)]);
    for (const auto& counter : node_counters)
        if (counter.value != nullptr) counter.field.set(area, counts.*counter.value);
    r_stats::period.set(area, node.engine.now() - counts.since);
    if (asks_reset(message)) counts = {node.engine.now()};
    return ConfirmStatus::ok;
}

ConfirmStatus read_resource_statistics(Node& node, Inbound& message) {
    const MutableBytes area = message.parameters;
    const auto name = resource_name(ssr_stats::ssr_type.in(area), ssr_stats::spc.in(area),
                                    ssr_stats::ssn.in(area));
    const Resource* resource = name ? node.engine.find(*name) : nullptr;
    if (ssr_stats::version.in(area) != 0 || resource == nullptr)
        return ConfirmStatus::bad_parameter;
    std::ranges::fill(area.subspan(ssr_stats::state.offset), 0);
    ssr_stats::state.set(area, resource->allowed ? SCPSSRS_ALLOWED : SCPSSRS_PROHIBITED);
    ssr_stats::cong_level.set(area, resource->congestion);
    ResourceCounters& counters = node.engine.counters(*name);
    ssr_stats::bss_msg.set(area, read(counters.sent_to_backup, asks_reset(message)));
    ssr_stats::period.set(area, node.engine.now() - counters.since);
    if (asks_reset(message)) counters.since = node.engine.now();
    return ConfirmStatus::ok;
}

ConfirmStatus read_share_statistics(Node& node, Inbound& message) {
    const MutableBytes area = message.parameters;
    if (glst_stats::ver.in(area) != 0) return ConfirmStatus::bad_parameter;
    gtt::ShareTable* table = node.rules.share_table(gtt::ShareTableId{message.id});
    if (table == nullptr) return ConfirmStatus::bad_id;
    const gtt::ShareTable::Counters& counts = table->counters();
    std::ranges::fill(area, 0);
    glst_stats::num_pc.set(area, counts.uses.size());
    glst_stats::period.set(area, node.engine.now() - counts.since);
    glst_stats::called_count.set(area, counts.calls);
    glst_stats::fail_count.set(area, counts.failures);
    for (std::size_t i = 0; i < counts.uses.size(); ++i)
        glst_stats::dpc_table.element(i).set(area, counts.uses[i]);
    if (asks_reset(message)) table->reset_counters(node.engine.now());
    return ConfirmStatus::ok;
}

ConfirmStatus read_losses(Node& node, Inbound& message) {
    const Losses counts = node.outbox.fetch_losses(asks_reset(message));
    for (const auto& counter : loss_counters)
        counter.field.set(message.parameters, counts.*counter.value);
    return ConfirmStatus::ok;
}

} // namespace sccp::dsi
