// Reads a module's configuration back, as items or as a config.txt.
#pragma once

#include "tools/lib/config/control/channel.hpp"

#include <functional>
#include <set>

namespace tools::config {

/// The values are the SCPXIK_ constants.
enum class ItemKind : std::uint8_t {
    settings,
    resources,
    concerns,
    tables,
    rules,
    connection_options,
    permanent,
    networks,
    options
};

/// Returns the first item at or after the position.
std::optional<Item> read_item(Channel& module, ItemKind kind, std::uint64_t position = 0);
/// Returns no items if the module's release does not have this kind.
std::vector<Item> read_items(Channel& module, ItemKind kind);

NodeProfile read_profile(Channel& module);

/// Returns the rules in their order of precedence.
std::vector<Item> read_rules(Channel& module, const NodeProfile& profile);

/// Writes, one line at a time, a config.txt that loads to the same state.
class Dumper {
public:
    explicit Dumper(std::function<void(const std::string&)> write) : write_(std::move(write)) {}
    /// Each module becomes a network context of its own.
    void dump(Channel& module, sccp::ModuleId id);

private:
    void line(std::string_view verb, const std::string& fields);
    void dump_config(sccp::Bytes area, sccp::ModuleId id);
    void dump_settings(const Item& item, sccp::ModuleId id);
    void dump_options(Channel& module, ItemKind kind);
    void dump_resources(Channel& module);
    void dump_tables(Channel& module);
    void dump_translations(Channel& module);
    void dump_connections(Channel& module);

    std::function<void(const std::string&)> write_;
    std::set<unsigned> contexts_;
    unsigned context_ = 0;
    std::uint32_t last_id_ = 0;
};

} // namespace tools::config
