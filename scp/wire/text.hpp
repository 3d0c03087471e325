// Point codes, addresses and messages as readable text.
#pragma once

#include "sccp/variant.hpp"
#include "scp/wire/message.hpp"

#include <string>

namespace sccp::wire {

/// Such as "200", or "1:200" for a point code in network 1.
std::string to_string(PointCode pc);

/// Such as "[on GT: 15550102 TT 0 NP 1 NAI 4 SSN 6]".
std::string describe(const Address& address);

/// One line, with the fields that the type has and the length of the data.
std::string describe(const Message& message, Variant variant);

} // namespace sccp::wire
