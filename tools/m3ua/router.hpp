// What MTP3 would do: which link takes a message, and what the users are told of each destination.
#pragma once

#include "gct/client/mailbox.hpp"
#include "tools/m3ua/asp_standby_control.hpp"

#include <functional>
#include <map>
#include <set>

namespace tools::sigtran {

class Router final : public Host {
public:
    Router(sccp::ModuleId self, int bell) : self_(self), bell_(bell) {}

    // These throw LinkError. The same again is accepted, so that s7_mgt can run after a restart of
    // sccp. A link comes after its network and its routes.
    void add(const NetworkSettings& settings);
    void add(const RouteSettings& settings);
    /// `prepare` may refuse a new one.
    void add(const LinkSettings& settings, const std::function<void(const Profile&)>& prepare);

    /// The id is that of the primitive.
    void transfer(sccp::ModuleId user, std::uint16_t id, sccp::Bytes msu);
    void repeat_state(sccp::PointCode pc);
    /// Sees to what is due, and tells the users what they have not heard yet, as far as there are
    /// buffers. The links may then have something to send.
    void review();

    std::map<LinkId, Link> links;
    AspStandbyControl standby_control;
    std::uint64_t unroutable = 0;

private:
    struct RouteEntry {
        RouteSettings settings;
        Link* link = nullptr;
        bool barred = false; ///< by the peer
        bool was_serving = false;

        [[nodiscard]] bool is_serving() const {
            return link != nullptr && link->is_active() &&
                   link->session->serves(settings.routing_context);
        }
        [[nodiscard]] bool is_open() const { return !barred && is_serving(); }
    };
    struct Destination {
        std::vector<RouteEntry> route_entries;
        std::optional<bool> announced;
        unsigned since_warning = 0;
        // While it is pending (RFC 4666 4.3.2)
        std::optional<Clock::time_point> given_up_at;
        std::vector<std::pair<sccp::wire::Label, Octets>> kept;
        std::size_t kept_octets = 0;
    };
    using Key = std::pair<std::uint8_t, sccp::PointCode>; ///< with its network

    Delivery deliver(LinkId link, const Msu& msu) override;
    void changed(LinkId link, LinkState state, const std::string& cause) override;
    void reachable(LinkId link, PointRange points, bool is) override;
    void congested(LinkId link, PointRange points, std::uint8_t level) override;
    void user_unavailable(LinkId link, PointRange points, std::uint16_t user,
                          std::uint16_t cause) override;

    [[nodiscard]] std::uint16_t id_for(std::uint8_t network, std::size_t service) const;
    template <typename Visit>
    void each_way(LinkId link, PointRange points, Visit visit);
    static const RouteEntry* choose(const Destination& destination, std::uint8_t sls);
    void send(Destination& destination, const Key& key, const RouteEntry& route_entry,
              const Msu& msu);
    void forward(Destination& destination, const Key& key, const RouteEntry& chosen,
                 const Msu& msu);
    static bool keep(Destination& destination, const Msu& msu);
    bool is_pending(const Key& key, Destination& destination);
    void end_recovery(const Key& key, Destination& destination);
    static void settle_rivals(const Destination& destination, const RouteEntry& route_entry);
    void announce() {
        if (unannounced_) review();
    }
    void announce_destinations();
    [[nodiscard]] static bool is_behind(sccp::ModuleId user);
    [[nodiscard]] bool has_user_behind(LinkId link) const;
    void log(Link& link, LinkState state, const std::string& cause);
    /// To every user of the network, or to the one with that service indicator. False if there was
    /// no buffer.
    bool tell(const Key& key, std::uint16_t type, std::uint8_t status = 0, std::uint16_t level = 0,
              std::uint16_t cause = 0, std::optional<std::uint16_t> service = {});

    sccp::ModuleId self_;
    int bell_;
    std::array<std::optional<NetworkSettings>, network_count> networks_;
    std::map<Key, Destination> destinations_;
    std::size_t route_count_ = 0;
    std::set<Key> pending_;
    bool unannounced_ = false;
    Clock::time_point next_line_{};
};

} // namespace tools::sigtran
