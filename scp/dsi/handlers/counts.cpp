// The counters that DSI lacks: by message type, cause, resource and rule.
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/inspection_fields.hpp"

namespace sccp::dsi {
namespace {

using Position = std::uint64_t;

struct Counted {
    Position position = 0;
    std::vector<std::uint64_t*> counts{}; ///< none if no item is left
    std::vector<std::uint64_t> gauges{};
};

/// Management types are above the others, at 256 and more.
Counted type_from(Node& node, Position position) {
    for (auto& networks = node.engine.context().networks; position >> 16U < networks.size();) {
        NetworkState& network = networks[position >> 16U];
        const Position type = position & 0xffffU;
        SentReceived* counts = !network.defined ? nullptr
                               : type >= 1 && type <= wire::message_type_count
                                   ? &network.counts[wire::MessageType(type)]
                               : type >> 8U == 1 && !wire::name(wire::ScmgType(type)).empty()
                                   ? &network.counts[wire::ScmgType(type)]
                                   : nullptr;
        if (counts != nullptr) return {position, {&counts->sent, &counts->received}};
        position = type < 0x1ff ? position + 1 : (position | 0xffffU) + 1;
    }
    return {};
}

Counted cause_from(Node& node, Position position) {
    if (position >= reason_count) return {};
    return {position, {&node.engine.context().statistics.failures[position]}};
}

Counted counted_resource_from(Node& node, Position position) {
    const auto name = resource_from(node, position);
    if (!name) return {};
    Resource& resource = *node.engine.resources().find(*name);
    TrafficCounts& traffic_counts = resource.traffic_counts;
    const Point* point = !name->ssn ? node.engine.resources().point(*name->pc) : nullptr;
    return {position_of(*name),
            {&traffic_counts.messages.sent, &traffic_counts.messages.received,
             &traffic_counts.octets.sent, &traffic_counts.octets.received, &traffic_counts.failed,
             &traffic_counts.towards.returned, &traffic_counts.towards.discarded,
             &traffic_counts.from.returned, &traffic_counts.from.discarded, &traffic_counts.granted,
             &traffic_counts.denied, &resource.sent_to_backup},
            {name->pc ? 0 : node.engine.connections().sections().count_of(*name->ssn),
             point != nullptr ? point->restriction.level() : 0U,
             point != nullptr ? raw(point->sccp) : 0U}};
}

Counted hits_from(Node& node, Position position) {
    for (; position < node.engine.rules().index_limit(); ++position)
        if (std::uint64_t* hits = node.engine.rules().hits(gtt::RuleIndex(position)))
            return {position, {hits}};
    return {};
}

} // namespace

ConfirmStatus read_counts(Node& node, Inbound& message) {
    // In the order of SCPXCK_.
    static constexpr std::array finders{type_from, cause_from, counted_resource_from, hits_from};
    if (message.parameters.size() < item::position.end()) return ConfirmStatus::bad_length;
    if (message.id >= finders.size()) return ConfirmStatus::bad_id;
    const Counted found =
        finders[message.id](node, item::position.as<std::uint64_t>(message.parameters));

    std::vector<std::uint8_t> area(SCPXML_R_COUNTS +
                                   8 * (found.counts.size() + found.gauges.size()));
    item::position.set(area, found.position);
    std::size_t index = 0;
    for (std::uint64_t* count : found.counts)
        count_field(index++).set(area, message.status == 1 ? std::exchange(*count, 0) : *count);
    for (const std::uint64_t quota_counter : found.gauges)
        count_field(index++).set(area, quota_counter);
    return answer(node, message, area);
}

ConfirmStatus read_alarm(Node& node, Inbound& message) {
    if (message.parameters.size() < alarm::number.end()) return ConfirmStatus::bad_length;
    return answer(node, message,
                  node.indications.alarms.first_from(alarm::number.in(message.parameters)));
}

} // namespace sccp::dsi
