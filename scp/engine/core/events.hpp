// What goes into an engine, and what comes out. Every view lasts only for the call that carries it.
#pragma once

#include "scp/engine/core/connection_events.hpp"
#include "scp/engine/core/output.hpp"
#include "scp/engine/core/settings.hpp"
#include "scp/wire/codec.hpp"
#include "scp/wire/label.hpp"

namespace sccp {

/// N-UNITDATA request; or, with a cause, a request to send a service message.
struct UnitdataRequest {
    ModuleId user{};
    Address called;
    Address calling;
    Bytes data;
    std::optional<std::uint8_t> sequence; ///< asks for class 1
    std::optional<std::uint8_t> hops;
    std::optional<std::uint8_t> importance;
    std::optional<std::uint8_t> cause;
    std::uint8_t priority = default_priority;
    bool return_on_error = false;
    RoutingId routing_id = RoutingId::none;
    Bytes isni; ///< as on the wire
    Bytes ins;
};

/// N-UNITDATA indication, or N-NOTICE indication if the message is a service message.
struct UnitdataIndication {
    const wire::Message& message;
    std::uint8_t sls = 0;
    RoutingId routing_id = RoutingId::none; ///< of the OPC
    std::optional<wire::Label> label;       ///< for users with SSRF_MTP_LABEL
    std::optional<Reason> local_failure;    ///< if the message never left this node
    bool incomplete = false;                ///< a notice of which only the first segments came back
    NetworkId network = NetworkId::first;   ///< whose format the addresses have
};

enum class SccpStatus : std::uint8_t { available, unknown, unequipped, inaccessible };

/// The traffic that a subsystem is getting, numbered as in T1.112.1 2.3.2.2.3A (traffic mix). The
/// last three values are for a subsystem that has no mate.
enum class TrafficMix : std::uint8_t {
    all_own = 1,
    all_own_some_backup,
    all_own_all_backup,
    some_own,
    some_own_some_backup,
    no_own,
    all,
    some,
    none,
};

/// N-STATE, N-COORD, N-PCSTATE and N-TRAFFIC indications.
struct StatusIndication {
    enum class Kind : std::uint8_t {
        in_service,
        out_of_service,
        withdrawal_requested,
        withdrawal_granted,
        accessible,
        inaccessible,
        congested,
        // DSI has none of the rest.
        withdrawal_denied,
        subsystem_congested,
        sccp_status,
        restricted,
        traffic_mix,
        role,
    };
    Kind kind{};
    Ssn ssn{};
    PointCode pc{};
    std::uint8_t multiplicity = 0;
    std::uint8_t level = 0; ///< of congestion or restriction; or an SccpStatus, TrafficMix or Role

    [[nodiscard]] bool is_dsi() const { return kind <= Kind::congested; }
};

/// MTP-TRANSFER request. The sink encodes the MSU straight into the outgoing buffer.
struct Transfer {
    wire::Variant variant;
    wire::Label label;
    const wire::Message& message;
    std::size_t size = 0; ///< of the whole MSU
    Admission admission = Admission::granted;

    void write(std::uint8_t* msu) const {
        wire::encode(message, variant, wire::encode_label(msu, label, variant));
    }
};

enum class Incident : std::uint8_t {
    parameters_discarded, ///< unrecognised ones, so that a relayed message would fit
    reassemblies_low,
    reassemblies_recovered,
    reassemblies_exhausted,
    withdrawal_granted,
    withdrawal_denied,
};

/// The engine's outputs. A sink must queue what it is given, and never call the engine back.
class Sink {
public:
    virtual OutputResult transfer(ModuleId mtp, const Transfer& transfer) = 0;
    virtual OutputResult deliver(ModuleId user, const UnitdataIndication& indication) = 0;
    /// When an N-CONNECT or N-DISCONNECT indication leaves the backlog, the engine must be told.
    virtual OutputResult deliver(ModuleId user, const ConnectionIndication& indication) = 0;
    virtual void inform(ModuleId user, Ssn user_ssn, const StatusIndication& indication) = 0;
    /// Asks an MTP to say again, with MTP-PAUSE or MTP-RESUME, whether a DPC is accessible.
    virtual void query_state(ModuleId /*mtp*/, PointCode /*pc*/) {}
    /// Each change in the state of a resource, whether or not any user is concerned with it.
    virtual void changed(const StatusIndication& /*change*/) {}
    virtual void routing_failed(const Failure& failure, const wire::Message& message) = 0;
    /// `ssn` is the local subsystem concerned, or unknown.
    virtual void report(Incident incident, Ssn ssn) = 0;
    virtual void report(ConnectionIncident incident, ConnectionId id) = 0;
    virtual void report(ConnectionResource what, ResourceLevel level) = 0;

    [[nodiscard]] bool has_backlog() const { return backlog_size_ != 0; }
    /// Whether the backlog of a module has room for more of this class.
    bool has_room(ModuleId module, OutputClass kind) {
        return !has_backlog() || backlog_has_room(module, kind);
    }
    /// Like `has_room`, for a message that will be refused if there is none. The refusal is
    /// counted.
    bool admits(ModuleId module, OutputClass kind) {
        return !has_backlog() || backlog_admits(module, kind);
    }

protected:
    /// `backlog_size` counts the messages that wait, for all modules. While it is 0, the message
    /// path makes no virtual call to ask for room.
    explicit Sink(const std::size_t& backlog_size = no_backlog) : backlog_size_(backlog_size) {}
    ~Sink() = default;
    virtual bool backlog_has_room(ModuleId /*module*/, OutputClass /*kind*/) { return true; }
    virtual void count_refusal(ModuleId /*module*/) {}

private:
    [[gnu::noinline]] bool backlog_admits(ModuleId module, OutputClass kind) {
        if (backlog_has_room(module, kind)) return true;
        count_refusal(module);
        return false;
    }

    static constexpr std::size_t no_backlog = 0;
    const std::size_t& backlog_size_;
};

} // namespace sccp
