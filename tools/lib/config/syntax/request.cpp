// Builds and reads the requests that several parts of the tools need.
#include "tools/lib/config/syntax/request.hpp"

#include "sccp/detail/status_primitive.hpp"
#include "scp/dsi/messages/config_message.hpp"
#include "scp/wire/text.hpp"

namespace tools::config {
namespace {

ResourceKey key_in(sccp::Bytes area, dsi::Field type, dsi::Field pc, dsi::Field ssn) {
    return {type.in(area), pc.as<sccp::PointCode>(area), ssn.as<sccp::Ssn>(area)};
}

} // namespace

Octets default_config(unsigned context) {
    namespace field = dsi::config;
    Octets area(SCPML_CONFIG_MAX);
    field::cnf_ver.set(area, 1);
    field::mtp_id.set(area, MTP_TASK_ID);
    field::mngt_id.set(area, REM_API_ID);
    field::maint_id.set(area, REM_API_ID);
    field::max_sif.set(area, sccp::narrowband_sif);
    field::nc.set(area, context);
    // As many connections as a DSI module has, with half of the ids for each direction.
    field::num_uc.set(area, 2048);
    field::base_id.set(area, 1024);
    field::top_id.set(area, 2047);
    field::max_id.set(area, 2047);
    return area;
}

Request service_request(sccp::Ssn ssn, bool in_service, bool extended) {
    using dsi::StatusPrimitive;
    Octets area(extended ? StatusPrimitive::extended_length : StatusPrimitive::short_length);
    const std::uint8_t status = in_service ? SCPMT_SSA : SCPMT_SSP;
    StatusPrimitive{SCPMPT_NSTATE_REQ, status}.write(area);
    return {0, SCP_MSG_SCMG_REQ, raw(ssn), area};
}

std::string describe(const ResourceKey& key) {
    if (key.type == SCP_SSRT_LSS) return "LSS " + std::to_string(raw(key.ssn));
    if (key.type == SCP_SSRT_RSP) return "RSP " + wire::to_string(key.pc);
    return "RSS " + wire::to_string(key.pc) + " " + std::to_string(raw(key.ssn));
}

ResourceKey resource_in(sccp::Bytes cnf_ssr) {
    return key_in(cnf_ssr, dsi::cnf_ssr::ssr_type, dsi::cnf_ssr::spc, dsi::cnf_ssr::ssn);
}

std::pair<ResourceKey, ResourceKey> resources_in_concern(sccp::Bytes add_conc) {
    namespace field = dsi::add_conc;
    return {key_in(add_conc, field::ssr_type, field::ssr_spc, field::ssr_ssn),
            key_in(add_conc, field::conc_type, field::conc_spc, field::conc_ssn)};
}

NodeProfile NodeProfile::of(sccp::Bytes config) {
    const auto separator = dsi::config::gtt_separator.as<std::uint8_t>(config);
    return {dsi::variant_of(config).value(),
            separator != 0 ? separator : gtt::RuleOptions{}.separator,
            dsi::config::point_code.as<sccp::PointCode>(config)};
}

} // namespace tools::config
