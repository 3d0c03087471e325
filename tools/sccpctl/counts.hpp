// The counters that DSI lacks, as tables: by message type, cause, point, subsystem and rule.
#pragma once

#include "tools/lib/config/snapshot.hpp"
#include "tools/sccpctl/report.hpp"

namespace tools::ctl {

struct CountRow {
    std::uint64_t position = 0;
    std::vector<std::uint64_t> counts;
};
/// `kind` is an SCPXCK_. None if the module is of a release that has no such counters.
std::vector<CountRow> read_counts(config::Channel& module, std::uint16_t kind, bool reset = false,
                                  const std::function<bool(std::uint64_t position)>& wanted = {});

struct TypeCount {
    sccp::NetworkId network;
    std::string_view type;
    std::uint64_t sent;
    std::uint64_t received;
};
std::vector<TypeCount> read_type_counts(config::Channel& module, bool reset = false);

/// The places in a row of SCPXCK_RESOURCES.
struct ResourceColumn {
    std::string_view name;
    std::string_view meaning;
    bool of_point, of_remote, of_local;
    bool is_gauge = false;

    [[nodiscard]] bool suits(const config::ResourceKey& key) const {
        return key.type == SCP_SSRT_RSP   ? of_point
               : key.type == SCP_SSRT_RSS ? of_remote
                                          : of_local;
    }
};
std::span<const ResourceColumn> resource_columns();
config::ResourceKey resource_at(std::uint64_t position);

/// `by` is type, cause, point, subsystem or rule. Throws InputError.
Report count_report(config::Channel& module, const std::string& by, bool reset);

} // namespace tools::ctl
