// SCPX_MSG_ROLE, and what a pair has to do with its links. The module, m3ua and sccpctl use this.
#pragma once

#include "scp/dsi/messages/fields.hpp"

namespace sccp::dsi {

namespace role {
inline constexpr Field role{SCPXMO_ROLE_role, SCPXMS_ROLE_role, "role"};
inline constexpr Field flags{SCPXMO_ROLE_flags, SCPXMS_ROLE_flags, "flags"};
inline constexpr Field refusal{SCPXMO_ROLE_refusal, SCPXMS_ROLE_refusal, "refusal"};
inline constexpr Field epoch{SCPXMO_ROLE_epoch, SCPXMS_ROLE_epoch, "epoch"};
inline constexpr Field behind{SCPXMO_ROLE_behind, SCPXMS_ROLE_behind, "behind"};
inline constexpr Field given{SCPXMO_ROLE_given, SCPXMS_ROLE_given, "given"};
inline constexpr Field taken{SCPXMO_ROLE_taken, SCPXMS_ROLE_taken, "taken"};

constexpr std::string_view name(std::uint32_t value) {
    return value == SCPXRL_PRIMARY ? "primary" : value == SCPXRL_BACKUP ? "backup" : "standalone";
}
} // namespace role

/// The values of SCPXON_STANDBY.
enum class Arbiter : std::uint8_t { none, network, command };

/// When the links may be active: the status of SCPX_MSG_WISH. Its id is for how many ticks that
/// holds, or 0 for ever, so that links whose SCCP has died give way.
enum class ActivationPolicy : std::uint8_t {
    never,
    if_vacant,       ///< once the network says that no other ASP is
    unless_occupied, ///< also if it says nothing
    at_once,         ///< overriding any other
};

/// How the links are: the status of SCPX_MSG_STANDING.
enum class AsState : std::uint8_t {
    down,
    unsure, ///< inactive, and the network has said nothing of other ASPs
    vacant,
    occupied,
    leaving, ///< ASPIA has had no answer yet
    active,
    ungoverned, ///< they were not configured for standby
};

} // namespace sccp::dsi
