// SCCP management messages: the data of a unitdata message to subsystem 1 (Q.713 5, T1.112.3 5).
#pragma once

#include "sccp/variant.hpp"

#include <array>
#include <optional>
#include <string_view>

namespace sccp::wire {

enum class ScmgType : std::uint8_t { ssa = 1, ssp, sst, sor, sog, ssc, sbr = 0xfd, snr, srt };

/// Such as "SSA"; empty for an unknown type.
std::string_view name(ScmgType type);

struct Scmg {
    ScmgType type = ScmgType::ssa;
    Ssn ssn{};
    PointCode pc{};
    std::uint8_t multiplicity = 0;
    std::uint8_t congestion = 0; ///< in SSC alone: 1 to 8

    bool operator==(const Scmg&) const = default;
};

using ScmgBuffer = std::array<std::uint8_t, 7>;

std::optional<Scmg> decode_scmg(Bytes data, Variant variant);
Bytes encode_scmg(const Scmg& message, Variant variant, ScmgBuffer& buffer);

} // namespace sccp::wire
