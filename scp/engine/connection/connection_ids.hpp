// The connection ids of a node (DSI manual 2.5). An id is in use for as long as its user believes
// that it is: until the user has asked for the release, or has been sent N-DISCONNECT indication.
#pragma once

#include "scp/engine/core/context.hpp"

#include <boost/circular_buffer.hpp>

#include <bitset>

namespace sccp {

class ConnectionIds {
public:
    static constexpr std::uint32_t no_section = UINT32_MAX;

    explicit ConnectionIds(Context& context);

    /// The index of the section that has the id, or no_section.
    [[nodiscard]] std::uint32_t section_of(ConnectionId id) const {
        return place_of(id) < entries_.size() ? entries_[place_of(id)].section : no_section;
    }
    [[nodiscard]] bool is_in_use(ConnectionId id) const {
        return section_of(id) != no_section || disconnect_owed_[raw(id)];
    }
    [[nodiscard]] bool is_incoming(ConnectionId id) const {
        return id >= settings_.first_incoming && id <= settings_.last_incoming;
    }
    /// Whether a user may choose this id.
    [[nodiscard]] bool is_outgoing(ConnectionId id) const {
        return !entries_.empty() && id >= settings_.first_id && id <= settings_.last_id &&
               !is_incoming(id);
    }
    /// The incoming id that has been free longest.
    [[gnu::always_inline]] std::optional<ConnectionId> next_incoming() {
        for (; !free_.empty() && is_in_use(free_.front()); free_.pop_front())
            find(free_.front())->listed_free = false;
        return free_.empty() ? std::nullopt : std::optional{free_.front()};
    }

    /// @pre The id is incoming or outgoing, and no section has it.
    void assign(ConnectionId id, std::uint32_t section, ModuleId user);
    void release(ConnectionId id);
    /// Whether the user is to get N-DISCONNECT for the id after a restart of the task.
    void set_journalled(ConnectionId id, bool journalled);

    /// Sends N-DISCONNECT indication. The id stays in use while the indication is in a backlog.
    void indicate_disconnect(ModuleId user, const ConnectionIndication& indication);
    /// For indications that have left the backlog.
    void connect_sent(ConnectionId id) { set_journalled(id, is_in_use(id)); }
    void disconnect_sent(ConnectionId id);

    /// Marks as in use the ids that the journal has from the task's earlier life.
    void inherit();
    /// For a user that has ended the connection itself. False if the id is not an inherited one.
    [[gnu::noinline]] bool drop_inherited(ConnectionId id);
    void disconnect_inherited();

private:
    struct Entry {
        std::uint32_t section = no_section;
        Journal::Slot slot = Journal::Slot::none;
        ModuleId user{};
        bool listed_free = false;
    };

    [[nodiscard]] std::size_t place_of(ConnectionId id) const {
        return std::size_t{raw(id)} - first_id_;
    }
    Entry* find(ConnectionId id) {
        return place_of(id) < entries_.size() ? &entries_[place_of(id)] : nullptr;
    }
    void list_free_ids();
    void free_if_unused(ConnectionId id);

    Context& context_;
    const ConnectionSettings& settings_;
    std::size_t first_id_;
    std::vector<Entry> entries_;
    boost::circular_buffer<ConnectionId>
        free_; ///< an id may have come into use since it was listed
    /// For every id, since a request with an id out of range is refused under that id.
    std::bitset<UINT16_MAX + 1> disconnect_owed_;
    std::map<ConnectionId, Journal::Slot> inherited_;
};

} // namespace sccp
