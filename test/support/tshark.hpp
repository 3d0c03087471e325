// tshark as an independent reader of what we send.
#pragma once

#include "test/support/hex.hpp"
#include "test/support/process.hpp"

namespace test {

/// One line for each packet of the capture: "name=value " for each of the packet's fields, and
/// then anything that tshark complains of.
std::vector<std::string> tshark_read(const std::string& capture,
                                     const std::vector<std::string>& fields,
                                     const std::vector<std::string>& options = {});

/// The same for MSUs. The standard is ITU, ANSI, Japan or "Chinese ITU".
std::vector<std::string> tshark_decode(const std::vector<Hex>& msus, const std::string& standard,
                                       const std::vector<std::string>& fields);

} // namespace test
