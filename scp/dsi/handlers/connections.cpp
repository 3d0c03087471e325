// Connection-oriented primitives (DSI manual 5), restart (7.29), and the extensions for
// connections.
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/reasons.hpp"

namespace sccp::dsi {
namespace {

using Kind = ConnectionRequest::Kind;

static_assert(raw(InformReason::network_failure) == SCPXIR_PROVIDER_FAILURE &&
              raw(InformReason::unspecified) == SCPXIR_UNSPECIFIED);
static_assert(raw(State::incoming) + 1 == SCPXCS_INCOMING &&
              raw(State::releasing) + 1 == SCPXCS_RELEASING);

std::optional<Kind> kind_of(Bytes primitive) {
    switch (primitive.empty() ? 0 : primitive[0]) {
    case SCPPT_N_CONNECT_REQ: return Kind::connect;
    case SCPPT_N_CONNECT_RESP: return Kind::accept;
    case SCPPT_N_DATA_REQ: return Kind::data;
    case SCPPT_N_EXP_DATA_REQ: return Kind::expedited;
    case SCPPT_N_RESET_REQ: return Kind::reset;
    case SCPPT_N_RESET_RESP: return Kind::reset_response;
    case SCPPT_N_DISCONNECT_REQ: return Kind::disconnect;
    case SCPPT_N_INFORM_REQ: return Kind::inform;
    case SCPPT_REQUEST_TYPE_1: return Kind::embedded_connect;
    case SCPPT_REQUEST_TYPE_2: return Kind::embedded_incoming;
    case SCPXPT_N_INACT_RESP: return Kind::still_active;
    default: return std::nullopt;
    }
}

/// Reads a primitive's parameter list into `request`. Gives what is wrong with the list, or null.
const char* read_request(Bytes list, wire::Variant variant, ConnectionRequest& request) {
    const std::uint8_t address_name =
        request.kind == Kind::connect ? SCPPN_CALLED_ADDR : SCPPN_RESP_ADDR;
    std::optional<std::uint8_t> reason;
    std::optional<std::uint8_t> reset_reason;
    Bytes reference;
    Bytes origin;
    std::optional<PointCode> foreign_pc;
    const bool well_formed = read_parameters(list, [&](std::uint8_t name, Bytes value) {
        switch (name) {
        case SCPPN_CALLED_ADDR:
        case SCPPN_RESP_ADDR:
            return name != address_name ||
                   wire::decode_address(value, variant, request.called.emplace());
        case SCPPN_CALLING_ADDR:
            return wire::decode_address(value, variant, request.calling.emplace());
        case SCPPN_USER_DATA: request.data = value; return true;
        case SCPPN_SEGMENTING: return read_octet(value, request.more);
        case SCPPN_MSG_PRI: return read_octet(value, request.priority, 3);
        case SCPPN_RIID: return read_number(value, request.routing_id);
        case SCPPN_FLOW_CNTRL: return read_octet(value, request.quality.flow_control);
        case SCPPN_PRO_CLASS:
            request.quality.flow_control = value.size() == 1 && (value[0] & 0x0fU) == 3;
            return value.size() == 1;
        case SCPPN_CREDIT: return read_octet(value, request.quality.credit);
        case SCPPN_EXP_DATA: return read_octet(value, request.no_expedited);
        case SCPPN_REASON_DISCONNECT: return read_octet(value, reason);
        case SCPPN_REASON_RESET: return read_octet(value, reset_reason);
        case SCPPN_SOURCE_REF: reference = value; return true;
        case SCPPN_OPC: origin = value; return true;
        case SCPPN_REPLY_REQ: return read_octet(value, request.couple);
        case SCPPN_REFUSE_IND: return read_octet(value, request.refuse);
        case SCPXPN_INFORM_REASON: return read_octet(value, request.condition, SCPXIR_UNSPECIFIED);
        case SCPXPN_POINT: return read_long(value, foreign_pc.emplace());
        case SCPPN_IMPORTANCE: // a bad value is ignored, since DSI ignores this parameter here
            read_octet(value, request.importance, 7);
            return true;
        default: return true;
        }
    });
    if (!well_formed) return "a parameter is malformed, or the list has no end octet";
    if (request.data.size() > max_user_data) return "the user data is above 4096 octets";
    if (request.data.empty() && (request.kind == Kind::data || request.kind == Kind::expedited))
        return "the user data is missing";
    if (request.kind == Kind::connect && (!request.called || !request.calling))
        return "an address is missing";
    if (request.kind == Kind::connect && request.called->route_on == RouteOn::ssn &&
        !request.called->ssn)
        return "the called address is routed on an SSN that it lacks";
    if (request.kind == Kind::connect && foreign_pc) request.called->pc = foreign_pc;
    if (request.kind == Kind::embedded_incoming) {
        if (reference.size() != 3 || origin.size() != variant.pc_octets())
            return "the source reference or the point code is missing, or of the wrong length";
        request.remote_reference = LocalReference{wire::load(reference.data(), 3)};
        request.origin = wire::load_pc(origin.data(), variant);
    }
    if (reason) {
        request.release_cause = wire::ReleaseCause{release_reasons.cause_for(*reason)};
        request.refusal_cause = wire::RefusalCause{refusal_reasons.cause_for(*reason)};
    }
    // The lowest cause for "unspecified" would accuse the peer of a wrong sequence number.
    if (reset_reason)
        request.reset_cause = wire::ResetCause{*reset_reason == SCPNR_reason_unspecified
                                                   ? reset_reasons.unqualified
                                                   : reset_reasons.cause_for(*reset_reason)};
    return nullptr;
}

void describe_section(const Section& section, MutableBytes area) {
    audit::state.set(area, raw(section.state) + 1U);
    audit::flags.set(area, (section.has_user ? SCPXCF_HAS_USER : 0U) |
                               (section.relayed ? SCPXCF_RELAYED : 0U) |
                               (section.permanent ? SCPXCF_PERMANENT : 0U));
    audit::conn_id.set(area, raw(section.id));
    audit::ssn.set(area, raw(section.ssn));
    audit::module_id.set(area, raw(section.user));
    audit::pro_class.set(area, section.class3() ? 3 : 2);
    audit::credit.set(area, section.credit);
    audit::spc.set(area, raw(section.pc));
    audit::local_ref.set(area, raw(section.local));
    audit::remote_ref.set(area, raw(section.remote));
}

} // namespace

ConfirmStatus connection_request(Node& node, Inbound& message) {
    const auto kind = kind_of(message.parameters);
    if (!kind)
        return format_error(node, ConfirmStatus::bad_parameter,
                            "its type is not that of a request");
    // A node with no class 3 buffers discards the primitives of class 3.
    const bool of_class3 =
        kind == Kind::expedited || kind == Kind::reset || kind == Kind::reset_response;
    if (of_class3 && node.settings().connections.data.limit == 0) return ConfirmStatus::bad_message;

    ConnectionRequest request;
    request.kind = *kind;
    request.id = ConnectionId{message.id};
    request.user = message.source;
    if (const char* problem =
            read_request(message.parameters.subspan(1), node.variant_of(message.source), request))
        return format_error(node, ConfirmStatus::bad_parameter, problem);

    switch (node.engine.request(request)) {
    case RequestResult::accepted: break;
    case RequestResult::not_configured:
        node.outbox.maintenance_event(SCPEV_CO_NOT_CONFIGURED, message.id);
        return ConfirmStatus::bad_message;
    case RequestResult::restarting: return ConfirmStatus::bad_message;
    case RequestResult::standing_by:
        return format_error(node, ConfirmStatus::bad_message, "a backup serves no connection");
    case RequestResult::id_out_of_range:
        return format_error(node, ConfirmStatus::bad_id,
                            "the connection id is not an outgoing one");
    case RequestResult::id_in_use:
        return format_error(node, ConfirmStatus::bad_id, "the connection id is in use");
    case RequestResult::no_such_connection:
        // A disconnection may simply have crossed ours.
        return kind == Kind::disconnect
                   ? ConfirmStatus::bad_id
                   : format_error(node, ConfirmStatus::bad_id, "no connection has that id");
    case RequestResult::wrong_state:
        return format_error(node, ConfirmStatus::bad_message,
                            "the connection's state or class does not allow it");
    case RequestResult::invalid:
        return format_error(node, ConfirmStatus::bad_parameter,
                            "its data is too long, or its reason is not a user's");
    }
    return ConfirmStatus::ok;
}

ConfirmStatus restart(Node& node, Inbound& /*message*/) {
    node.engine.restart();
    return ConfirmStatus::ok;
}

ConfirmStatus set_user_options(Node& node, Inbound& message) {
    constexpr Ticks default_answer_time = 100;
    const Bytes area = message.parameters;
    if (message.id > UINT8_MAX) return ConfirmStatus::bad_id;
    const auto has = [&](std::uint32_t bit) { return (cnf_co::options.in(area)&bit) != 0; };
    if (has(SCPXCOF_KEEP) && has(SCPXCOF_DROP)) return ConfirmStatus::bad_parameter;
    using enum UserOptions::OnPointFailure;
    const auto answer_time = cnf_co::t_aic_resp.as<Ticks>(area);
    const UserOptions options{.on_point_failure = has(SCPXCOF_KEEP)   ? keep
                                                  : has(SCPXCOF_DROP) ? drop
                                                                      : release_on_sending,
                              .inform = has(SCPXCOF_INFORM),
                              .join = has(SCPXCOF_JOIN),
                              .inactivity = cnf_co::t_aic.as<Ticks>(area),
                              .inactivity_answer =
                                  answer_time != 0 ? answer_time : default_answer_time};
    node.engine.set_options(Ssn(message.id), options);
    return ConfirmStatus::ok;
}

ConfirmStatus add_permanent(Node& node, Inbound& message) {
    const Bytes area = message.parameters;
    const std::uint32_t protocol_class = permanent::pro_class.in(area);
    if (protocol_class != 2 && protocol_class != 3) return ConfirmStatus::bad_parameter;
    QualityOfService quality{protocol_class == 3, std::nullopt};
    if (permanent::credit.in(area) != 0) quality.credit = permanent::credit.as<std::uint8_t>(area);
    return status_by_id(node.engine.add_permanent(
        {ConnectionId{message.id}, permanent::ssn.as<Ssn>(area), permanent::spc.as<PointCode>(area),
         permanent::local_ref.as<LocalReference>(area),
         permanent::remote_ref.as<LocalReference>(area), quality,
         message.source == node.outbox.self()}));
}

ConfirmStatus remove_permanent(Node& node, Inbound& message) {
    return status_by_id(node.engine.remove_permanent(ConnectionId{message.id}));
}

ConfirmStatus audit_connection(Node& node, Inbound& message) {
    const std::span<const Section> all = node.engine.sections();
    const Section* section = nullptr;
    std::size_t next = audit::next.in(message.parameters);
    if (message.status == 1)
        section = node.engine.find(ConnectionId{message.id});
    else
        for (; next < all.size() && section == nullptr; ++next)
            if (all[next].state != State::free) section = &all[next];

    std::vector<std::uint8_t> reply(SCPXML_R_CONN);
    audit::next.set(reply, next);
    const ConnectionUsage usage = node.engine.connection_usage();
    audit::users.set(reply, usage.users);
    audit::relayed.set(reply, usage.relayed);
    audit::buffers.set(reply, usage.buffers);
    if (section != nullptr) describe_section(*section, reply);
    const auto addresses = make_parameters(node.variant(), [&](auto& list) {
        if (section == nullptr) return;
        for (const auto& [name, kept] :
             {std::pair{std::uint8_t{SCPPN_CALLED_ADDR}, &section->called},
              {SCPPN_CALLING_ADDR, &section->calling}})
            if (kept->size != 0) list.octets(name, {kept->octets.data(), kept->size});
    });
    return answer(node, message, reply, addresses);
}

} // namespace sccp::dsi
