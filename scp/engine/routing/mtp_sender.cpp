#include "scp/engine/routing/mtp_sender.hpp"

namespace sccp {

using wire::ReturnCause;

bool MtpSender::convert_for_network(wire::Message& message, NetworkId from,
                                    const SignallingPoint& to, GtBuffers& gts) const {
    const NetworkProfile& there = context_.network(to.settings.pc);
    const bool ansi = there.variant.ansi;
    if (context_.network(from).variant.ansi != ansi) {
        const auto convert = [&](Address& address, gtt::GtBuffer& buffer) {
            gtt::convert_gt(address.title, ansi, there.numbering, buffer);
            address.national = ansi || to.settings.national;
        };
        convert(*message.called, gts.called);
        if (message.calling) convert(*message.calling, gts.calling);
        message.importance.reset();
        message.unrecognised = {};
        if (wire::is_service(message.type) &&
            ReturnCause{message.cause} >= ReturnCause::message_change_failure)
            message.cause = raw(ReturnCause::unqualified);
    }
    if (!message.calling || !message.calling->pc || there.variant.holds(*message.calling->pc))
        return true;

    Address& calling = *message.calling;
    if (context_.is_own(*calling.pc)) {
        calling.pc = there.pc;
        return true;
    }
    calling.pc.reset();
    if (calling.title.present()) calling.route_on = RouteOn::title;
    return calling.title.present() ||
           wire::is_service(message.type); // a service message is never answered
}

// T1.112.6 2.1.4 and 2.1.5: the causes that a node of the 1992 edition understands
std::uint8_t MtpSender::cause_in_1992(const wire::Message& message) {
    if (message.type == wire::MessageType::cref)
        return std::min(message.cause, raw(wire::RefusalCause::unqualified));
    if (!wire::is_service(message.type) || message.cause <= hop_counter_violation_in_1992)
        return message.cause;
    return ReturnCause{message.cause} == ReturnCause::hop_counter_violation
               ? hop_counter_violation_in_1992
               : raw(ReturnCause::unqualified);
}

std::optional<Reason> MtpSender::send_as_in_1992(SignallingPoint& sp, wire::Message message,
                                                 const MtpParameters& parameters) {
    message.cause = cause_in_1992(message);
    return send(sp, message, parameters);
}

} // namespace sccp
