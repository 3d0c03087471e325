// What passes between SCCP and its user, as C++ values. sccp/gct.hpp carries them in GCT messages,
// and sccp/node.hpp to and from an SCCP in the same process.
#pragma once

#include "sccp/party.hpp"
#include "scp_ext.h"

#include <variant>

namespace sccp::app {

using Octets = std::vector<std::uint8_t>;

/// N-UNITDATA. An indication has `sequence` and `return_on_error` only with SCPF_ROI.
struct Unitdata {
    Party called;
    Party calling;
    Octets data;
    std::optional<std::uint8_t> sequence{}; ///< class 1: equal values stay in order
    bool return_on_error = false;
    std::optional<std::uint8_t> hops{};
    std::optional<std::uint8_t> importance{};
    std::optional<std::uint8_t> priority{};
    Octets isni{};
    Octets ins{};
    bool operator==(const Unitdata&) const = default;
};

/// N-NOTICE: a message has been returned. The user is the called party of `returned`.
struct Notice {
    std::uint8_t cause = 0;
    Unitdata returned;
    bool operator==(const Notice&) const = default;
};

/// N-CONNECT request or indication. A credit asks for class 3.
struct Connect {
    ConnectionId id{};
    Party called;
    Party calling;
    Octets data{};
    std::optional<std::uint8_t> credit{};
    bool operator==(const Connect&) const = default;
};

/// N-CONNECT response or confirmation.
struct Accept {
    ConnectionId id{};
    Octets data{};
    std::optional<std::uint8_t> credit{};
    bool operator==(const Accept&) const = default;
};

/// N-DATA, or N-EXPEDITED-DATA.
struct Data {
    ConnectionId id{};
    Octets data;
    bool more = false;
    bool expedited = false;
    bool operator==(const Data&) const = default;
};

/// N-RESET request or indication; or with `done`, its response or confirmation.
struct Reset {
    ConnectionId id{};
    bool done = false;
    bool operator==(const Reset&) const = default;
};

/// N-DISCONNECT.
struct Disconnect {
    ConnectionId id{};
    std::uint8_t reason = SCPNDREL_Normal_Condition; ///< an SCPNDREL_ or SCPNDREF_
    Octets data{};
    bool by_provider = false;
    bool operator==(const Disconnect&) const = default;
};

/// N-STATE, N-COORD, N-PCSTATE and N-TRAFFIC. A user may send the first five kinds.
struct Status {
    enum class Kind : std::uint8_t {
        in_service = SCPMT_SSA,
        out_of_service = SCPMT_SSP,
        congestion = SCPMT_SSC,
        withdrawal_request = SCPMT_SOR,
        withdrawal_grant = SCPMT_SOG,
        withdrawal_denial = SCPXMT_DENIED,
        point_accessible = SCPMT_SPA,
        point_inaccessible = SCPMT_SPP,
        point_congestion = SCPMT_SPC,
        subsystem_congestion = SCPXMT_SUBSYSTEM_CONGESTION,
        sccp_status = SCPXMT_SCCP_STATUS,
        restriction = SCPXMT_RESTRICTION,
        traffic_mix = SCPXMT_TRAFFIC_MIX,
        role = SCPXMT_ROLE,
    };
    Kind kind{};
    Ssn own{}; ///< the user's subsystem
    Ssn ssn{}; ///< with pc, the affected subsystem if that is not `own`
    PointCode pc{};
    std::uint8_t value = 0; ///< the level, or else the multiplicity
    bool operator==(const Status&) const = default;
};

using Primitive = std::variant<Unitdata, Notice, Connect, Accept, Data, Reset, Disconnect, Status>;

} // namespace sccp::app
