// One connection section: this node's end of a connection to the next SCCP.
#pragma once

#include "scp/base/timer.hpp"
#include "scp/engine/core/connection_events.hpp"
#include "scp/engine/core/journal.hpp"

#include <array>

namespace sccp {

/// The states of T1.112.4 annex B (action tables), with their names there. State c5 lasts no time
/// here.
enum class State : std::uint8_t {
    incoming,       ///< c2: the user has not answered
    outgoing,       ///< c3: the far end has not answered
    cancelled,      ///< c3, and the user has given up
    established,    ///< c4, d1
    reset_incoming, ///< d2
    reset_outgoing, ///< d3
    releasing,      ///< c6
    free,           ///< c1
};

/// Buffers of one pool, in order.
struct BufferQueue {
    static constexpr std::uint16_t none = UINT16_MAX;
    std::uint16_t first = none;
    std::uint16_t last = none;

    [[nodiscard]] bool empty() const { return first == none; }
};

/// The numbering of class 3, modulo 128 (T1.112.4 3.5.2).
struct Window {
    std::uint8_t next_to_send = 0;
    std::uint8_t acknowledged_by_peer = 0;
    std::uint8_t next_expected = 0;
    std::uint8_t acknowledged_by_us = 0;
    bool has_sent : 1 = false; ///< since the last reset
    bool has_received : 1 = false;
    bool peer_stopped_us : 1 = false; ///< with a credit of 0
    bool we_stopped_peer : 1 = false;
    bool awaiting_ea : 1 = false;
    bool owes_ea : 1 = false;
    /// Our RSR was sent in state d2, so the peer reads it as an answer and sends no RSC (table
    /// B-4).
    bool reset_answers_peer : 1 = false;

    static constexpr std::uint8_t after(std::uint8_t number) { return (number + 1) & 0x7f; }
    static constexpr std::uint8_t distance(std::uint8_t from, std::uint8_t to) {
        return (to - from) & 0x7f;
    }
};

/// How far an NSDU that comes in parts, with the more-data bit, has got.
enum class NsduState : std::uint8_t { complete, incomplete, discarded };

/// An address as it was coded, for audits. One too long to keep is left empty.
struct StoredAddress {
    std::uint8_t size = 0;
    std::array<std::uint8_t, 24> octets{};
};

/// All of a section that starts afresh with each connection.
struct SectionData {
    static constexpr std::uint32_t uncoupled = UINT32_MAX;

    /// Until this tick, data that the connection has carried may still be in the network.
    std::uint32_t data_in_transit_until = 0;
    LocalReference remote{};
    PointCode pc{};
    std::uint32_t coupled_index = uncoupled; ///< the index of the other section, at a relay
    ConnectionId id{};
    ModuleId user{};
    Ssn ssn{};
    State state = State::free;
    std::uint8_t credit = 0; ///< 0 in class 2
    std::uint8_t sls = 0;
    Alias alias = Alias::none; ///< the point code that the far end knows us by
    std::uint8_t cause = 0;    ///< of the release that is under way, or will be
    bool has_user : 1 = false;
    bool relayed : 1 = false; ///< stays set after the coupled section has gone
    bool knows_pc : 1 = false;
    bool cr_sent : 1 = false; ///< the CR has been sent to `pc`
    bool permanent : 1 = false;
    bool no_expedited : 1 = false;
    bool user_owes_reset : 1 = false; ///< the user has not answered an N-RESET indication
    bool user_was_asked : 1 = false;  ///< the user has been asked whether it is still active
    NsduState received_nsdu = NsduState::complete;
    NsduState sent_nsdu = NsduState::complete;
    /// N-INFORM indications that wait for room in the user's backlog: one about the network, and
    /// one about the far user.
    std::array<InformReason, 2> owed_informs{};
    Window window;
    BufferQueue data;
    BufferQueue expedited;
    BufferQueue early; ///< received after a reset that the user has not answered yet
    /// Until the connection is up, data too long for the request. Then, segments being joined.
    BufferQueue held;

    [[nodiscard]] bool class3() const { return credit != 0; }
    [[nodiscard]] bool coupled() const { return coupled_index != uncoupled; }
    [[nodiscard]] bool is_up() const {
        return state >= State::established && state <= State::reset_outgoing;
    }
    [[nodiscard]] bool knows_remote() const {
        return state != State::outgoing && state != State::cancelled;
    }
};

struct Section : SectionData {
    LocalReference local{};
    Journal::Slot journal_slot = Journal::Slot::none;
    std::uint16_t frozen = 0; ///< a bit for each sequence number that may not be used yet
    bool listed_free : 1 = false;
    bool listed_for_inform : 1 = false;
    bool stale : 1 = false;      ///< at a backup that is catching up: not yet sent by the primary
    bool lacks_data : 1 = false; ///< at a backup: the primary had data in its buffers
    StoredAddress called;
    StoredAddress calling;

    /// The timer that the state waits on: T(conn est), T(rel), T(reset) and so on.
    Timer<Section> answer_timer;
    Timer<Section> t_iar; ///< serves as T(int) while releasing
    Timer<Section> t_ias;
    Timer<Section> user_timer;

    void stop_protocol_timers() {
        answer_timer.stop();
        t_iar.stop();
        t_ias.stop();
    }
};

} // namespace sccp
