// Writes pcap headers and records, least significant octet first.
#include "tools/lib/decode/pcap.hpp"

#include <chrono>

namespace tools {
namespace {

std::string words(std::initializer_list<std::size_t> values) {
    std::string octets;
    for (const std::size_t value : values)
        for (unsigned shift = 0; shift < 32; shift += 8)
            octets += static_cast<char>(value >> shift);
    return octets;
}

} // namespace

std::string pcap_header() {
    constexpr std::size_t magic = 0xa1b2c3d4;
    constexpr std::size_t version_2_4 = 0x00040002;
    constexpr std::size_t mtp3 = 141;
    return words({magic, version_2_4, 0, 0, UINT16_MAX, mtp3});
}

std::string pcap_record(sccp::Bytes msu) {
    using namespace std::chrono;
    const auto now = static_cast<std::size_t>(
        duration_cast<microseconds>(system_clock::now().time_since_epoch()).count());
    return words({now / 1'000'000, now % 1'000'000, msu.size(), msu.size()})
        .append(msu.begin(), msu.end());
}

} // namespace tools
