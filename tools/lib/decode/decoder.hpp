// Octets in words. Data is never shown as text, so nothing from the network reaches a terminal.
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
/// The parameter area of TX_REQ or RX_IND.
Decoded decode_primitive(sccp::Bytes octets, sccp::wire::Variant variant);

bool carries_msu(std::uint16_t message_type);
/// The parameters of a GCT message. No text for a type that has nothing to do with SCCP traffic.
Decoded decode_message(std::uint16_t type, sccp::Bytes parameters, sccp::wire::Variant variant);

} // namespace tools
