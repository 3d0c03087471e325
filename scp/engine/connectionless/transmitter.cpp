#include "scp/engine/connectionless/transmitter.hpp"

#include "scp/wire/ansi_parameters.hpp"

#include <utility>

namespace sccp {
namespace {

using wire::AnsiParameter;
using wire::MessageType;

constexpr std::size_t max_ansi_long_data = 3904;

MessageType extended(MessageType type) {
    return wire::is_service(type) ? MessageType::xudts : MessageType::xudt;
}

} // namespace

struct Transmitter::NextHop {
    SignallingPoint& sp;
    const MtpParameters& parameters;
    Capability can;
    wire::Variant variant;

    [[nodiscard]] bool accepts_segments() const {
        return can.carries != MessageSupport::plain && can.edition != Edition::ansi_1992;
    }
};

std::optional<Reason> Transmitter::send(SignallingPoint& sp, wire::Message& message,
                                        const MtpParameters& parameters, MessageOrigin origin) {
    // A UDT that nothing would change, and that fits, is nearly every message.
    const NetworkProfile& network = context_.network(sp.settings.pc);
    if (!message.hops && !context_.settings().prefer_extended && !sp.options.capability.upgrade &&
        !network.capability.upgrade) {
        const auto reason = mtp_.send(sp, message, parameters);
        if (!reason || reason == Reason::no_queue) return reason;
    }
    return send_adapted(sp, message, parameters, origin);
}

std::optional<Reason> Transmitter::send_adapted(SignallingPoint& sp, wire::Message& message,
                                                const MtpParameters& parameters,
                                                MessageOrigin origin) {
    const NetworkProfile& network = context_.network(sp.settings.pc);
    const NextHop next_hop{sp, parameters, MtpSender::capability_of(&sp, network), network.variant};
    const bool was_long = wire::is_long(message.type);
    if (!next_hop.accepts_segments() && message.hops)
        if (const auto refusal = simplify(next_hop, message)) return refusal;
    if (wire::is_long(message.type) && next_hop.can.carries < MessageSupport::long_messages)
        message.type = extended(message.type);

    if (!message.hops && next_hop.can.carries != MessageSupport::plain) {
        if (context_.settings().prefer_extended) {
            message.type = extended(message.type);
            message.hops = context_.settings().hops;
        } else if (next_hop.can.upgrade && origin == MessageOrigin::relayed &&
                   message.called->route_on == RouteOn::title && send_upgraded(next_hop, message)) {
            return std::nullopt;
        }
    }

    const auto reason = mtp_.send(sp, message, parameters);
    if (!reason || reason == Reason::no_queue) return reason;
    if (origin == MessageOrigin::returned || (was_long && wire::is_service(message.type)))
        return send_cut(next_hop, message) ? std::nullopt : reason;
    return was_long ? send_long_in_parts(next_hop, message)
                    : send_oversized(next_hop, message, *reason);
}

/// For a destination that knows no optional parameter, and perhaps no XUDT (T1.112.4 4.1.2.1.1.2).
std::optional<Reason> Transmitter::simplify(const NextHop& next_hop, wire::Message& message) {
    const bool plain = next_hop.can.carries == MessageSupport::plain;
    const auto parameter = [&](AnsiParameter name) {
        return next_hop.variant.ansi ? wire::find_parameter(message, name) : std::nullopt;
    };
    if (message.segmentation || parameter(AnsiParameter::isni)) return Reason::incompatible;
    if (const auto value = parameter(AnsiParameter::interworking); value && plain) {
        if (value->size() != 1 ||
            (value->front() & wire::interworking::type_bits) > wire::interworking::last_type)
            return Reason::message_change;
        if ((value->front() & wire::interworking::may_drop) == 0) return Reason::incompatible;
    }
    message.unrecognised = {};
    if (!plain) return std::nullopt;
    message.type = wire::is_service(message.type) ? MessageType::udts : MessageType::udt;
    message.hops.reset();
    return std::nullopt;
}

// T1.112.4 4.1.2.1.1.1: changing a UDT to an XUDT
bool Transmitter::send_upgraded(const NextHop& next_hop, wire::Message message) {
    static constexpr std::array<std::uint8_t, 3> origin{raw(AnsiParameter::interworking), 1,
                                                        wire::interworking::may_drop |
                                                            wire::interworking::was_plain};
    message.type = extended(message.type);
    message.hops = context_.settings().hops;
    if (context_.options().interworking && next_hop.variant.ansi && next_hop.accepts_segments())
        message.unrecognised = origin;
    return !mtp_.send(next_hop.sp, message, next_hop.parameters);
}

/// A node that is set up to segment does so unless it is told that the next node understands LUDT.
std::optional<Reason> Transmitter::send_oversized(const NextHop& next_hop, wire::Message& message,
                                                  Reason reason) {
    const bool may_segment = context_.settings().segment_long_messages && !message.segmentation &&
                             next_hop.accepts_segments();
    if (next_hop.can.carries == MessageSupport::long_messages && send_long(next_hop, message))
        return std::nullopt;
    if (may_segment && send_segments(next_hop, message)) return std::nullopt;
    if (next_hop.can.carries == MessageSupport::perhaps_long && send_long(next_hop, message))
        return std::nullopt;
    // Unrecognised parameters may be dropped to fit, but not an ISNI or INS that this node acts on.
    const auto acts_on = [&](bool option, AnsiParameter name) {
        return option && next_hop.variant.ansi && wire::find_parameter(message, name);
    };
    if (!acts_on(context_.options().isni, AnsiParameter::isni) &&
        !acts_on(context_.options().ins, AnsiParameter::ins) &&
        !std::exchange(message.unrecognised, {}).empty() &&
        !mtp_.send(next_hop.sp, message, next_hop.parameters)) {
        context_.sink().report(Incident::parameters_discarded, Ssn::unknown);
        return std::nullopt;
    }
    return may_segment ? Reason::too_long : reason;
}

/// T1.112.4 4.1.1.1.2: an LUDT is segmented under the reference that its sender gave it.
std::optional<Reason> Transmitter::send_long_in_parts(const NextHop& next_hop,
                                                      wire::Message& message) {
    if (!next_hop.accepts_segments()) return Reason::incompatible;
    if (wire::is_long(std::exchange(message.type, MessageType::xudt)) &&
        !mtp_.send(next_hop.sp, message, next_hop.parameters))
        return std::nullopt;
    const bool whole =
        message.segmentation && message.segmentation->first && message.segmentation->remaining == 0;
    return whole && send_segments(next_hop, message) ? std::nullopt
                                                     : std::optional{Reason::segmentation_failed};
}

bool Transmitter::send_long(const NextHop& next_hop, wire::Message message) {
    wire::OptionalPart optional;
    if (next_hop.variant.ansi && (message.data.size() > max_ansi_long_data ||
                                  !optional.set(message, AnsiParameter::interworking, Bytes{})))
        return false;
    message.type = wire::is_service(message.type) ? MessageType::ludts : MessageType::ludt;
    message.hops = message.hops.value_or(context_.settings().hops);
    if (!message.segmentation && message.type == MessageType::ludt)
        message.segmentation = {true, message.protocol_class == 1, 0, 0, next_reference()};
    return !mtp_.send(next_hop.sp, message, next_hop.parameters);
}

bool Transmitter::send_cut(const NextHop& next_hop, wire::Message message) {
    if (wire::is_long(message.type)) message.type = MessageType::xudts;
    const std::size_t room = room_for_data(next_hop, message);
    message.data = message.data.first(std::min(room, message.data.size()));
    return room != 0 && !mtp_.send(next_hop.sp, message, next_hop.parameters);
}

bool Transmitter::send_segments(const NextHop& next_hop, wire::Message message) {
    Bytes rest = message.data;
    const std::optional<wire::Segmentation> given = message.segmentation;
    message.type = extended(message.type);
    message.hops = message.hops.value_or(context_.settings().hops);
    message.segmentation = {true, message.protocol_class == 1};
    message.protocol_class = 1;
    const std::size_t room = room_for_data(next_hop, message);
    if (rest.empty() || rest.size() > room * wire::Segmentation::max_segments) return false;

    message.segmentation->reference = given ? given->reference : next_reference();
    for (std::size_t count = (rest.size() + room - 1) / room; count-- > 0;
         message.segmentation->first = false) {
        message.segmentation->remaining = static_cast<std::uint8_t>(count);
        // Equal sizes leave each segment room for a relay to lengthen its addresses.
        message.data = rest.first((rest.size() + count) / (count + 1));
        rest = rest.subspan(message.data.size());
        // No segment is longer than the first, so only the first can be refused.
        if (mtp_.send(next_hop.sp, message, next_hop.parameters)) return false;
        if (given) message.handling = 0; // T1.112.4 4.1.1.1.3: return on error
    }
    return true;
}

/// A segmentation reference includes the instance, because the instances of a point code have one
/// calling address and one routing label. The count goes on from one life of the task to the next.
LocalReference Transmitter::next_reference() {
    const std::uint32_t count = context_.journal().counters().next_segmentation_reference++;
    return LocalReference{std::uint32_t{context_.settings().connections.instance} << 16U |
                          (count & 0xffffU)};
}

/// The most data that the message can carry, within the SIF and the reach of a one-octet pointer.
std::size_t Transmitter::room_for_data(const NextHop& next_hop, wire::Message message) const {
    static constexpr std::array<std::uint8_t, UINT8_MAX> filler{};
    const std::size_t room = mtp_.room(&next_hop.sp, next_hop.sp.settings.pc);
    std::size_t fits = 0;
    for (std::size_t step = 128; step != 0; step /= 2) {
        message.data = Bytes{filler}.first(fits + step);
        const wire::Extent extent = wire::measure(message, next_hop.variant);
        if (extent.encodable && extent.size <= room) fits += step;
    }
    return fits;
}

} // namespace sccp
