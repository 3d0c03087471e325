// The engine's connection-oriented events as DSI messages.
#include "scp/dsi/messages/reasons.hpp"
#include "scp/dsi/output/indications.hpp"
#include "scp/dsi/output/user_view.hpp"

namespace sccp::dsi {
namespace {

using IndicationKind = ConnectionIndication::Kind;

std::uint8_t primitive_type(IndicationKind kind) {
    switch (kind) {
    case IndicationKind::connect: return SCPPT_N_CONNECT_IND;
    case IndicationKind::confirm: return SCPPT_N_CONNECT_CONF;
    case IndicationKind::data: return SCPPT_N_DATA_IND;
    case IndicationKind::expedited: return SCPPT_N_EXP_DATA_IND;
    case IndicationKind::reset: return SCPPT_N_RESET_IND;
    case IndicationKind::reset_confirm: return SCPPT_N_RESET_CONF;
    case IndicationKind::refused:
    case IndicationKind::released: return SCPPT_N_DISCONNECT_IND;
    case IndicationKind::inform: return SCPPT_N_INFORM_IND;
    case IndicationKind::inactive: return SCPXPT_N_INACT_IND;
    case IndicationKind::embedded_reply: break;
    }
    return SCPPT_REPLY;
}

std::optional<PrimitiveReason> explained(const ConnectionIndication& indication, bool ansi) {
    if (indication.kind == IndicationKind::released) return explain_release(indication.cause, ansi);
    if (indication.kind == IndicationKind::refused) return explain_refusal(indication.cause, ansi);
    if (indication.kind == IndicationKind::reset) return reset_reasons.explain(indication.cause);
    return std::nullopt;
}

} // namespace

OutputResult Indications::deliver(ModuleId user, const ConnectionIndication& indication) {
    if (indication.kind != IndicationKind::data && indication.kind != IndicationKind::expedited)
        return deliver_control(user, indication);
    return post_primitive({user, SCP_MSG_RX_IND, raw(indication.id)}, Admission::granted,
                          [&](auto& list) {
                              list.bare(primitive_type(indication.kind));
                              list.octets(SCPPN_USER_DATA, indication.data);
                              if (indication.more) list.octet(SCPPN_SEGMENTING, 1);
                          });
}

OutputResult Indications::deliver_control(ModuleId user, const ConnectionIndication& indication) {
    const IndicationKind kind = indication.kind;
    const QualityOfService quality = indication.quality;
    const std::optional<PrimitiveReason> why =
        explained(indication, configuration_->network(indication.network).variant.ansi);
    const UserView called{indication.called, indication.network, user, *configuration_};
    const UserView calling{indication.calling, indication.network, user, *configuration_};
    const Admission admission = indication.ends_connection() ? Admission::owed : Admission::granted;
    return post_primitive({user, SCP_MSG_RX_IND, raw(indication.id)}, admission, [&](auto& list) {
        list.bare(primitive_type(kind));
        if (why)
            list.octet(SCPPN_ORIGINATOR, why->by_user && !indication.from_this_node
                                             ? SCP_NETWORK_SERVICE_USER
                                             : SCP_NETWORK_SERVICE_PROVIDER);
        if (indication.called != nullptr)
            list.address(kind == IndicationKind::connect ? SCPPN_CALLED_ADDR : SCPPN_RESP_ADDR,
                         *called.address);
        if (indication.calling != nullptr) list.address(SCPPN_CALLING_ADDR, *calling.address);
        if (calling.foreign_pc) list.long_number(SCPXPN_POINT, raw(*calling.foreign_pc));
        if (why)
            list.octet(kind == IndicationKind::reset ? SCPPN_REASON_RESET : SCPPN_REASON_DISCONNECT,
                       why->reason);
        if (!indication.data.empty()) list.octets(SCPPN_USER_DATA, indication.data);
        if (kind == IndicationKind::inform) list.octet(SCPXPN_INFORM_REASON, indication.cause);
        if (kind == IndicationKind::embedded_reply) {
            list.add(SCPPN_SOURCE_REF, 3,
                     [&](std::uint8_t* at) { wire::store(at, raw(indication.reference), 3); });
            list.octet(SCPPN_PRO_CLASS, quality.flow_control ? 3 : 2);
        } else if (quality.flow_control) {
            list.octet(SCPPN_FLOW_CNTRL, 1);
        }
        if (quality.credit) list.octet(SCPPN_CREDIT, *quality.credit);
    });
}

void Indications::report(ConnectionIncident incident, ConnectionId id) {
    if (incident != ConnectionIncident::restart_complete)
        alarms.raise({SCPXAC_CONNECTION, Severity::minor, false, raw(incident)});
    switch (incident) {
    case ConnectionIncident::silent_peer:
        return outbox_.maintenance_event(SCPEV_CONN_FAIL, raw(id));
    case ConnectionIncident::reset_failed:
        return outbox_.maintenance_event(SCPEV_RESET_FAIL, raw(id));
    case ConnectionIncident::restart_complete:
        return outbox_.maintenance_event(SCPEV_RESTART_IND, 0);
    }
}

void Indications::report(ConnectionResource what, ResourceLevel level) {
    // By what is scarce; then exhausted, low and recovered.
    constexpr std::array<std::array<std::uint8_t, 3>, 4> events{
        {{SCPSWE_UC_ERROR, SCPSWE_UC_CONG, SCPSWE_UC_ABMT},
         {SCPSWE_IC_ERROR, SCPSWE_IC_CONG, SCPSWE_IC_ABMT},
         {SCPSWE_DATA_ERROR, SCPSWE_DATA_CONG, SCPSWE_DATA_ABMT},
         {SCPSWE_EDATA_ERROR, SCPSWE_EDATA_CONG, SCPSWE_EDATA_ABMT}}};
    alarms.raise(
        level == ResourceLevel::exhausted
            ? Alarm{SCPXAC_EXHAUSTED, Severity::critical, false, raw(what)}
            : Alarm{SCPXAC_LOW, Severity::major, level == ResourceLevel::recovered, raw(what)});
    outbox_.software_event(events[raw(what)][raw(level)]);
}

} // namespace sccp::dsi
