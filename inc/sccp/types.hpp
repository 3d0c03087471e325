// The vocabulary that every layer shares.
#pragma once

#include <cstdint>
#include <span>
#include <type_traits>

namespace sccp {

using Bytes = std::span<const std::uint8_t>;
using MutableBytes = std::span<std::uint8_t>;

/// One of the networks that a node is part of. Most nodes have only the first.
enum class NetworkId : std::uint8_t { first = 0 };
/// Up to 24 bits, with its network in the octet above them.
enum class PointCode : std::uint32_t {};

/// A subsystem number.
enum class Ssn : std::uint8_t { unknown = 0, management = 1 };

/// A task that messages are sent to: a user of SCCP, or an MTP.
enum class ModuleId : std::uint8_t {};

/// Names a connection, or a segmented message, at one node. 24 bits.
enum class LocalReference : std::uint32_t {};

/// Names a connection between SCCP and its user.
enum class ConnectionId : std::uint16_t {};

/// Lets a user pick among translations of one global title.
enum class RoutingId : std::uint16_t { none = 0 };

/// The result of a change to the configuration. Anything but `done` has changed nothing.
enum class [[nodiscard]] Outcome : std::uint8_t{done, invalid, duplicate, missing, in_use, full};

/// The number inside one of these types.
template <typename Enum>
constexpr std::underlying_type_t<Enum> raw(Enum value) {
    return static_cast<std::underlying_type_t<Enum>>(value);
}

constexpr NetworkId network_of(PointCode pc) {
    return NetworkId(raw(pc) >> 24U);
}
/// The point code without its network.
constexpr std::uint32_t code_of(PointCode pc) {
    return raw(pc) & 0xffffffU;
}
constexpr PointCode point_in(NetworkId network, std::uint32_t code) {
    return PointCode{std::uint32_t{raw(network)} << 24U | code};
}

} // namespace sccp
