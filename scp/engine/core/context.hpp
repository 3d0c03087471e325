// What the blocks of one engine share: the configuration, the time, the counters and the outputs.
#pragma once

#include "scp/engine/core/counters.hpp"
#include "scp/engine/core/events.hpp"
#include "scp/engine/core/journal.hpp"
#include "scp/engine/core/node_configuration.hpp"
#include "scp/engine/core/redundancy.hpp"

namespace sccp {

class Context : public NodeConfiguration {
public:
    Context(const Settings& settings, Sink& sink, Journal& journal)
        : NodeConfiguration(settings), sink_(sink), journal_(journal) {}

    [[nodiscard]] Sink& sink() const { return sink_; }
    [[nodiscard]] Journal& journal() const { return journal_; }
    [[nodiscard]] const Tick& now() const { return now_; }
    [[nodiscard]] Role role() const { return role_; }
    [[nodiscard]] bool is_backup() const { return role_ == Role::backup; }
    /// True while the configuration is not complete, so that nothing is routed by a part of it.
    [[nodiscard]] bool is_loading() const { return loading_; }

    NodeCounters& counters() { return counters_; }
    TypeCounters& counters(const NetworkProfile& of) { return by_type_[raw(of.variant.network)]; }
    void routing_failed(const Failure& failure, const wire::Message& message) {
        ++counters_.failures[raw(failure.reason)];
        sink_.routing_failed(failure, message);
    }

    [[nodiscard]] bool has_partner() const { return observer_ != nullptr; }
    // These go to the RedundancyObserver, and do nothing at a node that has no partner.
    void tell_partner(const Broadcast& news, Reporter reporter = Reporter::this_instance) const {
        if (observer_ != nullptr && is_first_hand(reporter)) observer_->state_changed(news);
    }
    void section_changed(std::uint32_t index) const {
        if (observer_ != nullptr) observer_->section_changed(index);
    }
    [[nodiscard]] bool hands_over(Handover why) const {
        return observer_ != nullptr && observer_->hands_over(why);
    }
    /// A timer that the partner's report starts is longer by T(bpa), so the partner's runs out
    /// first.
    [[nodiscard]] Ticks duration_for(Reporter reporter, Ticks duration) const {
        const unsigned allowance = is_first_hand(reporter) ? 0U : timeouts().t_bpa;
        return static_cast<Ticks>(std::min<unsigned>(duration + allowance, UINT16_MAX));
    }

private:
    friend class Engine;

    Sink& sink_;
    Journal& journal_;
    RedundancyObserver* observer_ = nullptr;
    Tick now_ = 0;
    Role role_ = Role::standalone;
    bool loading_ = false;
    NodeCounters counters_;
    std::vector<TypeCounters> by_type_{1}; ///< for each network
};

} // namespace sccp
