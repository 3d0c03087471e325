// Why a message could not be routed.
#pragma once

#include "scp/wire/causes.hpp"
#include "scp/wire/codec.hpp"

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
    no_queue,        ///< the user or the MTP has no message queue
    no_long_buffers, ///< the message needs a long buffer, and no pool has any
    loading,         ///< the configuration is not complete
    // The syntax errors. The first seven are in the order of wire::SyntaxError.
    unknown_type,
    truncated,
    bad_pointer,
    overlap,
    bad_length,
    bad_address,
    bad_class,
    bad_label,
    long_not_offered,
    unroutable_address,
    bad_scmg,
    empty_data,
};
inline constexpr std::size_t reason_count = raw(Reason::empty_data) + 1;

constexpr bool is_syntax_error(Reason reason) {
    return reason >= Reason::unknown_type;
}

/// @pre error != SyntaxError::none
constexpr Reason reason_for(wire::SyntaxError error) {
    return Reason(raw(Reason::unknown_type) + raw(error) - raw(wire::SyntaxError::unknown_type));
}
static_assert(reason_for(wire::SyntaxError::bad_class) == Reason::bad_class);

constexpr bool is_no_translation(Reason reason) {
    return reason == Reason::no_rule_for_kind || reason == Reason::no_rule_for_digits;
}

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
    std::optional<std::uint8_t> cause{}; ///< the return cause, if not that of the reason
};

/// What the sender is told, in a service message of this type.
constexpr wire::ReturnCause return_cause(Reason reason, wire::MessageType service, bool ansi) {
    using enum wire::ReturnCause;
    switch (reason) {
    case Reason::no_rule_for_kind: return no_translation_for_nature;
    case Reason::no_rule_for_digits: return no_translation_for_address;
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
    case Reason::no_queue:
    case Reason::no_long_buffers:
    case Reason::above_max_sif:
    case Reason::too_long:
        return service == wire::MessageType::udts ? unqualified : local_processing_error;
    case Reason::cannot_reassemble: return cannot_reassemble;
    case Reason::reassembly_failed: return transport_error;
    case Reason::refused:
    case Reason::dropped: return ansi ? unauthorized : unqualified;
    case Reason::loading:
    case Reason::sccp_unavailable: return sccp_failure;
    case Reason::incompatible: return ansi ? incompatible : segmentation_not_supported;
    case Reason::segmentation_failed: return segmentation_failure;
    case Reason::message_change: return ansi ? message_change_failure : unqualified;
    case Reason::invalid_ins: return invalid_ins;
    case Reason::invalid_isni: return invalid_isni;
    case Reason::isni_routing: return isni_routing_impossible;
    case Reason::isni_redundant: return isni_redundant;
    case Reason::isni_full: return isni_identification_impossible;
    default: return unqualified;
    }
}

constexpr std::uint8_t return_cause(const Failure& failure, wire::MessageType service, bool ansi) {
    return failure.cause.value_or(raw(return_cause(failure.reason, service, ansi)));
}

/// What the sender of a connection request is told.
constexpr wire::RefusalCause refusal_cause(const Failure& failure) {
    using enum wire::RefusalCause;
    switch (failure.reason) {
    case Reason::translation_error: return failure.cause ? address_unknown : unqualified;
    case Reason::no_rule_for_kind: return no_translation_for_nature;
    case Reason::no_rule_for_digits: return address_unknown;
    case Reason::hop_counter: return hop_counter_violation;
    case Reason::unknown_point:
    case Reason::point_prohibited: return inaccessible;
    case Reason::restricted:
    case Reason::point_congested: return quality_unavailable_now;
    case Reason::loading:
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
