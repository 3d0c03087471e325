#include "scp/engine/management/notifier.hpp"

#include <algorithm>
#include <tuple>

namespace sccp {
namespace {

using Kind = StatusIndication::Kind;

/// The indications that give a level, by their bit of StateRecord::level_kinds.
constexpr std::array level_kinds{Kind::congested, Kind::subsystem_congested, Kind::restricted,
                                 Kind::sccp_status};

/// Of two indications with the same topic, the later one replaces the earlier.
std::tuple<PointCode, Ssn, Kind> topic_of(const StatusIndication& indication) {
    const Kind kind = indication.kind == Kind::out_of_service ? Kind::in_service
                      : indication.kind == Kind::inaccessible ? Kind::accessible
                                                              : indication.kind;
    return {indication.pc, indication.ssn, kind};
}

/// When states change faster than they can be indicated, only the latest of each topic is kept.
void coalesce(std::deque<StatusIndication>& indications) {
    std::set<std::tuple<PointCode, Ssn, Kind>> seen;
    std::deque<StatusIndication> latest;
    for (auto indication = indications.rbegin(); indication != indications.rend(); ++indication)
        if (seen.insert(topic_of(*indication)).second) latest.push_front(*indication);
    indications = std::move(latest);
}

} // namespace

void Notifier::tell_partner(const Resource& resource, Broadcast::Kind kind, std::uint8_t value,
                            Reporter reporter) {
    const auto [pc, ssn] = resource.name;
    context_.tell_partner(
        {kind, pc.value_or(context_.settings().pc), ssn.value_or(Ssn::unknown), value}, reporter);
}

void Notifier::broadcast(const Resource& resource, Kind kind, std::uint8_t value,
                         Reporter reporter) {
    const auto [pc, ssn] = resource.name;
    StatusIndication indication{kind, ssn.value_or(Ssn::unknown),
                                pc.value_or(context_.settings().pc)};
    StateRecord record = context_.journal().state(pc.value_or(StateRecord::local), indication.ssn);
    if (const auto* found = std::ranges::find(level_kinds, kind); found != level_kinds.end()) {
        indication.level = value;
        record.level_kinds |= static_cast<std::uint8_t>(1U << (found - level_kinds.begin()));
    } else {
        indication.multiplicity = value;
        record.has_changed = true;
        record.allowed = kind == Kind::in_service || kind == Kind::accessible;
    }
    context_.journal().set_state(record);
    context_.sink().changed(indication);
    if (reporter == Reporter::partner_without_local_broadcast) return;
    for (const Concerned& concerned : resource.concerned)
        if (const Ssn* user = std::get_if<Ssn>(&concerned);
            user != nullptr && (indication.is_dsi() || context_.options(*user).more_status))
            notify(*user, indication);
}

void Notifier::clear_levels(const Resource& resource, const StateRecord& record) {
    for (std::size_t bit = 0; bit < level_kinds.size(); ++bit)
        if ((unsigned{record.level_kinds} >> bit & 1U) != 0) broadcast(resource, level_kinds[bit]);
}

void Notifier::notify(Ssn user, const StatusIndication& indication) {
    Queue& queue = queues_[user];
    queue.waiting.push_back(indication);
    drain(user, queue);
    if (queue.waiting.size() < queue.coalesce_at) return;
    coalesce(queue.waiting);
    queue.coalesce_at = std::max(min_coalesced, 2 * queue.waiting.size());
}

void Notifier::notify_at_once(Ssn user, const StatusIndication& indication) {
    Queue& queue = queues_[user];
    queue.urgent.push_back(indication);
    drain(user, queue);
    coalesce(queue.urgent);
}

void Notifier::tick() {
    std::erase_if(queues_, [](const auto& entry) {
        return entry.second.waiting.empty() && entry.second.urgent.empty();
    });
    for (auto& [user, queue] : queues_) {
        queue.sent = 0;
        drain(user, queue);
    }
}

std::size_t Notifier::owed() const {
    std::size_t count = 0;
    for (const auto& entry : queues_)
        count += entry.second.waiting.size() + entry.second.urgent.size();
    return count;
}

void Notifier::drain(Ssn user, Queue& queue) {
    const ModuleId module = resources_.local(user)->settings.status_user;
    const auto send_first = [&](std::deque<StatusIndication>& indications) {
        if (indications.empty() || !context_.sink().has_room(module, OutputClass::control))
            return false;
        context_.sink().inform(module, user, indications.front());
        indications.pop_front();
        return true;
    };
    while (send_first(queue.urgent)) {
    }
    while (queue.sent < batch && send_first(queue.waiting))
        ++queue.sent;
}

} // namespace sccp
