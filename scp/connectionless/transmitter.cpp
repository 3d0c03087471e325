#include "scp/connectionless/transmitter.hpp"

#include <algorithm>
#include <utility>

namespace sccp {
namespace {

using wire::MessageType;

MessageType extended(MessageType type) {
    return wire::is_service(type) ? MessageType::xudts : MessageType::xudt;
}

} // namespace

std::optional<Reason> Transmitter::send(const Point& point, wire::Message& message,
                                        Carriage carriage) {
    const auto reason = send_whole(point, message, carriage);
    if (!reason) return std::nullopt;
    const bool may_segment = context_.settings.segment_long_messages && !message.segmentation;
    if (may_segment && send_segments(point, message, carriage)) return std::nullopt;
    if (!std::exchange(message.unrecognised, {}).empty() && !send_whole(point, message, carriage)) {
        context_.sink.report(Incident::parameters_discarded, Ssn::unknown);
        return std::nullopt;
    }
    return may_segment ? Reason::too_long : reason;
}

std::optional<Reason> Transmitter::send_cut_to_fit(const Point& point, wire::Message& message,
                                                   Carriage carriage) {
    const auto reason = send_whole(point, message, carriage);
    const std::size_t room = reason ? room_for_data(message) : 0;
    if (room == 0) return reason;
    message.data = message.data.first(std::min(room, message.data.size()));
    return send_whole(point, message, carriage);
}

std::optional<Reason> Transmitter::send_whole(const Point& point, wire::Message& message,
                                              Carriage carriage) {
    if (context_.settings.prefer_extended && !message.hops) {
        message.type = extended(message.type);
        message.hops = context_.settings.hops;
    }
    return network_.send(point, message, carriage);
}

bool Transmitter::send_segments(const Point& point, wire::Message message, Carriage carriage) {
    Bytes rest = message.data;
    message.type = extended(message.type);
    message.hops = message.hops.value_or(context_.settings.hops);
    message.segmentation = {true, message.protocol_class == 1, 0, 0,
                            LocalReference{next_reference_}};
    message.protocol_class = 1;
    const std::size_t room = room_for_data(message);
    if (rest.empty() || rest.size() > room * wire::Segmentation::most_segments) return false;

    next_reference_ = (next_reference_ + 1) & 0xffffffU;
    for (std::size_t count = (rest.size() + room - 1) / room; count-- > 0;
         message.segmentation->first = false) {
        message.segmentation->remaining = static_cast<std::uint8_t>(count);
        message.data = rest.first(std::min(room, rest.size()));
        rest = rest.subspan(message.data.size());
        network_.send(point, message, carriage);
    }
    return true;
}

/// The signalling information field limits it, and so does the reach of a one-octet pointer.
std::size_t Transmitter::room_for_data(wire::Message message) const {
    static constexpr std::array<std::uint8_t, UINT8_MAX> filler{};
    std::size_t fits = 0;
    for (std::size_t step = 128; step != 0; step /= 2) {
        message.data = Bytes{filler}.first(fits + step);
        const wire::Extent extent = wire::measure(message, context_.settings.variant);
        if (extent.encodable && extent.size <= network_.room()) fits += step;
    }
    return fits;
}

} // namespace sccp
