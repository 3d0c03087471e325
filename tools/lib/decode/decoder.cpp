// Describes MSUs, primitives and addresses, for s7_log and sccpctl.
#include "tools/lib/decode/decoder.hpp"

#include "gct/base/values.hpp"
#include "sccp/detail/parameters.hpp"
#include "sccp/detail/status_primitive.hpp"
#include "scp/dsi/messages/fields.hpp"
#include "scp/dsi/messages/names.hpp"
#include "scp/wire/codec.hpp"
#include "scp/wire/label.hpp"
#include "scp/wire/text.hpp"

#include <fmt/core.h>

namespace tools {
namespace {

namespace wire = sccp::wire;
namespace dsi = sccp::dsi;
using sccp::Bytes;
using sccp::raw;

Decoded decode_value(std::uint8_t name, Bytes value, wire::Variant variant) {
    if (name == SCPPN_CALLED_ADDR || name == SCPPN_CALLING_ADDR || name == SCPPN_RESP_ADDR)
        return decode_address(value, variant);
    if (name == SCPPN_USER_DATA) return {fmt::format("({} octets)", value.size())};
    if (value.size() != 1) return {"0x" + to_hex(value)};
    if (name == SCPPN_REASON_FOR_RET)
        return {fmt::format("{} ({})", value[0], describe(wire::ReturnCause{value[0]}))};
    return {std::to_string(value[0])};
}

const char* status_text(std::uint8_t format) {
    switch (format) {
    case SCPMT_SSA: return "N-STATE: in service";
    case SCPMT_SSP: return "N-STATE: out of service";
    case SCPMT_SSC: return "N-STATE: congestion";
    case SCPMT_SOR: return "N-COORD: asks to leave service";
    case SCPMT_SOG: return "N-COORD: may leave service";
    case SCPMT_SPA: return "N-PCSTATE: accessible";
    case SCPMT_SPP: return "N-PCSTATE: inaccessible";
    case SCPMT_SPC: return "N-PCSTATE: congestion";
    case SCPXMT_DENIED: return "N-COORD: may not leave service";
    case SCPXMT_SUBSYSTEM_CONGESTION: return "N-STATE: congestion";
    case SCPXMT_SCCP_STATUS: return "N-PCSTATE: SCCP status";
    case SCPXMT_RESTRICTION: return "N-PCSTATE: restriction";
    case SCPXMT_TRAFFIC_MIX: return "N-TRAFFIC: mix";
    default: return "an unknown management primitive";
    }
}

Decoded decode_status(Bytes area) {
    const auto primitive = dsi::StatusPrimitive::read(area);
    if (!primitive) return {"a management primitive that is too short", false};
    const bool congestion =
        primitive->format == SCPMT_SSC || primitive->format == SCPMT_SPC ||
        (primitive->format > SCPXMT_DENIED && primitive->format <= SCPXMT_TRAFFIC_MIX);
    return {fmt::format("{}{}, PC {} SSN {}", status_text(primitive->format),
                        congestion ? fmt::format(" level {}", primitive->last) : "",
                        raw(primitive->pc), raw(primitive->ssn))};
}

} // namespace

Decoded decode_msu(Bytes octets, wire::Variant variant) {
    const auto label = wire::decode_label(octets, variant);
    if (!label) return {"too short for a routing label", false};
    const std::string head =
        fmt::format("PC {} > {} SLS {}: ", raw(label->opc), raw(label->dpc), label->sls);
    if (label->service() != wire::sccp_service)
        return {head + fmt::format("service indicator {} is not SCCP", label->service()), false};
    const Decoded rest = decode_sccp(octets.subspan(wire::label_size(variant)), variant);
    return {head + rest.text, rest.valid};
}

Decoded decode_sccp(Bytes octets, wire::Variant variant) {
    wire::Message message;
    const wire::SyntaxError error = wire::decode(octets, variant, message);
    if (error != wire::SyntaxError::none)
        return {"syntax error: " + std::string{describe(error)}, false};
    return {describe(message, variant)};
}

Decoded decode_address(Bytes octets, wire::Variant variant) {
    sccp::Address address;
    if (wire::decode_address(octets, variant, address)) return {wire::describe(address)};
    return {"[not what its indicator announces: " + to_hex(octets) + "]", false};
}

Decoded decode_primitive(Bytes octets, wire::Variant variant) {
    if (octets.empty() || dsi::primitive_name(octets[0]).empty())
        return {"an unknown primitive", false};
    Decoded result{std::string{dsi::primitive_name(octets[0])}};
    const bool whole = dsi::read_parameters(octets.subspan(1), [&](std::uint8_t name, Bytes value) {
        const Decoded part = decode_value(name, value, variant);
        std::string label{dsi::parameter_name(name)};
        if (label.empty()) label = fmt::format("parameter_{}", name);
        result.text += fmt::format(" {}={}", label, part.text);
        result.valid = result.valid && part.valid;
        return true;
    });
    return whole ? result : Decoded{result.text + ", and then the list is cut short", false};
}

bool carries_msu(std::uint16_t message_type) {
    return message_type == API_MSG_TX_REQ || message_type == API_MSG_RX_IND ||
           message_type == SCPX_MSG_MSU_IND;
}

Decoded decode_message(std::uint16_t type, Bytes parameters, wire::Variant variant) {
    if (carries_msu(type)) return decode_msu(parameters, variant);
    const std::uint32_t pc = dsi::mtp_status::dpc.in(parameters);
    switch (type) {
    case SCP_MSG_TX_REQ:
    case SCP_MSG_RX_IND: return decode_primitive(parameters, variant);
    case SCP_MSG_SCMG_REQ:
    case SCP_MSG_SCMG_IND: return decode_status(parameters);
    case MTP_MSG_PAUSE: return {fmt::format("MTP-PAUSE for PC {}", pc)};
    case MTP_MSG_RESUME: return {fmt::format("MTP-RESUME for PC {}", pc)};
    case MTP_MSG_STATUS: return {fmt::format("MTP-STATUS for PC {}", pc)};
    default: return {};
    }
}

} // namespace tools
