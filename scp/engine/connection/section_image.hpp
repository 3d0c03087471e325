// A connection section in the form in which the primary sends it to the backup.
#pragma once

#include "scp/engine/connection/section.hpp"

namespace sccp {

/// A section that is not up has the state `free` in its image. An image carries no buffered data.
struct SectionImage : SectionData {
    LocalReference local{};
    bool lacks_data = false; ///< data was waiting in the section's buffers
    StoredAddress called;
    StoredAddress calling;

    static SectionImage of(const Section& section) {
        SectionImage image;
        image.local = section.local;
        if (!section.is_up()) return image;
        static_cast<SectionData&>(image) = section;
        image.lacks_data = section.lacks_data;
        for (BufferQueue* queue : {&image.data, &image.expedited, &image.early, &image.held})
            image.lacks_data = !std::exchange(*queue, {}).empty() || image.lacks_data;
        image.called = section.called;
        image.calling = section.calling;
        return image;
    }

    void fields(auto& each) {
        each(local, state);
        if (!is_up()) return;
        std::uint16_t flags = 0;
        unsigned place = 0;
        each_flag([&](bool value) {
            return flags |= static_cast<std::uint16_t>(unsigned{value} << place++), value;
        });
        each(flags, remote, pc, id, user, ssn, credit, sls, alias);
        place = 0;
        each_flag([&](bool) { return (unsigned{flags} >> place++ & 1U) != 0; });
        if (relayed) each(coupled_index);
        if (class3())
            each(window.next_to_send, window.acknowledged_by_peer, window.next_expected,
                 window.acknowledged_by_us);
        for (StoredAddress* address : {&called, &calling}) {
            each(address->size);
            for (std::size_t i = 0;
                 i < std::min<std::size_t>(address->size, address->octets.size()); ++i)
                each(address->octets[i]);
        }
    }

    [[nodiscard]] bool valid() const {
        const unsigned numbers = unsigned{window.next_to_send} | window.acknowledged_by_peer |
                                 window.next_expected | window.acknowledged_by_us | credit;
        return (is_up() || state == State::free) && local < reserved_reference && numbers < 0x80 &&
               std::max(called.size, calling.size) <= called.octets.size() &&
               (relayed || has_user || !is_up());
    }

private:
    /// Calls `visit` with each flag in turn, and sets the flag to the result.
    void each_flag(auto visit) {
        has_user = visit(has_user);
        relayed = visit(relayed);
        permanent = visit(permanent);
        no_expedited = visit(no_expedited);
        user_owes_reset = visit(user_owes_reset);
        lacks_data = visit(lacks_data);
        window.has_sent = visit(window.has_sent);
        window.has_received = visit(window.has_received);
        window.peer_stopped_us = visit(window.peer_stopped_us);
        window.we_stopped_peer = visit(window.we_stopped_peer);
        window.awaiting_ea = visit(window.awaiting_ea);
        window.owes_ea = visit(window.owes_ea);
    }
};

} // namespace sccp
