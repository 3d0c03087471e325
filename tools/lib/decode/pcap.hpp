// The pcap file format, with MSUs as its packets (link type MTP3).
#pragma once

#include "sccp/types.hpp"

#include <string>

namespace tools {

std::string pcap_header();
/// With the time of the call.
std::string pcap_record(sccp::Bytes msu);

} // namespace tools
