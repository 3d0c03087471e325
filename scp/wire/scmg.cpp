// Encodes and decodes SCMG messages.
#include "scp/wire/scmg.hpp"

#include "sccp/detail/octets.hpp"

namespace sccp::wire {

std::string_view name(ScmgType type) {
    switch (type) {
    case ScmgType::ssa: return "SSA";
    case ScmgType::ssp: return "SSP";
    case ScmgType::sst: return "SST";
    case ScmgType::sor: return "SOR";
    case ScmgType::sog: return "SOG";
    case ScmgType::ssc: return "SSC";
    case ScmgType::sbr: return "SBR";
    case ScmgType::snr: return "SNR";
    case ScmgType::srt: return "SRT";
    }
    return {};
}

std::optional<Scmg> decode_scmg(Bytes data, Variant variant) {
    const std::size_t size = 3 + variant.pc_octets();
    if (data.size() < size || name(ScmgType{data[0]}).empty()) return std::nullopt;
    Scmg message{ScmgType{data[0]}, Ssn{data[1]}, load_pc(&data[2], variant),
                 static_cast<std::uint8_t>(data[size - 1] & 3U)};
    if (message.type == ScmgType::ssc) {
        if (data.size() == size) return std::nullopt;
        message.congestion = data[size] & 0x0fU;
    }
    return message;
}

Bytes encode_scmg(const Scmg& message, Variant variant, ScmgBuffer& buffer) {
    buffer[0] = raw(message.type);
    buffer[1] = raw(message.ssn);
    std::uint8_t* at = store(store_pc(&buffer[2], message.pc, variant), message.multiplicity, 1);
    if (message.type == ScmgType::ssc) at = store(at, message.congestion, 1);
    return {buffer.data(), at};
}

} // namespace sccp::wire
