// Why a message could not be routed.
#pragma once

#include "scp/wire/causes.hpp"
#include "scp/wire/message.hpp"

namespace sccp {

enum class Reason : std::uint8_t {
    no_rule_for_kind,
    no_rule_for_digits,
    translation_error, ///< the result is too long, has no subsystem to route on, or loops
    hop_counter,
    unknown_point,
    point_prohibited,
    point_congested,
    remote_subsystem_prohibited,
    remote_subsystem_congested,
    unequipped,
    local_subsystem_prohibited,
    local_subsystem_congested,
    above_max_sif,
    too_long, ///< for narrowband MTP, for the message format, or for 16 segments
    cannot_reassemble,
    reassembly_failed, ///< a segment was late, missing or out of order
    refused,           ///< by a rule
    dropped,           ///< by a rule, with no word to the sender
    sccp_unavailable,
    restricted,
    incompatible,
    segmentation_failed,
    message_change,
    invalid_ins,
    invalid_isni,
    isni_routing,
    isni_redundant,
    isni_full,
    foreign_calling, ///< the calling address would mean nothing in the next network
};
inline constexpr std::size_t reason_count = raw(Reason::foreign_calling) + 1;

constexpr bool is_congestion(Reason reason) {
    return reason == Reason::point_congested || reason == Reason::restricted ||
           reason == Reason::remote_subsystem_congested ||
           reason == Reason::local_subsystem_congested;
}

struct Failure {
    Reason reason{};
    PointCode pc{}; ///< the destination; for reassembly, the origin
    Ssn ssn{};
    std::uint8_t priority = 0;
    std::uint8_t congestion = 0;
    std::uint8_t remaining_segments = 0;
    std::optional<std::uint8_t> cause{}; ///< that the rule which refused it gives
};

/// What the sender is told, in a service message of this type.
constexpr wire::ReturnCause return_cause(Reason reason, wire::MessageType service, bool ansi) {
    using enum wire::ReturnCause;
    switch (reason) {
    case Reason::no_rule_for_kind: return no_translation_for_nature;
    case Reason::no_rule_for_digits: return no_translation_for_address;
    case Reason::translation_error: break;
    case Reason::hop_counter: return hop_counter_violation;
    case Reason::unknown_point:
    case Reason::point_prohibited: return mtp_failure;
    case Reason::restricted:
    case Reason::point_congested: return network_congestion;
    case Reason::remote_subsystem_prohibited:
    case Reason::local_subsystem_prohibited: return subsystem_failure;
    case Reason::remote_subsystem_congested:
    case Reason::local_subsystem_congested: return subsystem_congestion;
    case Reason::unequipped: return unequipped_user;
    case Reason::above_max_sif:
    case Reason::too_long:
        return service == wire::MessageType::udts ? unqualified : local_processing_error;
    case Reason::cannot_reassemble: return cannot_reassemble;
    case Reason::reassembly_failed: return transport_error;
    case Reason::refused:
    case Reason::dropped: return ansi ? unauthorized : unqualified;
    case Reason::sccp_unavailable: return sccp_failure;
    case Reason::incompatible: return ansi ? incompatible : segmentation_not_supported;
    case Reason::segmentation_failed: return segmentation_failure;
    case Reason::message_change: return ansi ? message_change_failure : unqualified;
    case Reason::invalid_ins: return invalid_ins;
    case Reason::invalid_isni: return invalid_isni;
    case Reason::isni_routing: return isni_routing_impossible;
    case Reason::isni_redundant: return isni_redundant;
    case Reason::isni_full: return isni_identification_impossible;
    case Reason::foreign_calling: break;
    }
    return unqualified;
}

constexpr std::uint8_t return_cause(const Failure& failure, wire::MessageType service, bool ansi) {
    return failure.cause.value_or(raw(return_cause(failure.reason, service, ansi)));
}

/// What the sender of a connection request is told.
constexpr wire::RefusalCause refusal_cause(Reason reason) {
    using enum wire::RefusalCause;
    switch (reason) {
    case Reason::no_rule_for_kind: return no_translation_for_nature;
    case Reason::no_rule_for_digits: return address_unknown;
    case Reason::hop_counter: return hop_counter_violation;
    case Reason::unknown_point:
    case Reason::point_prohibited: return inaccessible;
    case Reason::restricted:
    case Reason::point_congested: return quality_unavailable_now;
    case Reason::sccp_unavailable: return sccp_failure;
    case Reason::remote_subsystem_prohibited:
    case Reason::local_subsystem_prohibited: return subsystem_failure;
    case Reason::remote_subsystem_congested:
    case Reason::local_subsystem_congested: return subsystem_congestion;
    case Reason::unequipped: return unequipped_user;
    default: return unqualified;
    }
}

} // namespace sccp
