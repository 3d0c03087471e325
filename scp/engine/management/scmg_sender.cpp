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
    SignallingPoint* sp = resources_.route_to(to);
    // Congestion is not checked, since these are the messages that make traffic stop.
    if (sp == nullptr || !sp->allowed || context_.is_backup()) return;
    if (network_of(scmg.pc) != network_of(to)) return; // there, the point code is another node's
    if (const bool routing = scmg.type == ScmgType::sbr || scmg.type == ScmgType::snr;
        sp->settings.pc == to &&
        (routing || scmg.type == ScmgType::ssa || scmg.type == ScmgType::ssp)) {
        const std::tuple key{to, scmg.pc, scmg.ssn, routing};
        if (!context_.sink().has_room(mtp_.mtp_of(*sp), OutputClass::control)) {
            owed_scmg_[key] = scmg;
            return;
        }
        owed_scmg_.erase(key);
    }

    wire::ScmgBuffer buffer;
    wire::Message message;
    if (context_.settings().prefer_extended &&
        mtp_.capability_of(*sp).carries != MessageSupport::plain) {
        message.type = wire::MessageType::xudt;
        message.hops = context_.settings().hops;
    }
    message.data = wire::encode_scmg(scmg, network.variant, buffer);
    const bool national = mtp_.is_national(*sp);
    message.called = Address{RouteOn::ssn, national, Ssn::management, to, {}};
    message.calling = Address{RouteOn::ssn, national, Ssn::management, std::nullopt, {}};
    mtp_.prepare_called(*message.called);
    mtp_.prepare_calling(*message.calling, *sp);
    const Alias alias = network.alias_of(scmg.pc);
    if (message.calling->pc) message.calling->pc = network.own(alias);
    const std::uint8_t priority =
        network.management_priorities ? priority_of(scmg.type) : default_priority;
    // The SSN serves as SLS, so that an SSA cannot overtake the SSP before it.
    if (!mtp_.send(*sp, message, {raw(scmg.ssn), priority, to, alias, Admission::if_room}))
        ++context_.counters(network)[scmg.type].sent;
}

void ScmgSender::send_owed() {
    for (const auto& [key, scmg] : std::exchange(owed_scmg_, {}))
        send(std::get<0>(key), scmg);
}

} // namespace sccp
