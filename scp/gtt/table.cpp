// Adds, replaces and removes rules and load-share tables. matching.cpp has the look-up.
#include "scp/gtt/table.hpp"

#include <string_view>

namespace sccp::gtt {
namespace {

std::uint32_t target_hash(const Address& target, const Selector& selector,
                          RoutingId routing_id = RoutingId::none) {
    const Bytes octets = target.title.octets;
    return static_cast<std::uint32_t>(std::hash<std::string_view>{}(
               {reinterpret_cast<const char*>(octets.data()), octets.size()})) ^
           raw(routing_id) * 0x9e3779b1U ^ selector.hash();
}

std::uint32_t target_hash(const Entry& entry, RoutingId routing_id = RoutingId::none) {
    return target_hash(entry.target_address(), entry.selector(), routing_id);
}

bool same_target(const Address& a, const Address& b) {
    return a.title.form == b.title.form && std::ranges::equal(a.title.octets, b.title.octets) &&
           a.ssn.value_or(Ssn::unknown) == b.ssn.value_or(Ssn::unknown);
}

bool is_valid(const ShareSettings& settings) {
    return !settings.points.empty() && settings.points.size() <= max_share_points &&
           (settings.preferences.empty() ? !settings.replacement
                                         : settings.preferences.size() == settings.points.size()) &&
           std::ranges::count(settings.preferences, 0, &SharePreference::weight) == 0;
}

} // namespace

std::vector<RuleIndex> Table::find(const Rule& like, std::optional<RoutingId> routing_id,
                                   std::optional<Scope> scope) const {
    std::vector<RuleIndex> found;
    const Address& target = like.target;
    const Selector& selector = like.extensions.selector;
    const auto consider = [&](RuleIndex index) {
        const Entry& entry = entries_[raw(index)];
        if (routing_id.value_or(entry.routing_id) == entry.routing_id &&
            scope.value_or(entry.scope) == entry.scope && entry.matching == like.matching &&
            entry.selector() == selector && same_target(entry.target_address(), target))
            found.push_back(index);
    };
    const std::uint32_t hash = target_hash(target, selector);
    by_target_.for_each(routing_id ? target_hash(target, selector, *routing_id) : hash, consider);
    if (!routing_id)
        for (auto other = with_routing_id_.lower_bound({hash, {}});
             other != with_routing_id_.end() && other->first == hash; ++other)
            consider(other->second);
    std::ranges::sort(found);
    return found;
}

std::optional<Rule> Table::rule(RuleIndex index) const {
    return in_use(index) ? std::optional{entries_[raw(index)].rule()} : std::nullopt;
}

Outcome Table::check(const Rule& rule, std::optional<RuleIndex> replacing) const {
    const auto has_destination = [&](const Address& address, std::optional<ShareTableId> table) {
        return address.title.octets.size() <= UINT8_MAX &&
               (table ? share_tables_.contains(*table)
                      : address.pc || rule.extensions.action != Action::translate);
    };
    if (!has_destination(rule.primary, rule.primary_table) ||
        (rule.backup ? !has_destination(*rule.backup, rule.backup_table)
                     : rule.backup_table.has_value()) ||
        rule.mask.size() > UINT8_MAX || rule.target.title.octets.size() > UINT8_MAX ||
        rule.extensions.edits.size() > max_edits ||
        (rule.matching == Matching::dsi && !rule.extensions.empty()))
        return Outcome::invalid;
    const auto duplicates = find(rule, rule.routing_id, rule.scope);
    return duplicates.empty() || duplicates.front() == replacing ? Outcome::done
                                                                 : Outcome::duplicate;
}

Outcome Table::add(const Rule& rule) {
    const auto compiled = compile(rule, options_.separator);
    if (!compiled) return Outcome::invalid;
    if (const Outcome outcome = check(rule, std::nullopt); outcome != Outcome::done) return outcome;
    if (size() == max_rules) return Outcome::full;

    while (!free_.empty() && in_use(free_.top()))
        free_.pop();
    auto index = RuleIndex(entries_.size());
    if (free_.empty()) {
        entries_.emplace_back();
    } else {
        index = free_.top();
        free_.pop();
    }
    install(index, make_entry(rule, *compiled), rule.order);
    return Outcome::done;
}

Outcome Table::replace(RuleIndex index, const Rule& rule) {
    if (!in_use(index)) return Outcome::missing;
    const auto compiled = compile(rule, options_.separator);
    if (!compiled) return Outcome::invalid;
    if (const Outcome outcome = check(rule, index); outcome != Outcome::done) return outcome;
    const std::uint32_t order = entries_[raw(index)].order;
    Entry entry = make_entry(rule, *compiled);
    entry.hits = entries_[raw(index)].hits;
    uninstall(index);
    install(index, std::move(entry), rule.order);
    if (!rule.order) entries_[raw(index)].order = order;
    return Outcome::done;
}

Outcome Table::put(RuleIndex index, const Rule& rule) {
    if (in_use(index)) return replace(index, rule);
    const auto compiled = compile(rule, options_.separator);
    if (!compiled || raw(index) >= max_rules) return Outcome::invalid;
    if (const Outcome outcome = check(rule, std::nullopt); outcome != Outcome::done) return outcome;
    for (; entries_.size() <= raw(index); entries_.emplace_back())
        if (entries_.size() != raw(index)) free_.push(RuleIndex(entries_.size()));
    if (!free_.empty() && free_.top() == index) free_.pop();
    install(index, make_entry(rule, *compiled), rule.order);
    return Outcome::done;
}

Outcome Table::remove(RuleIndex index) {
    if (!in_use(index)) return Outcome::missing;
    uninstall(index);
    free_.push(index);
    return Outcome::done;
}

Entry Table::make_entry(const Rule& rule, const CompiledRule& compiled) {
    Shapes& shapes =
        rule.matching == Matching::any_kind ? any_kind_ : shapes_[kind_of(rule.target.title)];
    auto use = std::ranges::find(shapes, compiled.shape, &ShapeUse::shape);
    if (use == shapes.end())
        use = shapes.insert(
            use, {compiled.shape, ShapeId{next_shape_++}, 0, precedence_of(compiled.shape)});
    ++use->rules;

    Entry entry;
    entry.key = compiled.key;
    entry.shape = use->id;
    entry.store_rule(rule);
    entry.primary = make_translation(rule.primary, compiled.primary, rule.primary_table);
    if (rule.backup)
        entry.backup = std::make_unique<Translation>(
            make_translation(*rule.backup, compiled.backup, rule.backup_table));
    return entry;
}

Translation Table::make_translation(const Address& address, const Splice& splice,
                                    std::optional<ShareTableId> table) {
    const auto shared = output_templates_.try_emplace(splice.output_template).first;
    ++shared->second;
    if (table) ++share_tables_.at(*table).rules;
    return {address, splice.digits, shared->first, table};
}

void Table::release(const Translation& translation) {
    if (const auto table = translation.table()) --share_tables_.at(*table).rules;
    const auto shared = output_templates_.find(translation.output_template());
    if (--shared->second == 0) output_templates_.erase(shared);
}

void Table::install(RuleIndex index, Entry entry, std::optional<std::uint32_t> order) {
    entry.order = order.value_or(std::max(raw(index), min_default_order_));
    if (order || min_default_order_ != 0)
        min_default_order_ =
            std::max(min_default_order_, entry.order + (entry.order != UINT32_MAX ? 1 : 0));
    if (entry.routing_id != RoutingId::none) with_routing_id_.emplace(target_hash(entry), index);
    by_key_.insert(key_hash(entry), index);
    by_target_.insert(target_hash(entry, entry.routing_id), index);
    entries_[raw(index)] = std::move(entry);
    ++size_;
    if (is_partner_rule(index)) ++partner_rules_;
    last_changed_ = index;
}

void Table::uninstall(RuleIndex index) {
    --size_;
    if (is_partner_rule(index)) --partner_rules_;
    last_changed_ = index;
    const Entry entry = std::exchange(entries_[raw(index)], {});
    by_key_.erase(key_hash(entry), index);
    by_target_.erase(target_hash(entry, entry.routing_id), index);
    with_routing_id_.erase({target_hash(entry), index});
    release(entry.primary);
    if (entry.backup) release(*entry.backup);

    const std::uint32_t kind = kind_of(entry.target_address().title);
    Shapes& shapes = entry.matching == Matching::any_kind ? any_kind_ : shapes_.at(kind);
    const auto use = std::ranges::find(shapes, entry.shape, &ShapeUse::id);
    if (--use->rules == 0) shapes.erase(use);
    if (shapes.empty() && &shapes != &any_kind_) shapes_.erase(kind);
}

Outcome Table::add_share_table(ShareTableId id, ShareSettings settings, std::uint64_t now) {
    if (!is_valid(settings)) return Outcome::invalid;
    if (share_tables_.contains(id)) return Outcome::duplicate;
    if (share_tables_.size() == max_share_tables) return Outcome::full;
    share_tables_.emplace(id, ShareTableUse{ShareTable{std::move(settings), now}});
    return Outcome::done;
}

Outcome Table::replace_share_table(ShareTableId id, ShareSettings settings, std::uint64_t now) {
    ShareTable* table = share_table(id);
    if (table == nullptr) return Outcome::missing;
    if (!is_valid(settings)) return Outcome::invalid;
    *table = ShareTable{std::move(settings), now};
    return Outcome::done;
}

Outcome Table::remove_share_table(ShareTableId id) {
    const auto found = share_tables_.find(id);
    if (found == share_tables_.end()) return Outcome::missing;
    if (found->second.rules != 0) return Outcome::in_use;
    share_tables_.erase(found);
    return Outcome::done;
}

ShareTable* Table::share_table(ShareTableId id) {
    const auto found = share_tables_.find(id);
    return found != share_tables_.end() ? &found->second.table : nullptr;
}

} // namespace sccp::gtt
