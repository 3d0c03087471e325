// A translation rule as a parameter list (DSI manual 7.7). The module and the tools both use this.
#pragma once

#include "scp/dsi/fields.hpp"
#include "scp/dsi/parameters.hpp"
#include "scp/gtt/rule.hpp"

namespace sccp::dsi {

inline constexpr Field order_field{0, 4, "order"};

/// The rule, and which of the parameters that may be left out were there.
struct RuleParameters {
    gtt::Rule rule;
    bool has_primary = false;
    bool drops_backup = false;
    std::optional<RoutingId> routing_id;
    std::optional<gtt::Scope> scope;

    /// Nothing if the list is malformed or has no target.
    static std::optional<RuleParameters> read(Bytes list, wire::Variant variant) {
        RuleParameters given;
        gtt::Rule& rule = given.rule;
        bool has_target = false;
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
                rule.order = order_field.in(value);
                return value.size() == order_field.size;
            default: return true;
            }
        });
        rule.routing_id = given.routing_id.value_or(RoutingId::none);
        rule.scope = given.scope.value_or(gtt::Scope::any);
        return well_formed && has_target ? std::optional{given} : std::nullopt;
    }
};

static_assert(raw(gtt::Scope::local) == SCP_GTT_SRC_MODE_LOCAL_ONLY &&
              raw(gtt::Scope::remote) == SCP_GTT_SRC_MODE_REMOTE_ONLY);
static_assert(raw(gtt::Origin::local) == SCP_GTT_MSG_SRC_LOCAL &&
              raw(gtt::Origin::remote) == SCP_GTT_MSG_SRC_REMOTE);

/// The part that GTT_GET and R_GTT give back.
template <typename Writer>
void write_rule_addresses(Writer& list, const gtt::Rule& rule) {
    list.address(SCPPN_TARGET_ADDR, rule.target);
    list.address(SCPPN_PRIMARY_ADDR, rule.primary);
    if (rule.backup) list.address(SCPPN_BACKUP_ADDR, *rule.backup);
    if (!rule.mask.empty()) list.octets(SCPPN_GTT_MASK, rule.mask);
}

template <typename Writer>
void write_rule(Writer& list, const gtt::Rule& rule) {
    write_rule_addresses(list, rule);
    if (rule.primary_table) list.number(SCPPN_PRIMARY_GLST, raw(*rule.primary_table));
    if (rule.backup_table) list.number(SCPPN_BACKUP_GLST, raw(*rule.backup_table));
    if (rule.routing_id != RoutingId::none) list.number(SCPPN_RIID, raw(rule.routing_id));
    if (rule.scope != gtt::Scope::any) list.octet(SCPPN_GTT_SRC_MODE, raw(rule.scope));
    if (rule.options != 0) list.number(SCPPN_GTT_OPTIONS, rule.options);
    if (rule.order)
        list.add(SCPXPN_GTT_ORDER, order_field.size, [&](std::uint8_t* at) {
            order_field.set({at, order_field.size}, *rule.order);
        });
    if (rule.shortest_match) list.octet(SCPXPN_GTT_SHORTEST_MATCH, 1);
}

} // namespace sccp::dsi
