// The connection-oriented primitives, in the engine's own terms.
#pragma once

#include "sccp/address.hpp"
#include "scp/engine/core/settings.hpp"
#include "scp/wire/causes.hpp"

namespace sccp {

/// The reasons of N-INFORM (T1.112.1 2.1.1.2.5). A change in quality is the end of a failure or of
/// congestion.
enum class InformReason : std::uint8_t {
    network_failure = 1,
    network_congestion,
    network_recovered,
    user_failure,
    user_congestion,
    user_recovered,
    unspecified,
};

/// The class and window that are proposed or agreed.
struct QualityOfService {
    bool flow_control = false; ///< class 3
    std::optional<std::uint8_t> credit;
};

/// Why a connection ends. The section's state decides whether `release` or `refusal` applies.
struct Disconnection {
    wire::ReleaseCause release = wire::ReleaseCause::unqualified;
    wire::RefusalCause refusal = wire::RefusalCause::unqualified;
    Bytes data{};
    const Address* responding = nullptr;
};

struct ConnectionRequest {
    /// In the order of the rows of the state table.
    enum class Kind : std::uint8_t {
        accept,
        data,
        expedited,
        reset,
        reset_response,
        disconnect,
        inform,
        still_active,
        // These start a connection, so they have no state.
        connect,
        embedded_connect,  ///< REQUEST type 1: the user will carry the request itself
        embedded_incoming, ///< REQUEST type 2: the user has received such a request
    };

    Kind kind{};
    ConnectionId id{};
    ModuleId user{};
    std::optional<Address> called; ///< the called or the responding address
    std::optional<Address> calling;
    Bytes data;
    bool more = false;
    std::uint8_t priority = default_priority;
    QualityOfService quality;
    std::optional<std::uint8_t> importance;
    bool no_expedited = false;
    RoutingId routing_id = RoutingId::none;
    wire::ReleaseCause release_cause{};
    wire::RefusalCause refusal_cause{};
    wire::ResetCause reset_cause{};
    InformReason condition = InformReason::unspecified;

    // For embedded_incoming
    LocalReference remote_reference{};
    PointCode origin{};
    bool couple = false;
    bool refuse = false;
};

/// The result of a request. A request that fails later, as in routing, is `accepted`, and the user
/// gets an indication.
enum class RequestResult : std::uint8_t {
    accepted,
    not_configured,
    restarting,
    standing_by,
    id_out_of_range,
    id_in_use,
    no_such_connection,
    wrong_state,
    invalid,
};

struct ConnectionIndication {
    enum class Kind : std::uint8_t {
        connect,
        confirm,
        data,
        expedited,
        reset,
        reset_confirm,
        refused,
        released,
        inform,
        inactive,       ///< is the user still aware of this connection?
        embedded_reply, ///< what the user is to carry in place of a CR
    };

    Kind kind{};
    Bytes data{};
    const Address* called = nullptr; ///< the called or the responding address
    const Address* calling = nullptr;
    QualityOfService quality{};
    bool more = false;
    std::uint8_t cause = 0; ///< of a refusal, release or reset, as on the wire; or a Condition
    bool from_this_node = false;
    LocalReference reference{};
    ConnectionId id{};
    NetworkId network = NetworkId::first; ///< whose format the addresses have

    [[nodiscard]] bool ends_connection() const {
        return kind == Kind::refused || kind == Kind::released;
    }
};

enum class ConnectionIncident : std::uint8_t { silent_peer, reset_failed, restart_complete };

enum class ConnectionResource : std::uint8_t {
    user_connections,
    relayed_connections,
    data_buffers,
    expedited_buffers
};
enum class ResourceLevel : std::uint8_t { exhausted, low, recovered };

/// What one local subsystem wants of its connections, beyond the standard service.
struct UserOptions {
    enum class OnPointFailure : std::uint8_t { release_on_sending, keep, drop };

    OnPointFailure on_point_failure = OnPointFailure::release_on_sending;
    bool inform = false; ///< the user understands N-INFORM
    bool join = false;   ///< the user wants whole NSDUs, not segments
    /// Ticks with no data from a user before it is asked (0 for never), and ticks for its answer.
    std::uint16_t inactivity = 0;
    std::uint16_t inactivity_answer = 0;
};

/// A connection that both ends set up by administration (T1.112.4 3.9).
struct PermanentConnection {
    ConnectionId id{};
    Ssn ssn{};
    PointCode pc{};
    LocalReference local{};
    LocalReference remote{};
    QualityOfService quality;
    /// At a backup. The primary's connection may have outlived its subsystem or its far end.
    bool is_copy = false;
};

struct ConnectionUsage {
    std::size_t users = 0;   ///< connections that end at this node
    std::size_t relayed = 0; ///< connections that are coupled here
    std::size_t buffers = 0;
};

} // namespace sccp
