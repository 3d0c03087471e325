#include "scp/dsi/indications.hpp"

#include "scp/dsi/failures.hpp"
#include "scp/dsi/status_primitive.hpp"
#include "scp/wire/text.hpp"

namespace sccp::dsi {
namespace {

std::uint16_t label_format(wire::Variant variant) {
    switch (variant.pc_size) {
    case wire::PointCodeSize::bits24: return MTPTFR24;
    case wire::PointCodeSize::bits16: return MTPTFR16;
    case wire::PointCodeSize::bits14: break;
    }
    return MTPTFR14;
}

/// A message that was too long to leave has causes of its own, which never go on the wire.
std::uint8_t notice_cause(const UnitdataIndication& notice) {
    const bool length =
        notice.local_failure == Reason::above_max_sif || notice.local_failure == Reason::too_long;
    return length ? failure_reports[raw(*notice.local_failure)].cause : notice.message.cause;
}

std::pair<std::uint8_t, std::uint8_t> type_and_format(StatusIndication::Kind kind) {
    using enum StatusIndication::Kind;
    switch (kind) {
    case in_service: return {SCPMPT_NSTATE_IND, SCPMT_SSA};
    case out_of_service: return {SCPMPT_NSTATE_IND, SCPMT_SSP};
    case withdrawal_requested: return {SCPMPT_NCOORD_IND, SCPMT_SOR};
    case withdrawal_granted: return {SCPMPT_NCOORD_IND, SCPMT_SOG};
    case accessible: return {SCPMPT_NPCSTATE_IND, SCPMT_SPA};
    case inaccessible: return {SCPMPT_NPCSTATE_IND, SCPMT_SPP};
    case congested: break;
    }
    return {SCPMPT_NPCSTATE_IND, SCPMT_SPC};
}

} // namespace

void Indications::transfer(ModuleId mtp, const Transfer& transfer) {
    const std::uint16_t id =
        presentation_.label_format_id ? label_format(transfer.variant) : transfer.label.service();
    outbox_.post({mtp, API_MSG_TX_REQ, id}, transfer.size,
                 (outbox_.reporting->output_mask & SCPOEM_MTP_TX_REQ) != 0,
                 [&](std::uint8_t* area) { transfer.write(area); });
    if (taps.any()) taps.copy_sent(transfer);
}

void Indications::deliver(ModuleId user, const UnitdataIndication& indication) {
    const wire::Variant variant = presentation_.variant;
    const wire::Message& message = indication.message;
    const auto build = [&](auto& list) {
        const bool notice = wire::is_service(message.type);
        list.bare(notice ? SCPPT_N_NOTICE_IND : SCPPT_N_UNITDATA_IND);
        if (notice) {
            list.octet(SCPPN_REASON_FOR_RET, notice_cause(indication));
        } else if (presentation_.with_options) {
            if (message.protocol_class == 1) list.octet(SCPPN_SEQ_CTRL, indication.sls);
            list.octet(SCPPN_RET_OPT,
                       message.wants_return() ? SCPRO_RETURN_ON_ERR : SCPRO_DISCARD_ON_ERR);
        }
        list.address(SCPPN_CALLED_ADDR, *message.called);
        list.address(SCPPN_CALLING_ADDR, *message.calling);
        list.octets(SCPPN_USER_DATA, message.data);
        if (message.hops) list.octet(SCPPN_HOP_COUNTER, *message.hops);
        if (indication.routing_id != RoutingId::none)
            list.number(SCPPN_RIID, raw(indication.routing_id));
        if (message.segmentation)
            list.add(SCPPN_SEGMENTATION, wire::Segmentation::size,
                     [&](std::uint8_t* at) { message.segmentation->encode(at); });
        if (indication.label)
            list.add(SCPPN_MTP_SIO_LABEL, wire::label_size(variant),
                     [&](std::uint8_t* at) { wire::encode_label(at, *indication.label, variant); });
        if (message.importance) list.octet(SCPPN_IMPORTANCE, *message.importance & 7U);
    };
    post_primitive(user, 0, indication.incomplete ? 1 : 0, build);
}

void Indications::inform(ModuleId user, Ssn user_ssn, const StatusIndication& indication) {
    const auto [type, format] = type_and_format(indication.kind);
    const StatusPrimitive primitive{type,
                                    format,
                                    indication.ssn,
                                    indication.pc,
                                    format == SCPMT_SPC ? indication.congestion
                                                        : indication.multiplicity,
                                    presentation_.network_context};
    const std::size_t length = presentation_.extended_status ? StatusPrimitive::extended_length
                                                             : StatusPrimitive::short_length;
    outbox_.post({user, SCP_MSG_SCMG_IND, raw(user_ssn)}, length,
                 (outbox_.reporting->other_mask & SCPNPM_MGT_MSG) != 0, [&](std::uint8_t* area) {
                     primitive.write({area, length});
                 });
}

void Indications::routing_failed(const Failure& failure, const wire::Message& message) {
    const FailureReport& report = failure_reports[raw(failure.reason)];
    failures.add(failure, message, presentation_.variant, outbox_.now());
    std::array<std::uint8_t, 7> area{report.cause};
    wire::store(&area[1], raw(failure.pc), 3);
    area[4] = raw(failure.ssn);
    area[5] =
        report.event == SCPEV_RTF_CANNOT_REASSEMBLY ? failure.remaining_segments : failure.priority;
    area[6] = failure.congestion;
    outbox_.maintenance_event(report.event, 0, Bytes{area}.first(report.length),
                              report.selective_trace);
    outbox_.explain([&] {
        const std::string where = report.length == 1
                                      ? ""
                                      : " (PC " + std::to_string(raw(failure.pc)) + ", SSN " +
                                            std::to_string(raw(failure.ssn)) + ")";
        return "cannot route " + wire::describe(message, presentation_.variant) + ": " +
               std::string{report.text} + where;
    });
}

void Indications::report(Incident incident, Ssn ssn) {
    switch (incident) {
    case Incident::syntax_error:
        return outbox_.maintenance_event(SCPEV_STX_ERR, 0, {}, SCPt_maint_stx);
    case Incident::parameters_discarded:
        return outbox_.software_event(SCPSWE_UNREC_PARM_DISCARDED, 0, SCPt_err_unrec_param);
    case Incident::reassemblies_low: return outbox_.software_event(SCPSWE_SCPM_LOW);
    case Incident::reassemblies_exhausted: return outbox_.software_event(SCPSWE_NO_SCPM);
    case Incident::withdrawal_granted: return outbox_.maintenance_event(SCPEV_SOR_GRANT, raw(ssn));
    case Incident::withdrawal_denied: return outbox_.maintenance_event(SCPEV_SOR_DENY, raw(ssn));
    }
}

} // namespace sccp::dsi
