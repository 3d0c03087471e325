// ISNI, INS and message type interworking (T1.112.3 3.19, 3.21 and 3.22). A node that does not act
// on them passes them on untouched, so they stay among a message's unrecognised parameters.
#pragma once

#include "scp/wire/message.hpp"

#include <boost/container/static_vector.hpp>

#include <array>

namespace sccp::wire {

enum class AnsiParameter : std::uint8_t { interworking = 0xf8, ins = 0xf9, isni = 0xfa };

/// A network identifier: the network code in the high octet, and the cluster in the low octet.
enum class Nid : std::uint16_t {};

constexpr Nid nid_of(PointCode pc) {
    return Nid(code_of(pc) >> 8U);
}
/// Clears the cluster, except in network codes 1 to 5, where it identifies a small network.
constexpr Nid whole_network(Nid nid) {
    return raw(nid) >> 8U <= 5 ? nid : Nid(raw(nid) & 0xff00U);
}
constexpr bool lies_in(PointCode pc, Nid nid) {
    return whole_network(nid_of(pc)) == whole_network(nid);
}

using ParameterValue = boost::container::static_vector<std::uint8_t, 16>;

/// The part that ISNI and INS share. The message has already crossed the ids before `counter`.
struct NetworkList {
    enum class Routing : std::uint8_t { neither, constrained, suggested, reserved };
    static constexpr std::size_t max_ids = 7;

    Routing routing = Routing::neither;
    std::uint8_t counter = 0;
    boost::container::static_vector<Nid, max_ids> ids;
};

struct Isni : NetworkList {
    bool identify = false;
    std::uint8_t reserved = 0;
    std::optional<std::uint8_t> extension; ///< the second routing control octet, in type 1 ISNI

    static std::optional<Isni> read(Bytes value);
    [[nodiscard]] ParameterValue value() const;
};

struct Ins : NetworkList {
    static constexpr std::uint8_t ss7_format = 0;
    std::uint8_t format = ss7_format; ///< the format of the first id
    std::uint8_t reserved = 0;

    static std::optional<Ins> read(Bytes value);
    [[nodiscard]] ParameterValue value() const;
};

namespace interworking {
inline constexpr std::uint8_t type_bits = 7;
inline constexpr std::uint8_t was_plain = 1;
inline constexpr std::uint8_t last_type = 3;
inline constexpr std::uint8_t may_drop = 0x40;
} // namespace interworking

std::optional<Bytes> find_parameter(const Message& message, AnsiParameter name);

/// Storage for a message's unrecognised parameters once one of them has been changed.
class OptionalPart {
public:
    /// Adds or replaces a parameter of the message; an empty value removes the parameter. Returns
    /// false, changing nothing, if there is no room.
    bool set(Message& message, AnsiParameter name, Bytes value);
    bool set(Message& message, AnsiParameter name, const ParameterValue& value) {
        return set(message, name, Bytes{value.data(), value.size()});
    }
    /// Copies only the ISNI, INS and interworking parameters into `room`, and returns the copy.
    static Bytes keep_ansi(const Message& message, MutableBytes room);

private:
    std::array<std::uint8_t, 512> octets_; // written before it is read
};

} // namespace sccp::wire
