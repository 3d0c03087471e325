// SCCP routing control: from a called address to where the message goes (T1.112.4 2.3).
#pragma once

#include "scp/engine/core/context.hpp"
#include "scp/engine/routing/resources.hpp"
#include "scp/gtt/table.hpp"

namespace sccp {

/// The rules that a trial has used, in turn.
using Trail = std::vector<gtt::RuleIndex>;

/// What routing needs to know about a message, besides its called address.
struct Journey {
    gtt::Query query;
    std::uint8_t share_key = 0; ///< the sequence control, or else the SLS
    std::uint8_t priority = usual_priority;
    /// The label, if it came from the network.
    std::optional<wire::Label> arrived{};
    bool segment = false;
    bool connection = false;
    /// For its class, importance and return option. Without one, it is like a class 1 UDT.
    const wire::Message* message = nullptr;
    Trail* trial = nullptr; ///< set if this is no real message
};

/// A local subsystem, a remote point, a failure, or with none of these SCCP management.
struct Route {
    LocalSubsystem* local = nullptr; ///< also set when that subsystem is the cause of the failure
    Point* point = nullptr;
    std::optional<Failure> failure;
    const gtt::Refinement* rule = nullptr; ///< of the last rule used, if it has one
};

class Router {
public:
    Router(Context& context, Resources& resources, gtt::Table& rules)
        : context_(context), resources_(resources), rules_(rules) {}

    /// Translates `called` in place if need be, so that its title may point into `buffer`, and
    /// counts the hop.
    Route route(Address& called, std::optional<std::uint8_t>& hops, const Journey& journey,
                gtt::TitleBuffer& buffer);

    // Its parts, for routing by other means than the address.
    /// False if there is none left.
    static bool count_hop(std::optional<std::uint8_t>& hops) {
        if (hops && *hops <= 1) return false;
        if (hops) --*hops;
        return true;
    }
    Route by_title(Address& called, const Journey& journey, gtt::TitleBuffer& buffer);
    Route to_remote(const Address& called, PointCode pc, const Journey& journey,
                    const gtt::Refinement* rule = nullptr);
    /// Why the rules bar the message, if they do.
    std::optional<Failure> screen(const Address& called, const Journey& journey);

    // These do what a message would get now, but leave no trace in any counter.
    std::optional<Reason> try_translation(Address& called, gtt::Query query,
                                          gtt::TitleBuffer& buffer);
    Route try_route(Address& called, Journey journey, gtt::TitleBuffer& buffer, Trail& trail);
    /// Whether a rule that translates it wants what then fails to go to the partner.
    bool meets_partner_rule(Address called, const Journey& journey);

private:
    struct Attempt;

    /// How often one message may be translated at this node.
    static constexpr int most_translations = 4;

    static Route failed(Reason reason, PointCode pc = {}, Ssn ssn = {}) {
        return {nullptr, nullptr, Failure{reason, pc, ssn}};
    }

    static std::optional<Failure> take(const gtt::Match& match, const Journey& journey);
    std::optional<Failure> translate(Address& called, const Journey& journey,
                                     gtt::TitleBuffer& buffer, const gtt::Refinement*& used);
    bool choose_result(Address& called, const gtt::Match& match, const Journey& journey,
                       gtt::TitleBuffer& buffer);
    bool take_point_from_title(Address& called, const Journey& journey);
    bool settle(Address& address, const gtt::Translation& translation, const Attempt& attempt);
    bool is_available(Ssn ssn, PointCode pc, bool with_subsystem);
    bool is_congested(PointCode pc);
    bool diverts(Ssn ssn, const Journey& journey);
    Route to_local(const Address& called, const Journey& journey);
    std::optional<Failure> check_point(Point* point, PointCode pc, Ssn ssn, const Journey& journey);
    bool overwhelms(ModuleId module, const Journey& journey) {
        return journey.trial == nullptr &&
               !context_.sink.admits(module, output_class_of(journey.priority));
    }

    Context& context_;
    Resources& resources_;
    gtt::Table& rules_;
    Trail trail_; ///< keeps its capacity
};

} // namespace sccp
