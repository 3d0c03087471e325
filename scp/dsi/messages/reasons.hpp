// DSI's reasons for a disconnection or a reset are not the causes on the wire. Its own mapping is
// unpublished; this one follows T1.112.3 annex C.
#pragma once

#include "sccp/types.hpp"
#include "scp/wire/causes.hpp"
#include "scp_inc.h"

#include <algorithm>
#include <array>
#include <cstdint>

namespace sccp::dsi {

struct PrimitiveReason {
    std::uint8_t reason;
    bool by_user;
};

template <std::size_t Count>
struct ReasonMap {
    std::array<PrimitiveReason, Count> by_cause;
    std::uint8_t unqualified; ///< the cause for a reason that has none, and the other way about

    [[nodiscard]] constexpr PrimitiveReason explain(std::uint8_t cause) const {
        return by_cause[cause < Count ? cause : unqualified];
    }

    /// The lowest cause that has this reason.
    [[nodiscard]] constexpr std::uint8_t cause_for(std::uint8_t reason) const {
        const auto found = std::ranges::find(by_cause, reason, &PrimitiveReason::reason);
        return found != by_cause.end() ? static_cast<std::uint8_t>(found - by_cause.begin())
                                       : unqualified;
    }
};

inline constexpr PrimitiveReason passing_fault{SCPNDREL_Abnormal_Condition_Transient, false};
inline constexpr ReasonMap<17> release_reasons{{{{SCPNDREL_Normal_Condition, true},
                                                 {SCPNDREL_End_User_Congestion, true},
                                                 {SCPNDREL_End_User_Failure, true},
                                                 {SCPNDREL_SCCP_User_Originated, true},
                                                 passing_fault,
                                                 passing_fault,
                                                 {SCPNDREL_Access_failure, true},
                                                 {SCPNDREL_Access_Congestion, true},
                                                 passing_fault,
                                                 {SCPNDREL_Subsystem_Congestion, true},
                                                 passing_fault,
                                                 passing_fault,
                                                 passing_fault,
                                                 passing_fault,
                                                 passing_fault,
                                                 {SCPNDREL_Abnormal_Condition, true},
                                                 passing_fault}},
                                               15};

inline constexpr PrimitiveReason unspecified_refusal{SCPNDREF_Reason_Unspecified_Transient, false};
inline constexpr ReasonMap<20> refusal_reasons{
    {{{SCPNDREF_End_User_Originated, true},
      {SCPNDREF_End_User_Congestion, true},
      {SCPNDREF_End_User_Failure, true},
      {SCPNDREF_SCCP_User_Originated, true},
      {SCPNDREF_Dest_Addr_Unknown_Non_Transient, false},
      {SCPNDREF_Dest_Inaccessible_Transient, false},
      {SCPNDREF_QOS_Unavailable_Non_Transient, false},
      {SCPNDREF_QOS_Unavailable_Transient, false},
      {SCPNDREF_Access_Failure, true},
      {SCPNDREF_Access_Congestion, true},
      {SCPNDREF_Dest_Inaccessible_Transient, false},
      {SCPNDREF_Subsystem_Congestion, true},
      unspecified_refusal,
      {SCPNDREF_Incompatible_Info_in_NSDU, true},
      unspecified_refusal,
      unspecified_refusal,
      {SCPNDREF_Reason_Unspecified_Non_Transient, false},
      unspecified_refusal,
      {SCPNDREF_Dest_Addr_Unknown_Non_Transient, false},
      {SCPNDREF_Dest_Inaccessible_Non_Transient, false}}},
    15};

/// Q.713 annex A calls these causes non-transient. T1.112.3 annex C does not.
constexpr PrimitiveReason explain_release(std::uint8_t cause, bool ansi) {
    using enum wire::ReleaseCause;
    const bool lasting =
        cause == raw(subsystem_failure) || cause == raw(mtp_failure) || cause == raw(sccp_failure);
    return lasting && !ansi ? PrimitiveReason{SCPNDREL_Abnormal_Condition_non_transient, false}
                            : release_reasons.explain(cause);
}
constexpr PrimitiveReason explain_refusal(std::uint8_t cause, bool ansi) {
    return cause == raw(wire::RefusalCause::subsystem_failure) && !ansi
               ? PrimitiveReason{SCPNDREF_Dest_Inaccessible_Non_Transient, false}
               : refusal_reasons.explain(cause);
}

inline constexpr PrimitiveReason user_reset{SCPNR_User_synchronisation, true};
inline constexpr PrimitiveReason unspecified_reset{SCPNR_reason_unspecified, false};
inline constexpr ReasonMap<13> reset_reasons{{{user_reset,
                                               user_reset,
                                               unspecified_reset,
                                               unspecified_reset,
                                               unspecified_reset,
                                               unspecified_reset,
                                               unspecified_reset,
                                               user_reset,
                                               unspecified_reset,
                                               user_reset,
                                               {SCPNR_network_service_provider_congestion, false},
                                               unspecified_reset,
                                               unspecified_reset}},
                                             12};

} // namespace sccp::dsi
