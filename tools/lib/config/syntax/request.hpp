// A configuration as the DSI requests that make it, and what is needed to read those requests.
#pragma once

#include "scp/dsi/messages/rule_parameters.hpp"
#include "ss7_inc.h"
#include "tools/lib/decode/point_code.hpp"

namespace tools::config {

using Octets = std::vector<std::uint8_t>;

struct Request {
    std::size_t line = 0;
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    Octets parameters;
};

inline constexpr std::array<std::uint8_t, 4> context_modules{SCP_TASK_ID, 0x36, 0x37, 0x38};

/// The CONFIG of a line that leaves out all that it can.
Octets default_config(unsigned context);
/// User In Service, or Out Of Service.
Request service_request(sccp::Ssn ssn, bool in_service, bool extended = false);

/// One SCCP module: a network context.
struct Context {
    sccp::ModuleId module{};
    sccp::wire::Variant variant;
    /// In an order that the module accepts, starting with CONFIG.
    std::vector<Request> requests;
};

/// The request that would make it.
struct Item : Request {
    std::uint64_t position = 0;
    bool allowed = false;
    std::uint8_t congestion = 0;
};

/// A resource by its type, point code and SSN, with 0 for what the type lacks. Points sort first.
struct ResourceKey {
    std::uint32_t type = 0;
    sccp::PointCode pc{};
    sccp::Ssn ssn{};

    auto operator<=>(const ResourceKey&) const = default;
};

std::string describe(const ResourceKey& key);
ResourceKey resource_in(sccp::Bytes cnf_ssr);
/// The one that is watched, and the one that is concerned.
std::pair<ResourceKey, ResourceKey> resources_in_concern(sccp::Bytes add_conc);

/// What the module's CONFIG says that is needed to understand the rest.
struct NodeProfile {
    sccp::wire::Variant variant;
    std::uint8_t separator = 0;
    sccp::PointCode own_pc{};
    Variants variants{variant};

    static NodeProfile of(sccp::Bytes config);
    /// A view into the request.
    [[nodiscard]] sccp::gtt::Rule rule(const Request& request) const {
        return sccp::dsi::RuleParameters::read(request.parameters, variant).value().rule;
    }
};

} // namespace tools::config
