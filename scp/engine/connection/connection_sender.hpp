// Takes connection-oriented messages to the next SCCP, which may be this one.
#pragma once

#include "scp/engine/routing/network.hpp"

namespace sccp {

class ConnectionSender {
public:
    ConnectionSender(Context& context, Resources& resources, Network& network)
        : context_(context), resources_(resources), network_(network) {}

    bool reaches(PointCode pc) {
        const Point* point = resources_.route_to(pc);
        return (point != nullptr && point->allowed) || context_.is_own(pc);
    }
    std::size_t room(PointCode pc) { return network_.room(resources_.route_to(pc), pc); }

    /// Whether the MTP's backlog can take more of this class for that point. A refusal is counted.
    bool admits(PointCode pc, OutputClass kind) {
        if (!context_.sink.has_backlog()) return true;
        const Point* point = resources_.route_to(pc);
        return point == nullptr || context_.is_own(pc) ||
               context_.sink.admits(network_.mtp_of(*point), kind);
    }
    bool has_room(PointCode pc, OutputClass kind) {
        const Point* point = resources_.route_to(pc);
        return point == nullptr || context_.sink.has_room(network_.mtp_of(*point), kind);
    }

    /// To the DPC of `mtp_parameters`. False if it is too long. A message for a point that cannot
    /// be reached is dropped. MTP congestion holds nothing back, as a gap would spoil the whole
    /// connection.
    [[gnu::always_inline]] bool send(const wire::Message& message,
                                     const MtpParameters& mtp_parameters) {
        if (context_.is_own(*mtp_parameters.dpc)) return loop(message);
        Point* point = resources_.route_to(*mtp_parameters.dpc);
        return point == nullptr || !point->allowed ||
               !network_.send(*point, message, mtp_parameters);
    }

    /// The same, for a responding address whose title may be in another network's form.
    [[gnu::noinline]] bool send_converted(wire::Message message,
                                          const MtpParameters& mtp_parameters) {
        const NetworkProfile& there = context_.network(*mtp_parameters.dpc);
        Address& address = *message.called;
        const auto form = address.title.form;
        gtt::GtBuffer gt;
        gtt::convert_gt(address.title, there.variant.ansi, there.numbering, gt);
        if (address.title.form != form) address.national = there.variant.ansi;
        return send(message, mtp_parameters);
    }

    /// Gives `receive` each message that this node has sent to itself, and those that they cause.
    /// They wait until now so that no procedure is entered from inside another.
    template <typename Receive>
    [[gnu::noinline]] void deliver_looped(Receive receive) {
        while (!looped_.empty()) {
            batch_.clear();
            batch_.swap(looped_);
            for (Bytes rest = batch_; !rest.empty();) {
                const Bytes octets = rest.subspan(2, wire::load(rest.data(), 2));
                rest = rest.subspan(2 + octets.size());
                wire::Message message;
                wire::decode(octets, context_.settings.variant, message);
                receive(message);
            }
        }
    }

    [[nodiscard]] bool has_looped() const { return !looped_.empty(); }

private:
    [[gnu::noinline]] bool loop(const wire::Message& message) {
        const wire::Extent extent = wire::measure(message, context_.settings.variant);
        if (!extent.encodable) return false;
        const std::size_t at = looped_.size();
        looped_.resize(at + 2 + extent.size);
        wire::encode(message, context_.settings.variant, wire::store(&looped_[at], extent.size, 2));
        return true;
    }

    Context& context_;
    Resources& resources_;
    Network& network_;
    // Each message after its length. They keep their capacity.
    std::vector<std::uint8_t> looped_;
    std::vector<std::uint8_t> batch_;
};

} // namespace sccp
