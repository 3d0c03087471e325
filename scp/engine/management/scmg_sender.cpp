#include "scp/engine/management/scmg_sender.hpp"

#include <utility>

namespace sccp {
namespace {

using wire::ScmgType;

std::uint8_t priority_of(ScmgType type) {
    if (type == ScmgType::ssa || type == ScmgType::ssp) return 3;
    return type == ScmgType::sst ? 2 : 1;
}

} // namespace

void ScmgSender::broadcast(const LocalSubsystem& subsystem, ScmgType type) {
    for (const Concerned& concerned : subsystem.concerned) {
        const PointCode* pc = std::get_if<PointCode>(&concerned);
        if (pc == nullptr) continue;
        const NetworkProfile& network = context_.network(*pc);
        send(*pc, about(subsystem, type, network.pc));
        for (const PointCode alias : network.aliases)
            send(*pc, about(subsystem, type, alias));
    }
}

void ScmgSender::broadcast(const RemoteSubsystem& subsystem, const wire::Scmg& message) {
    for (const Concerned& concerned : subsystem.concerned)
        if (const PointCode* pc = std::get_if<PointCode>(&concerned);
            pc != nullptr && *pc != message.pc)
            send(*pc, message);
}

void ScmgSender::send(PointCode to, const wire::Scmg& scmg) {
    const NetworkProfile& network = context_.network(to);
    Point* point = resources_.route_to(to);
    // Congestion is not checked, since these are the messages that make traffic stop.
    if (point == nullptr || !point->allowed || context_.is_backup()) return;
    if (network_of(scmg.pc) != network_of(to)) return; // there, the point code is another node's
    if (const bool routing = scmg.type == ScmgType::sbr || scmg.type == ScmgType::snr;
        point->settings.pc == to &&
        (routing || scmg.type == ScmgType::ssa || scmg.type == ScmgType::ssp)) {
        const std::tuple key{to, scmg.pc, scmg.ssn, routing};
        if (!context_.sink().has_room(network_.mtp_of(*point), OutputClass::control)) {
            owed_scmg_[key] = scmg;
            return;
        }
        owed_scmg_.erase(key);
    }

    wire::ScmgBuffer buffer;
    wire::Message message;
    if (context_.settings().prefer_extended &&
        network_.capability_of(*point).carries != MessageSupport::plain) {
        message.type = wire::MessageType::xudt;
        message.hops = context_.settings().hops;
    }
    message.data = wire::encode_scmg(scmg, network.variant, buffer);
    const bool national = network_.is_national(*point);
    message.called = Address{RouteOn::ssn, national, Ssn::management, to, {}};
    message.calling = Address{RouteOn::ssn, national, Ssn::management, std::nullopt, {}};
    network_.prepare_called(*message.called);
    network_.prepare_calling(*message.calling, *point);
    const Alias alias = network.alias_of(scmg.pc);
    if (message.calling->pc) message.calling->pc = network.own(alias);
    const std::uint8_t priority =
        network.management_priorities ? priority_of(scmg.type) : default_priority;
    // The SSN serves as SLS, so that an SSA cannot overtake the SSP before it.
    if (!network_.send(*point, message, {raw(scmg.ssn), priority, to, alias, Admission::if_room}))
        ++context_.counters(network)[scmg.type].sent;
}

void ScmgSender::send_owed() {
    for (const auto& [key, scmg] : std::exchange(owed_scmg_, {}))
        send(std::get<0>(key), scmg);
}

} // namespace sccp
