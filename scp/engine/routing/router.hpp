// SCCP routing control (SCRC): from a called address to where the message goes (T1.112.4 2.3).
#pragma once

#include "scp/engine/core/context.hpp"
#include "scp/engine/routing/resources.hpp"
#include "scp/gtt/table.hpp"

namespace sccp {

/// The rules that a trial has used, in turn.
using RuleTrace = std::vector<gtt::RuleIndex>;

/// What routing needs to know about a message, besides its called address.
struct RoutingRequest {
    gtt::Query query;
    std::uint8_t share_key = 0; ///< the sequence control, or else the SLS
    std::uint8_t priority = default_priority;
    /// The routing label, if the message came from the network.
    std::optional<wire::Label> arrived{};
    bool segment = false;
    bool connection = false;
    /// For the class, importance and return option. Null stands for a class 1 UDT.
    const wire::Message* message = nullptr;
    RuleTrace* trial = nullptr; ///< set for a trial, which is not a real message
};

/// A local subsystem, a remote signalling point or a failure; with none of these, SCMG.
struct Route {
    LocalSubsystem* local = nullptr; ///< also set when that subsystem is the cause of the failure
    SignallingPoint* sp = nullptr;
    std::optional<Failure> failure;
    const gtt::RuleExtensions* rule = nullptr; ///< the extra settings of the last rule used, if any
};

inline Route failed_route(Reason reason, PointCode pc = {}, Ssn ssn = {}) {
    return {.failure = Failure{reason, pc, ssn}};
}

class Router {
public:
    Router(Context& context, Resources& resources, gtt::Table& rules)
        : context_(context), resources_(resources), rules_(rules) {}

    /// Translates `called` in place if need be, and counts the hop. The new GT may be in `buffer`.
    Route route(Address& called, std::optional<std::uint8_t>& hops, const RoutingRequest& request,
                gtt::GtBuffer& buffer);

    // The parts of `route`, for ISNI and INS.
    /// Decrements the hop counter, if there is one. False if that would make it 0.
    static bool count_hop(std::optional<std::uint8_t>& hops) {
        if (hops && *hops <= 1) return false;
        if (hops) --*hops;
        return true;
    }
    Route route_on_gt(Address& called, const RoutingRequest& request, gtt::GtBuffer& buffer);
    Route to_remote(const Address& called, PointCode pc, const RoutingRequest& request,
                    const gtt::RuleExtensions* rule = nullptr);
    /// The failure, if a screening rule refuses or drops the message.
    std::optional<Failure> screen(const Address& called, const RoutingRequest& request);

    // These do what would be done to a message now, but change no counter.
    std::optional<Reason> try_translation(Address& called, gtt::Query query, gtt::GtBuffer& buffer);
    Route try_route(Address& called, RoutingRequest request, gtt::GtBuffer& buffer,
                    RuleTrace& trace);
    /// Whether the address is translated by a rule that sends failed messages to the partner.
    bool meets_partner_rule(Address called, const RoutingRequest& request);

private:
    struct Attempt;

    /// How often one message may be translated at this node.
    static constexpr int max_translations = 4;

    static std::optional<Failure> count_hit(const gtt::Match& match, const RoutingRequest& request);
    std::optional<Failure> translate(Address& called, const RoutingRequest& request,
                                     gtt::GtBuffer& buffer, const gtt::RuleExtensions*& used);
    bool choose_result(Address& called, const gtt::Match& match, const RoutingRequest& request,
                       gtt::GtBuffer& buffer);
    bool route_on_gt_point_code(Address& called, const RoutingRequest& request);
    bool choose_dpc(Address& address, const gtt::Translation& translation, const Attempt& attempt);
    bool is_available(Ssn ssn, PointCode pc, bool with_subsystem);
    bool is_congested(PointCode pc);
    bool diverts(Ssn ssn, const RoutingRequest& request);
    Route to_local(const Address& called, const RoutingRequest& request);
    std::optional<Failure> check_sp(SignallingPoint* sp, PointCode pc, Ssn ssn,
                                    const RoutingRequest& request);
    bool is_backlog_full(ModuleId module, const RoutingRequest& request) {
        return request.trial == nullptr &&
               !context_.sink().admits(module, output_class_of(request.priority));
    }

    Context& context_;
    Resources& resources_;
    gtt::Table& rules_;
    RuleTrace trace_; ///< keeps its capacity
};

} // namespace sccp
