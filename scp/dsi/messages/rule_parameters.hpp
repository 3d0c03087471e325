// A translation rule as the parameter list of Add Translation Request (DSI manual 7.7).
#pragma once

#include "sccp/detail/parameters.hpp"
#include "scp/dsi/messages/fields.hpp"
#include "scp/dsi/messages/rule_extension_parameters.hpp"

namespace sccp::dsi {

/// A decoded rule, and which of its optional parameters were present.
struct RuleParameters {
    gtt::Rule rule;
    bool has_primary = false;
    bool drops_backup = false;
    std::optional<RoutingId> routing_id;
    std::optional<gtt::Scope> scope;

    /// Returns nothing if the list is malformed or has no target.
    static std::optional<RuleParameters> read(Bytes list, wire::Variant variant) {
        RuleParameters given;
        gtt::Rule& rule = given.rule;
        bool has_target = false;
        std::optional<PointCode> primary_pc;
        std::optional<PointCode> backup_pc;
        const bool well_formed = read_parameters(list, [&](std::uint8_t name, Bytes value) {
            switch (name) {
            case SCPPN_TARGET_ADDR:
                return has_target = wire::decode_address(value, variant, rule.target);
            case SCPPN_PRIMARY_ADDR:
                return given.has_primary = wire::decode_address(value, variant, rule.primary);
            case SCPPN_BACKUP_ADDR:
                given.drops_backup = value.empty();
                return value.empty() || wire::decode_address(value, variant, rule.backup.emplace());
            case SCPPN_GTT_MASK: rule.mask = value; return true;
            case SCPPN_PRIMARY_GLST: return read_number(value, rule.primary_table.emplace());
            case SCPPN_BACKUP_GLST: return read_number(value, rule.backup_table.emplace());
            case SCPPN_RIID: return read_number(value, given.routing_id.emplace());
            case SCPPN_GTT_SRC_MODE:
                return read_octet(value, given.scope.emplace(), SCP_GTT_SRC_MODE_REMOTE_ONLY);
            case SCPPN_GTT_OPTIONS: return read_number(value, rule.options);
            case SCPXPN_GTT_SHORTEST_MATCH: return read_octet(value, rule.shortest_match, 1);
            case SCPXPN_GTT_ORDER:
                return value.size() == 4 && read_long(value, rule.order.emplace());
            case SCPXPN_GTT_PRIMARY_PC: return read_long(value, primary_pc.emplace());
            case SCPXPN_GTT_BACKUP_PC: return read_long(value, backup_pc.emplace());
            default: return read_extension(name, value, rule);
            }
        });
        if (primary_pc) rule.primary.pc = primary_pc;
        if (backup_pc && rule.backup) rule.backup->pc = backup_pc;
        rule.routing_id = given.routing_id.value_or(RoutingId::none);
        rule.scope = given.scope.value_or(gtt::Scope::any);
        return well_formed && has_target ? std::optional{given} : std::nullopt;
    }
};

static_assert(raw(gtt::Scope::local) == SCP_GTT_SRC_MODE_LOCAL_ONLY &&
              raw(gtt::Scope::remote) == SCP_GTT_SRC_MODE_REMOTE_ONLY);
static_assert(raw(gtt::Origin::local) == SCP_GTT_MSG_SRC_LOCAL &&
              raw(gtt::Origin::remote) == SCP_GTT_MSG_SRC_REMOTE);

/// Writes the addresses and the mask, which is all that GTT_GET and R_GTT return.
template <typename Writer>
void write_rule_addresses(Writer& list, const gtt::Rule& rule) {
    list.address(SCPPN_TARGET_ADDR, rule.target);
    list.address(SCPPN_PRIMARY_ADDR, rule.primary);
    if (rule.backup) list.address(SCPPN_BACKUP_ADDR, *rule.backup);
    if (!rule.mask.empty()) list.octets(SCPPN_GTT_MASK, rule.mask);
    const auto add_if_foreign = [&](std::uint8_t name, std::optional<PointCode> pc) {
        if (pc && network_of(*pc) != NetworkId::first) list.long_number(name, raw(*pc));
    };
    add_if_foreign(SCPXPN_GTT_PRIMARY_PC, rule.primary.pc);
    if (rule.backup) add_if_foreign(SCPXPN_GTT_BACKUP_PC, rule.backup->pc);
}

template <typename Writer>
void write_rule(Writer& list, const gtt::Rule& rule) {
    write_rule_addresses(list, rule);
    if (rule.primary_table) list.number(SCPPN_PRIMARY_GLST, raw(*rule.primary_table));
    if (rule.backup_table) list.number(SCPPN_BACKUP_GLST, raw(*rule.backup_table));
    if (rule.routing_id != RoutingId::none) list.number(SCPPN_RIID, raw(rule.routing_id));
    if (rule.scope != gtt::Scope::any) list.octet(SCPPN_GTT_SRC_MODE, raw(rule.scope));
    if (rule.options != 0) list.number(SCPPN_GTT_OPTIONS, rule.options);
    if (rule.order) list.long_number(SCPXPN_GTT_ORDER, *rule.order);
    if (rule.shortest_match) list.octet(SCPXPN_GTT_SHORTEST_MATCH, 1);
    write_extensions(list, rule);
}

/// Returns the parameters of the GTT_ADD that adds the rule.
inline std::vector<std::uint8_t> encode_rule(const gtt::Rule& rule, wire::Variant variant) {
    return make_parameters(variant, [&](auto& list) { write_rule(list, rule); });
}

} // namespace sccp::dsi
