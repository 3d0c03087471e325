// Encodes and decodes SCCP messages. Neither direction allocates.
#pragma once

#include "sccp/variant.hpp"
#include "scp/wire/message.hpp"

namespace sccp::wire {

/// The syntax errors of T1.112.4 3.10.1.
enum class SyntaxError : std::uint8_t {
    none,
    unknown_type,
    truncated,
    bad_pointer,
    overlap,
    bad_length,
    bad_address,
    bad_class,
};

std::string_view describe(SyntaxError error);

/// Whether a unitdata message that claims class 2 or 3 is an error, or is read as class 0 or 1.
enum class ClassCheck : bool { lenient, strict };

/// Leaves `message` pointing into `octets`. Parameters may come in any order, with gaps between
/// them and octets after them.
/// @pre `message` is default-constructed.
SyntaxError decode(Bytes octets, Variant variant, Message& message,
                   ClassCheck check = ClassCheck::strict);

struct Extent {
    std::size_t size = 0;
    bool encodable = false; ///< false when a length or a pointer overflows its field
};

/// @pre The message has the addresses that its type requires.
Extent measure(const Message& message, Variant variant);

/// Writes measure(message).size octets of an encodable message.
void encode(const Message& message, Variant variant, std::uint8_t* out);

} // namespace sccp::wire
