// Applications that check all that SCCP gives them, for the fault simulation and for the soak.
//
// Each payload names its sender, its connection and its number, and the remaining octets follow
// from those. Primitives are made and read here from the DSI manual, with none of the product's
// code.
#pragma once

#include "test/support/messages.hpp"

#include <deque>
#include <functional>
#include <map>
#include <random>
#include <set>

namespace test {

/// The checks, which are the promises of docs/reliability.md.
enum class Invariant { delivered_intact, no_gap, one_end, true_state, accounted_for, nothing_left };
std::string_view name_of(Invariant invariant);

/// Node 100 or 200, with subsystems 8 and 9. Global titles are routed through 300, which couples
/// connection sections.
struct Endpoint {
    unsigned pc = 0;
    unsigned ssn = 0; ///< 0 for the signalling point itself

    auto operator<=>(const Endpoint&) const = default;
};
inline constexpr unsigned relay_pc = 300;
unsigned module_of(Endpoint user);

/// The config.txt of one of the three nodes. Its first rule misroutes every global title, so a
/// message that is routed by a partly loaded file goes to the wrong subsystem.
struct ModelSettings {
    unsigned backlog = 65536;
    bool keep = false; ///< subsystem 9 keeps its connections while their far end is inaccessible

    auto operator<=>(const ModelSettings&) const = default;
};
std::string model_configuration(unsigned pc, const ModelSettings& settings,
                                const std::string& fields = "");

struct GctMessage {
    unsigned type = 0;
    unsigned id = 0;
    unsigned source = 0;
    Octets parameters;
    unsigned hclass = 0;
};

/// What all the users have sent, and the outcome of each message.
class TrafficLog {
public:
    struct Unitdata {
        Endpoint to;
        std::size_t size = 0;
        bool delivered = false;
        bool returned = false;
        bool logged = false;
    };
    struct Connection {
        Endpoint callee;
        std::array<bool, 2> open{};            ///< as the caller, and the callee, believe
        std::array<unsigned, 2> sent{};        ///< NSDUs, by each
        std::array<unsigned, 2> next_wanted{}; ///< from each
    };
    /// How much of each kind there has been, to show that a run has covered each kind.
    struct Totals {
        std::uint64_t unitdata = 0, reassembled = 0, returned = 0, nsdus = 0, connections = 0,
                      ends = 0, resets = 0, states = 0;

        [[nodiscard]] std::string text() const;
    };

    void fail(Invariant invariant, const std::string& what);
    /// Reads a module's failure log from `next` on. `ask` gives the answer to a request.
    void read_failures(std::uint32_t& next, const std::function<Octets(unsigned, Octets)>& ask);
    /// Adds the losses that a module has counted but not logged. Call once for each run of a task.
    void read_losses(const std::function<Octets(unsigned, Octets)>& ask);
    /// Once all is quiet.
    void check_unitdata();
    void check_connections();

    std::vector<Unitdata> unitdata;
    std::vector<Connection> connections;
    std::uint64_t counted_unnamed = 0;
    Totals totals;
    std::map<Invariant, std::string> broken; ///< the first case of each
};

class ModelUser {
public:
    ModelUser(Endpoint self, TrafficLog& traffic_log, std::minstd_rand& random)
        : self_(self), traffic_log_(traffic_log), random_(random) {}

    /// Adds a request of a random kind to `requests`.
    void act();
    void set_in_service(bool in_service);
    void send_unitdata(Endpoint to, bool route_on_gt);
    void send_on_each_connection();
    void disconnect_all();
    void receive(const GctMessage& message);

    /// `is_allowed` gives the truth about a signalling point or a subsystem.
    void check_states(const std::function<bool(Endpoint)>& is_allowed);

    [[nodiscard]] Endpoint self() const { return self_; }
    [[nodiscard]] bool in_service() const { return in_service_; }
    [[nodiscard]] unsigned far_pc() const { return self_.pc == own_pc ? peer_pc : own_pc; }

    /// In order, until there is a buffer for each.
    std::deque<GctMessage> requests;

private:
    struct Call {
        std::size_t number = 0;
        unsigned side = 0; ///< 0 for the caller
        bool established = false;
        bool was_reset = false;
        Octets nsdu{};
    };
    using Calls = std::map<unsigned, Call>;
    using Parameters = std::map<unsigned, Octets>;

    unsigned below(std::size_t limit) { return random_() % limit; }
    void request(const Hex& head, unsigned id = 0, const Octets& data = {});
    void connect();
    void send_data(Calls::iterator call);
    Calls::iterator disconnect(Calls::iterator call);
    Calls::iterator forget(Calls::iterator call);
    void receive_unitdata(bool notice, const Parameters& parameters);
    void receive_connect(unsigned id, Parameters& parameters);
    void receive_data(Call& call, Parameters& parameters);
    void fail(Invariant invariant, const std::string& what);

    Endpoint self_;
    TrafficLog& traffic_log_;
    std::minstd_rand& random_;
    bool in_service_ = true;
    unsigned next_id_ = 0;
    Calls calls_;
    /// Ids that this user has released. One N-DISCONNECT indication may have crossed each request.
    std::set<unsigned> released_;
    std::map<Endpoint, bool> indicated_states_;
};

/// Once the faults have ended: checks each user's states and connections, and ends the connections.
/// `settle` runs until all is quiet, and again after each of so many ticks.
void check_and_disconnect(std::vector<ModelUser>& users, TrafficLog& traffic_log,
                          const std::function<void(unsigned)>& settle);

} // namespace test
