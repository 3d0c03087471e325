// Sends connection-oriented messages to the next SCCP, which may be this node itself.
#pragma once

#include "scp/engine/connection/section_table.hpp"
#include "scp/engine/connection/section_timers.hpp"
#include "scp/engine/routing/mtp_sender.hpp"
#include "scp/wire/layouts.hpp"

namespace sccp {

class ConnectionSender {
public:
    ConnectionSender(Context& context, Resources& resources, MtpSender& mtp, SectionTable& sections,
                     SectionTimers& timers)
        : context_(context), resources_(resources), mtp_(mtp), sections_(sections),
          timers_(timers) {}

    /// A relay passes on whatever data came in CR, CC, CREF or RLSD. An end node keeps to Q.713.
    static bool exceeds_data_limit(const Section& section, const wire::Message& message) {
        return message.data.size() > wire::max_connect_data && !section.relayed &&
               message.type <= wire::MessageType::rlsd;
    }
    /// Fills in the section's references and class, and sends. False if the message is too long.
    [[gnu::noinline]] bool send(Section& section, wire::Message& message, wire::MessageType type,
                                std::uint8_t priority = default_priority);
    void send(Section& section, wire::MessageType type, std::uint8_t cause = 0);
    /// Answers a message that belongs to no section, with its two references exchanged.
    void answer(const wire::Message& message, const wire::Label& label, wire::MessageType type,
                std::uint8_t cause = 0);

    bool reaches(PointCode pc) {
        const SignallingPoint* sp = resources_.route_to(pc);
        return (sp != nullptr && sp->allowed) || context_.is_own(pc);
    }
    Failure why_unreachable(PointCode pc) {
        return {resources_.route_to(pc) == nullptr ? Reason::unknown_point
                                                   : Reason::point_prohibited,
                pc};
    }
    std::size_t room(PointCode pc) { return mtp_.room(resources_.route_to(pc), pc); }

    /// Whether the MTP's backlog has room for this class towards the DPC. A refusal is counted.
    bool admits(PointCode pc, OutputClass kind) {
        if (!context_.sink().has_backlog()) return true;
        const SignallingPoint* sp = resources_.route_to(pc);
        return sp == nullptr || context_.is_own(pc) ||
               context_.sink().admits(mtp_.mtp_of(*sp), kind);
    }
    bool has_room(PointCode pc, OutputClass kind) {
        const SignallingPoint* sp = resources_.route_to(pc);
        return sp == nullptr || context_.sink().has_room(mtp_.mtp_of(*sp), kind);
    }

    /// To the DPC of `parameters`. False if the message is too long. A message for an
    /// inaccessible DPC is dropped. MTP congestion holds nothing back, as a gap would spoil the
    /// whole connection.
    [[gnu::always_inline]] bool send(const wire::Message& message,
                                     const MtpParameters& parameters) {
        if (context_.is_own(*parameters.dpc)) return loop(message);
        SignallingPoint* sp = resources_.route_to(*parameters.dpc);
        return sp == nullptr || !sp->allowed || !mtp_.send(*sp, message, parameters);
    }

    /// Gives `receive` each message that this node has sent to itself, and those that they cause.
    /// They wait until now so that no procedure is entered from inside another.
    [[gnu::noinline]] void deliver_looped(auto receive) {
        while (!looped_.empty()) {
            batch_.clear();
            batch_.swap(looped_);
            for (Bytes rest = batch_; !rest.empty();) {
                const Bytes octets = rest.subspan(2, wire::load(rest.data(), 2));
                rest = rest.subspan(2 + octets.size());
                wire::Message message;
                wire::decode(octets, context_.settings().variant, message);
                receive(message);
            }
        }
    }

    [[nodiscard]] bool has_looped() const { return !looped_.empty(); }

private:
    /// For a responding address whose global title may be in another network's format.
    [[gnu::noinline]] bool send_converted(wire::Message message, const MtpParameters& parameters);
    [[gnu::noinline]] bool loop(const wire::Message& message);

    Context& context_;
    Resources& resources_;
    MtpSender& mtp_;
    SectionTable& sections_;
    SectionTimers& timers_;
    // Messages to this node, each after two octets of length. The vectors keep their capacity.
    std::vector<std::uint8_t> looped_;
    std::vector<std::uint8_t> batch_;
};

} // namespace sccp
