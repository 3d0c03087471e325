// What a node may do beyond the DSI manual. All of it is off at first, and may change under
// traffic.
#pragma once

#include "scp/engine/core/settings.hpp"

#include <vector>

namespace sccp {

/// The most that a destination understands.
enum class MessageSupport : std::uint8_t {
    unstated,
    plain,    ///< UDT
    extended, ///< XUDT
    long_messages,
    /// Nobody has said so, but max_sif is above what narrowband links need.
    perhaps_long,
};

enum class Edition : std::uint8_t { unstated, ansi_1992, current };

/// What a node can receive (T1.112.4 2.5: the compatibility test). What is unstated for a
/// signalling point is as for its network.
struct Capability {
    MessageSupport carries = MessageSupport::unstated;
    Edition edition = Edition::unstated;
    bool upgrade = false; ///< a UDT that is relayed for more translation goes on as XUDT
    std::uint16_t max_sif = 0;
};

/// For one SSN, at this node and at any other.
struct SubsystemOptions {
    bool divert = false; ///< class 0 avoids a congested signalling point
    // The rest apply only to the local subsystem.
    bool more_status = false; ///< the user understands the indications that DSI lacks
    bool traffic_mix = false;
    bool hears_role = false;
    std::vector<PointCode> replicates; ///< all of which must grant a withdrawal
};

struct NodeOptions {
    bool congestion_control = false; ///< by importance, in networks that are not ANSI
    std::uint8_t restriction_levels = 8;
    std::uint8_t restriction_sublevels = 4;
    bool promote_importance = false; ///< importance alone makes an XUDT
    bool remote_sccp_status = false;
    bool announce_restart = false;
    bool isni = false;
    bool ins = false;
    bool interworking = false;
    bool gt_is_point_code = false; ///< ANSI translation type 4
    std::size_t reassemblies = default_reassemblies;
};

} // namespace sccp
