// What an engine counts.
#pragma once

#include "scp/base/timer.hpp"
#include "scp/engine/core/failure.hpp"
#include "scp/wire/scmg.hpp"

#include <array>

namespace sccp {

/// The measurements of Q.752.
struct Statistics {
    Tick since = 0;
    std::array<std::uint64_t, reason_count> failures{};
    std::uint64_t withdrawals_granted = 0;
    std::uint64_t withdrawals_denied = 0;
    std::uint64_t service_sent = 0;
    std::uint64_t service_received = 0;
    std::uint64_t handled = 0;         ///< from users and from the network
    std::uint64_t for_local_users = 0; ///< delivered or not
    std::uint64_t translated = 0;      ///< that needed a translation
    std::array<std::uint64_t, 2> sent_by_class{};
    std::array<std::uint64_t, 2> received_by_class{};
};

struct SentReceived {
    std::uint64_t sent = 0;
    std::uint64_t received = 0;
};

/// In one network.
class TypeCounts {
public:
    SentReceived& operator[](wire::MessageType type) { return messages_[raw(type) - 1U]; }
    /// The three of ANSI come just below 0.
    SentReceived& operator[](wire::ScmgType type) {
        return management_[static_cast<std::uint8_t>(raw(type) + 3)];
    }

private:
    std::array<SentReceived, wire::message_type_count> messages_{};
    std::array<SentReceived, raw(wire::ScmgType::ssc) + 4> management_{};
};

/// Messages that met congestion.
struct Shed {
    std::uint64_t returned = 0;
    std::uint64_t discarded = 0;

    void count(bool is_returned) { ++(is_returned ? returned : discarded); }
};

/// Of a point or a subsystem. What a local subsystem gives us it has `sent`; what we give a point
/// is.
struct TrafficCounts {
    SentReceived messages;
    SentReceived octets;
    std::uint64_t failed = 0; ///< that were for it
    Shed towards;             ///< by its own congestion
    Shed from;                ///< that it sent, by another's
    std::uint64_t granted = 0;
    std::uint64_t denied = 0;

    void count_sent(std::size_t size) {
        ++messages.sent;
        octets.sent += size;
    }
    void count_received(std::size_t size) {
        ++messages.received;
        octets.received += size;
    }
};

} // namespace sccp
