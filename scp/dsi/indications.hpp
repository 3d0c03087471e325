// The engine's events as DSI messages.
#pragma once

#include "sccp/detail/parameters.hpp"
#include "scp/core/context.hpp"
#include "scp/dsi/alarms.hpp"
#include "scp/dsi/failure_log.hpp"
#include "scp/dsi/outbox.hpp"
#include "scp/dsi/taps.hpp"

namespace sccp::dsi {

/// The options of CONFIG that shape messages but mean nothing to the engine.
struct Presentation {
    wire::Variant variant;
    std::uint8_t network_context = 0;
    bool with_options = false;    ///< the return option and sequence control in N-UNITDATA
    bool extended_status = false; ///< the long form of SCMG_IND
    bool label_format_id = false; ///< in the id of a transfer request, for the service indicator
};

class Indications final : public Sink {
public:
    Indications(Outbox& outbox, const Presentation& presentation)
        : taps(outbox), alarms(outbox), outbox_(outbox), presentation_(presentation) {}
    /// Before any event.
    void attach(Context& context) { context_ = &context; }

    [[nodiscard]] const Presentation& presentation() const { return presentation_; }

    FailureLog failures;
    Taps taps;
    Alarms alarms;

    void transfer(ModuleId mtp, const Transfer& transfer) override;
    void deliver(ModuleId user, const UnitdataIndication& indication) override;
    void deliver(ModuleId user, const ConnectionIndication& indication) override;
    void inform(ModuleId user, Ssn user_ssn, const StatusIndication& indication) override;
    void changed(const StatusIndication& change) override;
    void routing_failed(const Failure& failure, const wire::Message& message) override;
    void report(Incident incident, Ssn ssn) override;
    void report(ConnectionIncident incident, ConnectionId id) override;
    void report(Scarce what, Supply supply) override;

private:
    bool has_room(ModuleId module, std::uint8_t priority) override {
        return outbox_.has_room(module, priority);
    }

    template <typename Build>
    void post_primitive(ModuleId user, std::uint16_t id, std::uint8_t status, const Build& build) {
        const auto with_context = [&](auto& list) {
            build(list);
            if (presentation_.network_context != 0)
                list.octet(SCPPN_NC, presentation_.network_context);
        };
        const wire::Variant variant = context_->home_of(user).variant;
        outbox_.post({user, SCP_MSG_RX_IND, id, status}, measure_parameters(variant, with_context),
                     (outbox_.reporting->output_mask & SCPOEM_USER_RX_IND) != 0,
                     [&](std::uint8_t* area) { write_parameters(area, variant, with_context); });
    }

    Outbox& outbox_;
    Presentation presentation_;
    Context* context_ = nullptr;
};

} // namespace sccp::dsi
