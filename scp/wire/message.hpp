// An SCCP message of any type, as a view of octets that live elsewhere.
#pragma once

#include "sccp/address.hpp"

#include <string_view>

namespace sccp::wire {

enum class MessageType : std::uint8_t {
    cr = 1,
    cc,
    cref,
    rlsd,
    rlc,
    dt1,
    dt2,
    ak,
    udt,
    udts,
    ed,
    ea,
    rsr,
    rsc,
    err,
    it,
    xudt,
    xudts,
    ludt,
    ludts,
};

constexpr bool is_unitdata(MessageType type) {
    return type == MessageType::udt || type == MessageType::xudt || type == MessageType::ludt;
}
/// A service message returns a unitdata message that could not be delivered.
constexpr bool is_service(MessageType type) {
    return type == MessageType::udts || type == MessageType::xudts || type == MessageType::ludts;
}
constexpr bool is_long(MessageType type) {
    return type == MessageType::ludt || type == MessageType::ludts;
}

constexpr bool is_connectionless(MessageType type) {
    return is_unitdata(type) || is_service(type);
}
inline constexpr std::size_t message_type_count = raw(MessageType::ludts);
/// Such as "UDT".
std::string_view name(MessageType type);

/// Q.713 3.12: the return cause in UDTS, XUDTS and LUDTS.
enum class ReturnCause : std::uint8_t {
    no_translation_for_nature,
    no_translation_for_address,
    subsystem_congestion,
    subsystem_failure,
    unequipped_user,
    mtp_failure,
    network_congestion,
    unqualified,
    transport_error,
    local_processing_error,
    cannot_reassemble,
    sccp_failure,
    hop_counter_violation,
    segmentation_not_supported,
    segmentation_failure,
    // T1.112.3 3.12: the return causes that only ANSI has
    message_change_failure = 0xf7,
    invalid_ins,
    invalid_isni,
    unauthorized,
    incompatible,
    isni_routing_impossible,
    isni_redundant,
    isni_identification_impossible,
};

std::string_view describe(ReturnCause cause);

struct Segmentation {
    bool first = false;
    bool in_sequence = false; ///< the user asked for class 1
    std::uint8_t remaining = 0;
    std::uint8_t spare = 0; ///< bits 5 and 6, which a relay leaves as they are
    LocalReference reference{};

    static constexpr std::size_t size = 4;
    static constexpr std::size_t max_segments = 16;
    static Segmentation decode(const std::uint8_t* at);
    std::uint8_t* encode(std::uint8_t* at) const;
    bool operator==(const Segmentation&) const = default;
};

/// layouts.hpp says which members each message type uses.
struct Message {
    MessageType type = MessageType::udt;
    std::uint8_t protocol_class = 0;
    std::uint8_t handling = 0; ///< the high half of the class octet
    std::uint8_t cause = 0;    ///< of a return, refusal, release, reset or error
    bool more = false;
    std::uint8_t send_sequence = 0;
    std::uint8_t receive_sequence = 0;
    std::optional<std::uint8_t> credit;
    std::optional<std::uint8_t> hops;
    std::optional<std::uint8_t> importance;
    LocalReference destination{};
    LocalReference source{};
    std::optional<Segmentation> segmentation;
    std::optional<Address> called;
    std::optional<Address> calling;
    Bytes data;
    /// The received optional part, if it holds parameters that this type does not define. The
    /// encoder copies only those parameters, after the known ones.
    Bytes unrecognised;

    static constexpr std::uint8_t return_on_error = 8;
    [[nodiscard]] bool wants_return() const {
        return is_unitdata(type) && handling == return_on_error;
    }
};

} // namespace sccp::wire
