// SCPX_MSG_ROLE, and what a pair has to do with its links. The module, m3ua and sccpctl use this.
#pragma once

#include "scp/dsi/messages/fields.hpp"

namespace sccp::dsi {

namespace role {
DSI_FIELD(SCPXM, ROLE, role);
DSI_FIELD(SCPXM, ROLE, flags);
DSI_FIELD(SCPXM, ROLE, refusal);
DSI_FIELD(SCPXM, ROLE, epoch);
DSI_FIELD(SCPXM, ROLE, behind);
DSI_FIELD(SCPXM, ROLE, given);
DSI_FIELD(SCPXM, ROLE, taken);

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
