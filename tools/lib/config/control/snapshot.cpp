// Reads a module's configuration with SCPX_MSG_R_ITEM.
#include "tools/lib/config/control/snapshot.hpp"

#include "scp/dsi/messages/inspection_fields.hpp"
#include "tools/lib/config/syntax/option_text.hpp"

#include <map>

namespace tools::config {

static_assert(raw(ItemKind::rules) == SCPXIK_RULES && raw(ItemKind::options) == SCPXIK_OPTIONS);

std::optional<Item> read_item(Channel& module, ItemKind kind, std::uint64_t position) {
    namespace field = dsi::item;
    Request request{0, SCPX_MSG_R_ITEM, raw(kind), Octets(field::position.end())};
    field::position.set(request.parameters, position);
    Answer answer = module.exchange(request, 0);
    if (answer.status == SCPE_BAD_ID) return std::nullopt;
    const Octets area = Channel::accepted(request, std::move(answer));
    if (area.size() < SCPXML_R_ITEM || field::type.in(area) == 0) return std::nullopt;
    return Item{{0,
                 field::type.as<std::uint16_t>(area),
                 field::id.as<std::uint16_t>(area),
                 {area.begin() + SCPXML_R_ITEM, area.end()}},
                field::position.as<std::uint64_t>(area),
                field::state.in(area) == SCPSSRS_ALLOWED,
                field::cong_level.as<std::uint8_t>(area)};
}

std::vector<Item> read_items(Channel& module, ItemKind kind) {
    std::vector<Item> items;
    while (auto item = read_item(module, kind, items.empty() ? 0 : items.back().position + 1))
        items.push_back(std::move(*item));
    return items;
}

std::vector<Item> read_rules(Channel& module, const NodeProfile& profile) {
    std::multimap<std::uint32_t, Item> by_order;
    for (Item& item : read_items(module, ItemKind::rules))
        by_order.emplace(profile.rule(item).order.value_or(0), std::move(item));
    std::vector<Item> rules;
    for (auto& entry : by_order)
        rules.push_back(std::move(entry.second));
    return rules;
}

NodeProfile read_profile(Channel& module) {
    NodeProfile profile = NodeProfile::of(read_item(module, ItemKind::settings)->parameters);
    for (const Item& item : read_items(module, ItemKind::networks))
        if (const auto variant = dsi::variant_in(options_in(item)))
            profile.variants.others.emplace(variant->network, *variant);
    return profile;
}

} // namespace tools::config
