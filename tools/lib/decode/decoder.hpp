// Describes encoded messages in words. User data is never shown as text, so that no control
// characters from the network reach a terminal.
#pragma once

#include "sccp/variant.hpp"

#include <string>

namespace tools {

struct Decoded {
    std::string text; ///< one line; says what is wrong, if anything is
    bool valid = true;
};

Decoded decode_msu(sccp::Bytes octets, sccp::wire::Variant variant);
Decoded decode_sccp(sccp::Bytes octets, sccp::wire::Variant variant);
Decoded decode_address(sccp::Bytes octets, sccp::wire::Variant variant);
/// Decodes the parameter area of TX_REQ or RX_IND.
Decoded decode_primitive(sccp::Bytes octets, sccp::wire::Variant variant);

bool carries_msu(std::uint16_t message_type);
/// Decodes the parameters of a GCT message. The text is empty for a type that is not SCCP traffic.
Decoded decode_message(std::uint16_t type, sccp::Bytes parameters, sccp::wire::Variant variant);

} // namespace tools
