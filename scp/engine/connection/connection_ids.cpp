#include "scp/engine/connection/connection_ids.hpp"

namespace sccp {

ConnectionIds::ConnectionIds(Context& context)
    : context_(context), settings_(context.settings().connections),
      first_id_(raw(std::min(settings_.first_id, settings_.first_incoming))) {
    if (settings_.sections() == 0) return;
    entries_.resize(place_of(std::max(settings_.last_id, settings_.last_incoming)) + 1);
    free_.set_capacity(entries_.size());
    list_free_ids();
}

/// The list goes on from where the earlier life had got to, as a user's last requests for the
/// connections of that life may still be on their way.
void ConnectionIds::list_free_ids() {
    const std::size_t first = raw(settings_.first_incoming);
    const std::size_t count = raw(settings_.last_incoming) - first + 1;
    const std::size_t next = context_.journal().counters().next_incoming_id - first;
    for (std::size_t i = 0; i < count; ++i)
        free_if_unused(ConnectionId(first + ((next < count ? next : 0) + i) % count));
}

void ConnectionIds::free_if_unused(ConnectionId id) {
    Entry* entry = find(id);
    if (entry == nullptr || is_in_use(id)) return;
    context_.journal().erase(entry->slot);
    if (is_incoming(id) && !std::exchange(entry->listed_free, true)) free_.push_back(id);
}

void ConnectionIds::assign(ConnectionId id, std::uint32_t section, ModuleId user) {
    Entry& entry = *find(id);
    entry.section = section;
    entry.user = user;
    // At a backup, the primary has kept the connection that the earlier life had under this id.
    if (!inherited_.empty()) drop_inherited(id);
    if (!is_incoming(id)) return;
    context_.journal().counters().next_incoming_id = raw(id) + 1U;
    if (free_.empty() || free_.front() != id) return;
    free_.pop_front();
    entry.listed_free = false;
}

void ConnectionIds::release(ConnectionId id) {
    find(id)->section = no_section;
    free_if_unused(id);
}

void ConnectionIds::set_journalled(ConnectionId id, bool journalled) {
    Entry* entry = find(id);
    if (entry == nullptr) return;
    if (!journalled)
        context_.journal().erase(entry->slot);
    else if (entry->slot == Journal::Slot::none)
        entry->slot = context_.journal().add(ConnectionIdRecord{.user = entry->user, .id = id});
}

void ConnectionIds::indicate_disconnect(ModuleId user, const ConnectionIndication& indication) {
    OutputResult result = context_.sink().deliver(user, indication);
    if (result == OutputResult::no_long_buffers) {
        ConnectionIndication bare = indication;
        bare.data = {};
        bare.called = nullptr;
        result = context_.sink().deliver(user, bare);
    }
    if (result != OutputResult::backlogged) return;
    disconnect_owed_.set(raw(indication.id));
    if (Entry* entry = find(indication.id); entry != nullptr && entry->section == no_section) {
        entry->user = user;
        set_journalled(indication.id, true);
    }
}

void ConnectionIds::disconnect_sent(ConnectionId id) {
    if (inherited_.contains(id)) return;
    disconnect_owed_.reset(raw(id));
    free_if_unused(id);
}

void ConnectionIds::inherit() {
    for (Journal::Slot slot : context_.journal().slots_of(RecordKind::connection_id)) {
        const auto record = context_.journal().read<ConnectionIdRecord>(slot);
        const ConnectionId id = record.id;
        if (record.is_requested != 0) continue;
        if (is_in_use(id)) {
            context_.journal().erase(slot);
            continue;
        }
        inherited_.emplace(id, slot);
        disconnect_owed_.set(raw(id));
    }
}

bool ConnectionIds::drop_inherited(ConnectionId id) {
    auto inherited = inherited_.extract(id);
    if (!inherited) return false;
    context_.journal().erase(inherited.mapped());
    disconnect_sent(id);
    return true;
}

void ConnectionIds::disconnect_inherited() {
    for (auto [id, slot] : std::exchange(inherited_, {})) {
        const ModuleId user = context_.journal().read<ConnectionIdRecord>(slot).user;
        disconnect_owed_.reset(raw(id));
        indicate_disconnect(user, {.kind = ConnectionIndication::Kind::released,
                                   .cause = raw(wire::ReleaseCause::sccp_failure),
                                   .from_this_node = true,
                                   .id = id,
                                   .network = context_.home_of(user).variant.network});
        context_.journal().erase(slot);
        free_if_unused(id);
    }
}

} // namespace sccp
