#include "scp/engine/connection/connection_sender.hpp"

namespace sccp {

using wire::MessageType;

namespace {

Admission admission_of(const Section& section, MessageType type) {
    using enum MessageType;
    if (type == rlc || (type == rlsd && section.state != State::releasing)) return Admission::owed;
    return type == dt1 || type == dt2 || type == ed || type == cc || type == cref
               ? Admission::granted
               : Admission::if_room;
}

} // namespace

[[gnu::flatten]] bool ConnectionSender::send(Section& section, wire::Message& message,
                                             MessageType type, std::uint8_t priority) {
    message.type = type;
    if (exceeds_data_limit(section, message)) return false;
    message.destination = section.remote;
    message.source = section.local;
    message.protocol_class = section.class3() ? 3 : 2;
    if (section.is_up()) timers_.restart_t_ias(section);
    sections_.note_numbering(section);
    const MtpParameters parameters{section.sls, priority, section.pc, section.alias,
                                   admission_of(section, type)};
    // A responding address may have come from another network.
    if (message.called && message.called->pc &&
        network_of(*message.called->pc) != network_of(section.pc))
        message.called->pc.reset();
    if (message.called && section.relayed && context_.networks().size() > 1)
        return send_converted(message, parameters);
    return send(message, parameters);
}

void ConnectionSender::send(Section& section, MessageType type, std::uint8_t cause) {
    wire::Message message;
    message.cause = cause;
    send(section, message, type);
}

void ConnectionSender::answer(const wire::Message& message, const wire::Label& label,
                              MessageType type, std::uint8_t cause) {
    const wire::Message reply{
        .type = type, .cause = cause, .destination = message.source, .source = message.destination};
    send(reply, {.sls = label.sls,
                 .dpc = label.opc,
                 .from = context_.network(label.opc).alias_of(label.dpc),
                 .admission = Admission::if_room});
}

bool ConnectionSender::send_converted(wire::Message message, const MtpParameters& parameters) {
    const NetworkProfile& there = context_.network(*parameters.dpc);
    Address& address = *message.called;
    const auto form = address.title.form;
    gtt::GtBuffer gt;
    gtt::convert_gt(address.title, there.variant.ansi, there.numbering, gt);
    if (address.title.form != form) address.national = there.variant.ansi;
    return send(message, parameters);
}

bool ConnectionSender::loop(const wire::Message& message) {
    const wire::Extent extent = wire::measure(message, context_.settings().variant);
    if (!extent.encodable) return false;
    const std::size_t at = looped_.size();
    looped_.resize(at + 2 + extent.size);
    wire::encode(message, context_.settings().variant, wire::store(&looped_[at], extent.size, 2));
    return true;
}

} // namespace sccp
