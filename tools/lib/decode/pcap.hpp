// The pcap file format, with MSUs as its packets (link type MTP3).
#pragma once

#include "sccp/types.hpp"

#include <string>

namespace tools {

std::string pcap_header();
/// The record's timestamp is the time of this call.
std::string pcap_record(sccp::Bytes msu);

} // namespace tools
