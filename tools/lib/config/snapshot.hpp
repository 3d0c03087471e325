// A module's configuration as it reads back, and as a config.txt.
#pragma once

#include "scp/dsi/messages/rule_parameters.hpp"
#include "tools/lib/config/channel.hpp"
#include "tools/lib/config/draft.hpp"

namespace tools::config {

/// The values are those of SCPXIK_.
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

/// The request that would make it.
struct Item : Request {
    std::uint64_t position = 0;
    bool allowed = false;
    std::uint8_t congestion = 0;
};

/// The first at that position or after it.
std::optional<Item> read_item(Channel& module, ItemKind kind, std::uint64_t position = 0);
/// None if the module is of a release that has no such kind.
std::vector<Item> read_items(Channel& module, ItemKind kind);

/// What the module's CONFIG says that is needed to understand the rest.
struct Dialect {
    sccp::wire::Variant variant;
    std::uint8_t separator = 0;
    sccp::PointCode own{};
    Variants variants{variant};

    static Dialect of(sccp::Bytes config);
    static Dialect of(Channel& module);
    static Dialect of(const Draft& draft);
    /// A view into the request.
    [[nodiscard]] sccp::gtt::Rule rule(const Request& request) const {
        return sccp::dsi::RuleParameters::read(request.parameters, variant).value().rule;
    }
};

/// Rules are in their order of precedence.
std::vector<Item> read_rules(Channel& module, const Dialect& dialect);

ResourceKey resource_in(sccp::Bytes cnf_ssr);
/// The one that is watched, and the one that is concerned.
std::pair<ResourceKey, ResourceKey> resources_in_concern(sccp::Bytes add_conc);

/// Gives a config.txt, a line at a time, that loads to the same state.
class Dumper {
public:
    explicit Dumper(std::function<void(const std::string&)> write) : write_(std::move(write)) {}
    /// Each module becomes a network context of its own.
    void dump(Channel& module, sccp::ModuleId id);

private:
    void line(std::string_view verb, const std::string& fields);
    void dump_config(sccp::Bytes area, sccp::ModuleId id);
    void dump_settings(const Item& item);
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
