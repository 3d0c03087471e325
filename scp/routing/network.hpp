// The way out to the MTP: labels, link selection, size limits, and the edits made to addresses.
#pragma once

#include "scp/core/context.hpp"
#include "scp/routing/resources.hpp"

#include <bit>

namespace sccp {

/// How a message travels.
struct Carriage {
    std::uint8_t sls = 0;
    std::uint8_t priority = usual_priority;
    /// For a message that must reach this very point, though another one's mask stands for it.
    std::optional<PointCode> dpc{};
};

class Network {
public:
    explicit Network(Context& context) : context_(context) {}

    /// For messages that need not stay in order.
    std::uint8_t next_sls() { return next_sls_++ & context_.settings.sls_mask; }

    /// For messages that must: the same sequence control always gives the same SLS.
    [[nodiscard]] std::uint8_t sls_for(std::uint8_t sequence) const {
        const Settings& settings = context_.settings;
        return (settings.rotate_sequence ? std::rotr(sequence, 1) : sequence) & settings.sls_mask;
    }

    /// For the called address of a message that is leaving.
    void prepare_called(Address& called) const {
        if (!context_.settings.keep_called_pc) called.pc.reset();
    }

    /// For the calling address of a message that starts at this node.
    void prepare_calling(Address& calling) const {
        const Settings& settings = context_.settings;
        if (settings.remove_calling_pc)
            calling.pc.reset();
        else if (settings.add_calling_pc && !calling.pc)
            calling.pc = settings.pc;
        if (settings.calling_on_title && calling.title.present()) calling.route_on = RouteOn::title;
    }

    /// For the calling address of a message that is relayed, and so loses its label.
    static void keep_origin(Address& calling, PointCode origin) {
        if (calling.route_on == RouteOn::ssn && !calling.pc) calling.pc = origin;
    }

    [[nodiscard]] std::uint8_t priority_of(const wire::Label& label) const {
        return context_.settings.priority_in_sio ? label.priority() : usual_priority;
    }

    /// The most octets that an SCCP message may have.
    [[nodiscard]] std::size_t room() const { return context_.settings.max_sif - label_octets(); }

    /// Sends it, or says why it does not fit.
    std::optional<Reason> send(const Point& point, const wire::Message& message,
                               Carriage carriage) {
        const Settings& settings = context_.settings;
        const wire::Extent extent = wire::measure(message, settings.variant);
        if (!extent.encodable) return Reason::too_long;
        if (extent.size > room())
            return extent.size + label_octets() > narrowband_sif ? Reason::too_long
                                                                 : Reason::above_max_sif;

        std::uint8_t sio = point.settings.sio.value_or(settings.sio);
        if (settings.priority_in_sio)
            sio = static_cast<std::uint8_t>((sio & 0xcfU) | unsigned{carriage.priority} << 4U);
        const wire::Label label{sio, static_cast<std::uint8_t>(carriage.sls & settings.sls_mask),
                                carriage.dpc.value_or(point.settings.pc), settings.pc};
        context_.sink.transfer(
            point.settings.mtp.value_or(settings.mtp),
            {settings.variant, label, message, wire::label_size(settings.variant) + extent.size});
        return std::nullopt;
    }

private:
    /// The SIO is not part of the signalling information field.
    [[nodiscard]] std::size_t label_octets() const {
        return wire::label_size(context_.settings.variant) - 1;
    }

    Context& context_;
    std::uint8_t next_sls_ = 0;
};

} // namespace sccp
