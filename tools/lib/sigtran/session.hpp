// The protocol on one connection. It has no I/O and no clock: octets in, octets and events out.
#pragma once

#include "scp/wire/label.hpp"
#include "tools/lib/sigtran/settings.hpp"

#include <memory>
#include <stdexcept>

namespace tools::sigtran {

inline constexpr std::size_t longest_frame = 8192;

struct Msu {
    sccp::wire::Label label;
    sccp::Bytes data;
};

/// The point codes that differ from `pc` in no more than the lowest `wild_bits`.
struct PointRange {
    sccp::PointCode pc{};
    std::uint8_t wild_bits = 0;

    [[nodiscard]] bool holds(sccp::PointCode other) const {
        return wild_bits >= 24 || (sccp::raw(pc) ^ sccp::raw(other)) >> wild_bits == 0;
    }
};

/// What a session needs of the node. Of these, only `changed` may call a session back.
class Host {
public:
    enum class Delivery : std::uint8_t { done, later, impossible };
    virtual Delivery deliver(LinkId link, const Msu& msu) = 0;
    /// Also when only the servers that it serves have changed. `cause` may be empty.
    virtual void changed(LinkId link, LinkState state, const std::string& cause) = 0;
    virtual void reachable(LinkId link, PointRange points, bool is) = 0;
    virtual void congested(LinkId link, PointRange points, std::uint8_t level) = 0;
    virtual void user_unavailable(LinkId link, PointRange points, std::uint16_t user,
                                  std::uint16_t cause) = 0;

protected:
    ~Host() = default;
};

/// All that is known of a link before it is connected.
struct Profile {
    LinkSettings link;
    NetworkSettings network;
    std::vector<RouteSettings> routes;
};

class Session {
public:
    /// It may have something to send at once. Counts go to `report`.
    static std::unique_ptr<Session> start(const Profile& profile, Host& host, LinkReport& report);
    Session(const Profile& profile, Host& host, LinkReport& report)
        : profile_(profile), host_(host), report_(report) {}
    virtual ~Session() = default;

    /// Takes the whole frames at the start, and gives how many octets that was. It stops early,
    /// with `stalled` set, if the host cannot take a message yet. Throws LinkError.
    std::size_t receive(sccp::Bytes octets);
    /// False if this protocol cannot carry it.
    virtual bool send(const Msu& msu, std::optional<std::uint32_t> routing_context) = 0;
    virtual void send_heartbeat() = 0;
    /// Every two seconds: repeats whatever has had no answer.
    virtual void repeat() {}
    /// An application server is named by its routing context, if it has one.
    using Server = std::optional<std::uint32_t>;
    [[nodiscard]] virtual bool serves(Server /*server*/) const {
        return state == LinkState::active;
    }
    /// Another link of that server has become active and taken its traffic.
    virtual void overridden(Server /*server*/) {}
    /// For a peer that is up: how its server is (RFC 4666 4.3.2).
    enum class ServerState : std::uint8_t { inactive, active, pending };
    virtual void tell_of(Server /*server*/, ServerState /*state*/) {}

    // For a node that stands by, and so does not ask by itself.
    enum class AspRequest : std::uint8_t { nothing, active, inactive };
    /// Whether another ASP has the traffic. It is `unheard` while a notice may be on its way.
    enum class Occupancy : std::uint8_t { unheard, untold, vacant, occupied };
    virtual void ask(AspRequest /*what*/) {}

    /// The size of the frame that starts here; 0 if there is too little to tell. Throws LinkError.
    [[nodiscard]] virtual std::size_t frame_size(sccp::Bytes octets) const = 0;
    /// For a frame of our own that holds an MSU.
    [[nodiscard]] virtual std::optional<std::uint8_t> sls_of(sccp::Bytes frame) const = 0;

    Octets output; ///< whole frames
    LinkState state = LinkState::connected;
    AspRequest asking = AspRequest::nothing; ///< what has had no answer yet
    Occupancy occupancy = Occupancy::unheard;
    bool stalled = false;
    bool overrides = false; ///< the peer asked for all the traffic

protected:
    virtual void handle(sccp::Bytes frame) = 0;
    void enter(LinkState next, const std::string& cause = {});
    void deliver(const Msu& msu);
    void put(std::size_t value, std::size_t size);
    void put(sccp::Bytes octets) { output.insert(output.end(), octets.begin(), octets.end()); }
    static std::uint32_t number(sccp::Bytes octets, std::size_t at, std::size_t size);

    const Profile& profile_;
    Host& host_;
    LinkReport& report_;
};

std::unique_ptr<Session> start_m3ua(const Profile& profile, Host& host, LinkReport& report);
std::unique_ptr<Session> start_sccplite(const Profile& profile, Host& host, LinkReport& report);

} // namespace tools::sigtran
