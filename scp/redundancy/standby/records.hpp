// What a primary and its backup send each other.
//
// Each sends a beacon at every tick and every change. A beacon holds all of its sender's state, so
// any may be lost. A backup asks for a copy by naming a new session in its beacon. The primary then
// sends a stream of records, cut into numbered messages, and a gap makes the backup ask again.
#pragma once

#include "gct/base/packing.hpp"

namespace sccp::dsi {

using gct::pack;
using gct::unpack;

/// A hash of every change that has been made to a configuration, in turn.
enum class Digest : std::uint64_t {};
enum class SessionId : std::uint32_t { none = 0 };

inline Digest digest_after(Digest before, Bytes octets) {
    constexpr std::uint64_t fnv_prime = 0x100000001b3;
    std::uint64_t sum = raw(before) + 1;
    for (const std::uint8_t octet : octets)
        sum = (sum ^ octet) * fnv_prime;
    return Digest{sum};
}

enum class Phase : std::uint8_t {
    backup,
    asking,   ///< a backup that wants the primary to yield
    claiming, ///< a backup that has asked the network for the traffic
    primary,
    offering, ///< a primary that wants the backup to ask
    yielding, ///< a primary that has ceased to serve, and is sending its last changes
};

/// How far a stream has been sent, or received.
struct Progress {
    SessionId session = SessionId::none;
    std::uint32_t sequence = 0;

    static constexpr std::size_t size = 8;
    void fields(auto& each) { each(session, sequence); }
    [[nodiscard]] static bool valid() { return true; }
};

/// A mirror message starts with its Progress. The sender sets these in place, which is faster.
inline constexpr gct::Field mirror_session{0, 4, "session"}, mirror_sequence{4, 4, "sequence"};

struct Beacon {
    std::uint8_t version = 1;
    std::uint64_t life = 0; ///< random, for each run of the task
    Phase phase = Phase::backup;
    std::uint32_t turn = 0; ///< counts the sender's changes of phase
    std::uint32_t heard_turn =
        0;                    ///< the partner's, so that a late beacon is not taken for an answer
    std::uint32_t epoch = 0;  ///< of the primary whose connections the sender has
    bool served_last = false; ///< this instance was that primary
    bool able = false;        ///< the sender could carry traffic
    bool cut_off =
        false; ///< only the partner has been able, for longer than a link needs to reconnect
    bool has_connections = false;
    bool in_step = false;
    Digest setup{}; ///< of what must be the same in the two CONFIGs
    Digest configuration{};
    Progress progress;

    [[nodiscard]] bool serves() const {
        return phase == Phase::primary || phase == Phase::offering;
    }
    [[nodiscard]] bool waits() const { return phase == Phase::asking || phase == Phase::claiming; }

    void fields(auto& each) {
        each(version, life, phase, turn, heard_turn, epoch, served_last, able, cut_off,
             has_connections, in_step, setup, configuration, progress);
    }
    [[nodiscard]] bool valid() const { return version == 1 && phase <= Phase::yielding; }
};

/// The first octet of a record. Two octets of length follow, and then the fields.
enum class Record : std::uint8_t {
    begin,     ///< a Number: 1 if the whole configuration follows
    request,   ///< a RequestHead, and its parameters
    rule,      ///< a RuleHead, and the parameters of GTT_ADD, or none for a removed rule
    digest,    ///< a Number, after each change
    status,    ///< a Broadcast
    section,   ///< a SectionImage
    caught_up, ///< a Number, which is 0
};
inline constexpr gct::Field record_length{1, 2, "length"};
inline constexpr std::size_t record_head_size = record_length.end();

struct Number {
    std::uint64_t value = 0;

    void fields(auto& each) { each(value); }
    [[nodiscard]] static bool valid() { return true; }
};

struct RequestHead {
    std::uint16_t type = 0;
    std::uint16_t id = 0;

    static constexpr std::size_t size = 4;
    void fields(auto& each) { each(type, id); }
    [[nodiscard]] static bool valid() { return true; }
};

struct RuleHead {
    std::uint32_t index = 0;
    std::uint32_t min_default_order = 0;

    static constexpr std::size_t size = 8;
    void fields(auto& each) { each(index, min_default_order); }
    [[nodiscard]] static bool valid() { return true; }
};

/// Mirror messages that may be unacknowledged: few enough for the smallest pool.
inline constexpr std::uint32_t mirror_window = 32;

} // namespace sccp::dsi
