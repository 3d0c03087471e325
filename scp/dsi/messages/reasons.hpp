// Maps between the release, refusal and reset causes on the wire and the reasons in DSI primitives.
// DSI's own mapping is unpublished; this one follows T1.112.3 annex C.
#pragma once

#include "sccp/types.hpp"
#include "scp/wire/causes.hpp"
#include "scp_inc.h"

#include <algorithm>
#include <array>
#include <utility>

namespace sccp::dsi {

struct PrimitiveReason {
    std::uint8_t reason;
    bool by_user;
};

constexpr PrimitiveReason from_user(std::uint8_t reason) {
    return {reason, true};
}
constexpr PrimitiveReason from_network(std::uint8_t reason) {
    return {reason, false};
}

/// Maps the causes 0 to Count - 1 to DSI reasons, and back.
template <typename Cause, std::size_t Count>
struct ReasonMap {
    /// An unknown cause is read as this cause, and an unknown reason is sent as it.
    static constexpr std::uint8_t unqualified = raw(Cause::unqualified);
    std::array<PrimitiveReason, Count> by_cause{};

    /// Each cause that has no row has `default_reason`.
    constexpr ReasonMap(PrimitiveReason default_reason,
                        std::initializer_list<std::pair<Cause, PrimitiveReason>> rows) {
        by_cause.fill(default_reason);
        for (const auto& [cause, reason] : rows)
            by_cause[raw(cause)] = reason;
    }

    [[nodiscard]] constexpr PrimitiveReason explain(std::uint8_t cause) const {
        return by_cause[cause < Count ? cause : unqualified];
    }

    /// Returns the lowest cause that maps to this reason.
    [[nodiscard]] constexpr std::uint8_t cause_for(std::uint8_t reason) const {
        const auto found = std::ranges::find(by_cause, reason, &PrimitiveReason::reason);
        return found != by_cause.end() ? static_cast<std::uint8_t>(found - by_cause.begin())
                                       : unqualified;
    }
};

inline constexpr auto release_reasons = [] {
    using enum wire::ReleaseCause;
    return ReasonMap<wire::ReleaseCause, 17>{
        from_network(SCPNDREL_Abnormal_Condition_Transient),
        {
            {end_user_originated, from_user(SCPNDREL_Normal_Condition)},
            {end_user_congestion, from_user(SCPNDREL_End_User_Congestion)},
            {end_user_failure, from_user(SCPNDREL_End_User_Failure)},
            {sccp_user_originated, from_user(SCPNDREL_SCCP_User_Originated)},
            {access_failure, from_user(SCPNDREL_Access_failure)},
            {access_congestion, from_user(SCPNDREL_Access_Congestion)},
            {subsystem_congestion, from_user(SCPNDREL_Subsystem_Congestion)},
            {unqualified, from_user(SCPNDREL_Abnormal_Condition)},
        }};
}();

inline constexpr auto refusal_reasons = [] {
    using enum wire::RefusalCause;
    return ReasonMap<wire::RefusalCause, 20>{
        from_network(SCPNDREF_Reason_Unspecified_Transient),
        {
            {end_user_originated, from_user(SCPNDREF_End_User_Originated)},
            {end_user_congestion, from_user(SCPNDREF_End_User_Congestion)},
            {end_user_failure, from_user(SCPNDREF_End_User_Failure)},
            {sccp_user_originated, from_user(SCPNDREF_SCCP_User_Originated)},
            {address_unknown, from_network(SCPNDREF_Dest_Addr_Unknown_Non_Transient)},
            {inaccessible, from_network(SCPNDREF_Dest_Inaccessible_Transient)},
            {quality_never_available, from_network(SCPNDREF_QOS_Unavailable_Non_Transient)},
            {quality_unavailable_now, from_network(SCPNDREF_QOS_Unavailable_Transient)},
            {access_failure, from_user(SCPNDREF_Access_Failure)},
            {access_congestion, from_user(SCPNDREF_Access_Congestion)},
            {subsystem_failure, from_network(SCPNDREF_Dest_Inaccessible_Transient)},
            {subsystem_congestion, from_user(SCPNDREF_Subsystem_Congestion)},
            {incompatible_data, from_user(SCPNDREF_Incompatible_Info_in_NSDU)},
            {hop_counter_violation, from_network(SCPNDREF_Reason_Unspecified_Non_Transient)},
            {no_translation_for_nature, from_network(SCPNDREF_Dest_Addr_Unknown_Non_Transient)},
            {unequipped_user, from_network(SCPNDREF_Dest_Inaccessible_Non_Transient)},
        }};
}();

/// Subsystem, MTP and SCCP failure are non-transient in Q.713 annex A, but not in T1.112.3 annex C.
constexpr PrimitiveReason explain_release(std::uint8_t cause, bool ansi) {
    using enum wire::ReleaseCause;
    const bool lasting =
        cause == raw(subsystem_failure) || cause == raw(mtp_failure) || cause == raw(sccp_failure);
    return lasting && !ansi ? from_network(SCPNDREL_Abnormal_Condition_non_transient)
                            : release_reasons.explain(cause);
}
constexpr PrimitiveReason explain_refusal(std::uint8_t cause, bool ansi) {
    return cause == raw(wire::RefusalCause::subsystem_failure) && !ansi
               ? from_network(SCPNDREF_Dest_Inaccessible_Non_Transient)
               : refusal_reasons.explain(cause);
}

inline constexpr auto reset_reasons = [] {
    using enum wire::ResetCause;
    return ReasonMap<wire::ResetCause, 13>{
        from_network(SCPNR_reason_unspecified),
        {
            {end_user_originated, from_user(SCPNR_User_synchronisation)},
            {sccp_user_originated, from_user(SCPNR_User_synchronisation)},
            {remote_user_operational, from_user(SCPNR_User_synchronisation)},
            {access_operational, from_user(SCPNR_User_synchronisation)},
            {network_congestion, from_network(SCPNR_network_service_provider_congestion)},
        }};
}();

} // namespace sccp::dsi
