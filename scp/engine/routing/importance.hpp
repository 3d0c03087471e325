// How much a message matters while traffic to a DPC is restricted (Q.714 2.6.2: importance).
#pragma once

#include "scp/wire/message.hpp"

#include <algorithm>

namespace sccp {

/// UDTS, XUDTS and LUDTS have no other (Q.714 table 2).
inline constexpr std::uint8_t service_importance = 3;

/// For the messages that are routed by address. Those on a connection are never held back.
inline std::uint8_t importance_of(const wire::Message& message) {
    struct Bounds {
        std::uint8_t default_value;
        std::uint8_t maximum;
    };
    const Bounds bounds = wire::is_unitdata(message.type) ? Bounds{4, 6}
                          : wire::is_service(message.type)
                              ? Bounds{service_importance, service_importance}
                              : Bounds{2, 4};
    return message.importance ? std::min<std::uint8_t>(*message.importance & 7U, bounds.maximum)
                              : bounds.default_value;
}

} // namespace sccp
