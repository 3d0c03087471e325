// Telling an operator where an address would go, what has failed, and what is on the wire.
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/inspection_fields.hpp"

namespace sccp::dsi {
namespace {

static_assert(raw(Reason::no_rule_for_kind) == SCPXR_NO_RULE_FOR_KIND &&
              raw(Reason::unknown_point) == SCPXR_UNKNOWN_POINT &&
              raw(Reason::unequipped) == SCPXR_UNEQUIPPED &&
              raw(Reason::reassembly_failed) == SCPXR_REASSEMBLY_FAILED &&
              raw(Reason::foreign_calling) == SCPXR_FOREIGN_CALLING &&
              raw(Reason::empty_data) == SCPXR_EMPTY_DATA);

void describe_route(const Route& route, const Address& called,
                    const NodeConfiguration& configuration, MutableBytes area) {
    using namespace explanation;
    if (route.failure) {
        reason.set(area, raw(route.failure->reason));
        spc.set(area, raw(route.failure->pc));
        ssn.set(area, raw(route.failure->ssn));
        return verdict.set(area, SCPXV_FAILS);
    }
    ssn.set(area, raw(called.ssn.value_or(Ssn::unknown)));
    spc.set(area, raw(route.sp != nullptr ? route.sp->settings.pc : configuration.settings().pc));
    if (route.sp != nullptr)
        module_id.set(area, raw(route.sp->settings.mtp.value_or(
                                configuration.network(route.sp->settings.pc).mtp)));
    if (route.local != nullptr) module_id.set(area, raw(route.local->settings.user));
    verdict.set(area, route.sp != nullptr      ? SCPXV_REMOTE
                      : route.local != nullptr ? SCPXV_LOCAL
                                               : SCPXV_MANAGEMENT);
}

} // namespace

ConfirmStatus explain(Node& node, Inbound& message) {
    std::optional<Address> called;
    std::optional<Address> calling;
    std::optional<PointCode> to;
    std::optional<PointCode> from;
    NetworkId network = NetworkId::first;
    wire::Message model;
    model.protocol_class = 1;
    RoutingRequest routing{{gtt::Origin::local}};
    const bool well_formed =
        read_parameters(message.parameters, [&](std::uint8_t name, Bytes value) {
            switch (name) {
            case SCPPN_CALLED_ADDR:
                return wire::decode_address(value, node.variant(), called.emplace());
            case SCPPN_CALLING_ADDR:
                return wire::decode_address(value, node.variant(), calling.emplace());
            case SCPXPN_POINT: return read_long(value, to.emplace());
            case SCPXPN_GTT_FROM_PC: return read_long(value, from.emplace());
            case SCPXPN_GTT_NETWORK: return read_octet(value, network);
            case SCPPN_PRO_CLASS: return read_octet(value, model.protocol_class, 1);
            case SCPPN_IMPORTANCE: return read_octet(value, model.importance, 7);
            case SCPPN_GTT_TEST_MSG_SRC:
                return read_octet(value, routing.query.origin, SCP_GTT_MSG_SRC_INTERNAL);
            case SCPPN_RIID: return read_number(value, routing.query.routing_id);
            case SCPPN_SEQ_CTRL: return read_octet(value, routing.share_key);
            case SCPPN_MSG_PRI: return read_octet(value, routing.priority, 3);
            default: return true;
            }
        });
    const NodeConfiguration& configuration = node.configuration();
    if (from) network = network_of(*from);
    if (!well_formed || !called || !configuration.is_defined(network))
        return ConfirmStatus::bad_parameter;

    const NetworkSettings& settings = configuration.network(network);
    if (to) called->pc = to;
    routing.query.from = from.value_or(settings.pc);
    routing.query.calling = calling ? &*calling : nullptr;
    routing.message = &model;
    if (routing.query.origin == gtt::Origin::remote)
        routing.arrived =
            wire::Label{settings.sio, routing.share_key, settings.pc, routing.query.from};
    gtt::GtBuffer buffer;
    RuleTrace trace;
    const Route route = node.engine.try_route(*called, routing, buffer, trace);
    std::array<std::uint8_t, SCPXML_EXPLAIN> fields{};
    describe_route(route, *called, configuration, fields);
    if (called->pc && !node.variant().holds(*called->pc)) called->pc.reset();
    return answer(node, message, fields, make_parameters(node.variant(), [&](auto& list) {
                      for (const gtt::RuleIndex index : trace)
                          list.long_number(SCPXPN_RULE, raw(index));
                      list.address(SCPPN_CALLED_ADDR, *called);
                  }));
}

ConfirmStatus read_failure(Node& node, Inbound& message) {
    using namespace past_failure;
    const auto& log = node.indications.failures.entries;
    const std::uint32_t found = log.first_from(number.in(message.parameters));
    const FailureLog::Entry* entry = &log[found];
    std::array<std::uint8_t, SCPXML_R_FAILURE> fields{};
    latest.set(fields, log.latest());
    if (found == 0) return answer(node, message, fields);
    number.set(fields, found);
    age.set(fields, node.outbox.now() - entry->tick);
    reason.set(fields, raw(entry->failure.reason));
    msg_type.set(fields, raw(entry->type));
    spc.set(fields, raw(entry->failure.pc));
    ssn.set(fields, raw(entry->failure.ssn));
    return answer(node, message, fields, make_parameters(node.variant(), [&](auto& list) {
                      const auto add = [&](std::uint8_t name, const FailureLog::Party& party) {
                          if (party.size != 0) list.octets(name, {party.octets.data(), party.size});
                      };
                      add(SCPPN_CALLED_ADDR, entry->called);
                      add(SCPPN_CALLING_ADDR, entry->calling);
                  }));
}

ConfirmStatus read_alarm(Node& node, Inbound& message) {
    return answer(node, message,
                  node.indications.alarms.first_from(alarm::number.in(message.parameters)));
}

ConfirmStatus capture(Node& node, Inbound& message) {
    if (message.source == node.outbox.self()) return ConfirmStatus::bad_parameter;
    const auto count =
        node.indications.capture_sessions.renew(message.source, message.id, message.status == 1);
    if (!count) return ConfirmStatus::no_resources;
    capture_count.set(message.parameters, *count);
    return ConfirmStatus::ok;
}

} // namespace sccp::dsi
