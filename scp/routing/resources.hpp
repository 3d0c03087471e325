// The points and subsystems that this node knows, and their states.
#pragma once

#include "sccp/types.hpp"
#include "scp/core/timer.hpp"

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>
#include <variant>
#include <vector>

namespace sccp {

inline constexpr std::size_t max_resources = 65535;
inline constexpr std::size_t max_concerned = 256;

/// A point has no SSN, and a local subsystem no point code.
struct ResourceName {
    std::optional<PointCode> pc;
    std::optional<Ssn> ssn;
};

/// Who hears of a resource's changes: a local subsystem or a remote point.
using Concerned = std::variant<Ssn, PointCode>;

struct Resource {
    bool allowed = false;
    std::uint8_t congestion = 0;
    Timer<Resource> abatement;
    std::vector<Concerned> concerned;
    Tick counted_since = 0;
    std::uint64_t sent_to_backup = 0;
};

struct LocalSettings {
    Ssn ssn{};
    ModuleId user{};
    ModuleId status_user{}; ///< gets the status indications
    std::uint8_t multiplicity = 0;
    bool heartbeat = false;
    bool any_point = false; ///< takes messages whatever their destination point code
    bool wants_label = false;
};

struct LocalSubsystem : Resource {
    LocalSettings settings;
    Timer<LocalSubsystem> heartbeat;
    Timer<LocalSubsystem> awaiting_grant;
    Timer<LocalSubsystem> ignoring_tests;
};

struct RemoteSettings {
    PointCode pc{};
    Ssn ssn{};
    bool allowed_on_resume = false; ///< without waiting for a status test
    bool starts_as_point = false;   ///< and otherwise starts allowed
};

struct RemoteSubsystem : Resource {
    RemoteSettings settings;
    std::uint8_t multiplicity = 0;
    Timer<RemoteSubsystem> test;
};

struct PointSettings {
    PointCode pc{};
    /// It is also the way to any unlisted point code that differs from it in these bits only.
    std::uint32_t ignored_bits = 0;
    std::optional<ModuleId> mtp;
    std::optional<std::uint8_t> sio;
    RoutingId routing_id = RoutingId::none;
    bool national = false; ///< in addresses that SCCP itself makes for it
    bool cycle_class0_sls = false;
    bool starts_prohibited = false;
};

struct Point : Resource {
    PointSettings settings;
    std::map<Ssn, RemoteSubsystem> subsystems;
    std::uint8_t next_sls = 0;

    RemoteSubsystem* subsystem(Ssn ssn) {
        const auto found = subsystems.find(ssn);
        return found != subsystems.end() ? &found->second : nullptr;
    }
};

/// Look-ups give null for what is not configured. A resource stays in place until it is removed.
class Resources {
public:
    Resources(PointCode own, std::uint32_t pc_mask) : own_(own), pc_mask_(pc_mask) {}

    Outcome add(const LocalSettings& settings, Tick now);
    Outcome add(const PointSettings& settings, Tick now);
    Outcome add(const RemoteSettings& settings, Tick now);
    /// The resource keeps its state, and those who are concerned with it.
    Outcome change(const LocalSettings& settings);
    Outcome change(const PointSettings& settings);
    Outcome change(const RemoteSettings& settings);
    /// A local subsystem must be prohibited, and a point must have no subsystems.
    Outcome remove(const ResourceName& name);

    Outcome add_concern(const ResourceName& watched, Concerned concerned);
    Outcome remove_concern(const ResourceName& watched, Concerned concerned);

    LocalSubsystem* local(Ssn ssn) { return locals_[raw(ssn)].get(); }
    Point* point(PointCode pc) {
        Point*& recent = recent_place(pc);
        if (recent != nullptr && recent->settings.pc == pc) return recent;
        const auto found = points_.find(pc);
        return found != points_.end() ? recent = &found->second : nullptr;
    }
    /// That point, or else the one whose mask covers it with the fewest ignored bits.
    Point* way_to(PointCode pc) {
        Point* exact = point(pc);
        return exact != nullptr ? exact : gateway(pc);
    }
    RemoteSubsystem* remote(PointCode pc, Ssn ssn) {
        Point* found = point(pc);
        return found != nullptr ? found->subsystem(ssn) : nullptr;
    }
    RoutingId routing_id_of(PointCode pc) {
        const Point* found = point(pc);
        return found != nullptr ? found->settings.routing_id : RoutingId::none;
    }
    /// Unknown if the module has none, or several.
    [[nodiscard]] Ssn only_subsystem_of(ModuleId user) const;
    Resource* find(const ResourceName& name);
    /// The first from `least` on, in the order of their names.
    std::optional<ResourceName> first_from(const ResourceName& least);

private:
    /// The points that share a mask, by their remaining bits, in the order of configuration.
    using Gateways = std::unordered_map<std::uint32_t, std::vector<Point*>>;
    using MaskOrder = std::pair<int, std::uint32_t>;

    Point*& recent_place(PointCode pc) {
        return recent_[(raw(pc) ^ raw(pc) >> 12U) % recent_.size()];
    }
    Point* gateway(PointCode pc);
    void list_gateway(Point& point);
    void forget_gateway(Point& point);
    void forget_concerned(Concerned gone);
    [[nodiscard]] Outcome admit(bool exists) const;
    void enrol(Resource& resource, bool allowed, Tick now);

    PointCode own_;
    std::uint32_t pc_mask_;
    std::array<std::unique_ptr<LocalSubsystem>, 256> locals_;
    std::unordered_map<PointCode, Point> points_;
    std::array<Point*, 4096> recent_{}; ///< spares most look-ups a division
    std::set<PointCode> listed_;        ///< the same points, in order
    std::map<MaskOrder, Gateways> gateways_;
    /// What each concerned party watches, so that removing it needs no search.
    std::map<Concerned, std::set<Resource*>> watched_by_;
    std::size_t count_ = 0;
};

} // namespace sccp
