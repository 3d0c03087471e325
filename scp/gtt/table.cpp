#include "scp/gtt/table.hpp"

#include <string_view>

namespace sccp::gtt {
namespace {

/// Lower ranks are better, and have the rule's order in their low half.
constexpr std::uint64_t no_rank = UINT64_MAX;

std::uint64_t fold(std::uint64_t a, std::uint64_t b) {
    const Word product = Word{a} * b;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
}

std::uint32_t key_hash(Word key, ShapeId shape, RoutingId routing_id) {
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
    const std::uint64_t rest = fold(static_cast<std::uint64_t>(key >> 64U) ^
                                        (std::uint64_t{raw(shape)} << 16U | raw(routing_id)),
                                    golden);
    return static_cast<std::uint32_t>(
        fold(static_cast<std::uint64_t>(key) ^ rest, golden) * golden >> 32U);
}

std::uint32_t target_hash(const Address& target, RoutingId routing_id = RoutingId::none) {
    const Bytes octets = target.title.octets;
    return static_cast<std::uint32_t>(std::hash<std::string_view>{}(
               {reinterpret_cast<const char*>(octets.data()), octets.size()})) ^
           raw(routing_id) * 0x9e3779b1U;
}

bool same_target(const Address& a, const Address& b) {
    return a.title.form == b.title.form && std::ranges::equal(a.title.octets, b.title.octets) &&
           a.ssn.value_or(Ssn::unknown) == b.ssn.value_or(Ssn::unknown);
}

bool serves(Scope scope, Origin origin) {
    return scope == Scope::any ||
           origin == (scope == Scope::local ? Origin::local : Origin::remote);
}

bool is_valid(const ShareSettings& settings) {
    return !settings.points.empty() && settings.points.size() <= max_share_points;
}

} // namespace

std::uint32_t Table::kind_of(const GlobalTitle& title) const {
    const std::uint32_t kind = std::uint32_t{title.type()} << 8U | title.plan();
    return options_.ignore_form ? kind
                                : std::uint32_t{raw(title.form)} << 24U |
                                      std::uint32_t{title.nature()} << 16U | kind;
}

Match Table::match(const Address& called, Query query) const {
    Match best;
    std::uint64_t rank = no_rank;
    const auto shapes = shapes_.find(kind_of(called.title));
    best.kind_known = called.title.present() && shapes != shapes_.end();
    if (!best.kind_known || called.title.digit_count() > max_digits) return best;

    const Digits digits = Digits::of(called.title);
    // With no odd/even flag, a last 0 may be a filler.
    const bool may_be_filled = called.title.form == TitleForm::type && digits.count != 0 &&
                               slice(digits.word, digits.count - 1, 1) == 0;
    const Ssn ssn = called.ssn.value_or(Ssn::unknown);
    for (;; query.routing_id = RoutingId::none) {
        for (const ShapeUse& use : shapes->second) {
            probe(use, digits, ssn, query, rank, best);
            if (may_be_filled) probe(use, {digits.word, digits.count - 1}, ssn, query, rank, best);
        }
        if (best.entry != nullptr || query.routing_id == RoutingId::none) return best;
    }
}

[[gnu::always_inline]] inline void Table::probe(const ShapeUse& use, const Digits& digits, Ssn ssn,
                                                Query query, std::uint64_t& best_rank,
                                                Match& best) const {
    const auto key = use.shape.key(digits);
    if (!key) return;
    std::uint32_t lowest = UINT32_MAX;
    std::uint64_t preferred = no_rank;
    std::uint32_t index = 0;
    by_key_.for_each(key_hash(*key, use.id, query.routing_id), [&](RuleIndex found) {
        const Entry& entry = entries_[raw(found)];
        __builtin_prefetch(&entry.primary);
        __builtin_prefetch(&entry.order);
        if (entry.key != *key || entry.shape != use.id || entry.routing_id != query.routing_id ||
            !serves(entry.scope, query.origin))
            return;
        const std::uint64_t by_ssn = entry.target.ssn == ssn            ? 0
                                     : entry.target.ssn == Ssn::unknown ? 2
                                                                        : 4;
        const std::uint64_t by_scope = entry.scope == Scope::any ? 1 : 0;
        if (const std::uint64_t rank = (by_ssn + by_scope) << 32U | entry.order; rank < preferred) {
            preferred = rank;
            index = raw(found);
        }
        lowest = std::min(lowest, entry.order);
    });
    if (preferred == no_rank) return;

    const std::uint64_t by_algorithm = use.shape.enhanced ? 0 : 1 + max_digits - use.shape.score;
    const std::uint64_t rank = by_algorithm << 32U | lowest;
    if (rank >= best_rank) return;
    best_rank = rank;
    best.entry = &entries_[index];
    best.index = RuleIndex{index};
    best.variable = digits.count - use.shape.length;
    best.digits.word = digits.word;
    best.digits.count = digits.count;
}

std::vector<RuleIndex> Table::find(const Address& target, std::optional<RoutingId> routing_id,
                                   std::optional<Scope> scope) const {
    std::vector<RuleIndex> found;
    const auto consider = [&](RuleIndex index) {
        const Entry& entry = entries_[raw(index)];
        if (routing_id.value_or(entry.routing_id) == entry.routing_id &&
            scope.value_or(entry.scope) == entry.scope &&
            same_target(entry.target_address(), target))
            found.push_back(index);
    };
    const std::uint32_t hash = target_hash(target);
    by_target_.for_each(routing_id ? target_hash(target, *routing_id) : hash, consider);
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
    const auto leads_somewhere = [&](const Address& address, std::optional<ShareTableId> table) {
        return address.title.octets.size() <= UINT8_MAX &&
               (table ? share_tables_.contains(*table) : address.pc.has_value());
    };
    if (!leads_somewhere(rule.primary, rule.primary_table) ||
        (rule.backup ? !leads_somewhere(*rule.backup, rule.backup_table)
                     : rule.backup_table.has_value()) ||
        rule.mask.size() > UINT8_MAX || rule.target.title.octets.size() > UINT8_MAX)
        return Outcome::invalid;
    const auto twins = find(rule.target, rule.routing_id, rule.scope);
    return twins.empty() || twins.front() == replacing ? Outcome::done : Outcome::duplicate;
}

Outcome Table::add(const Rule& rule) {
    const auto compiled = compile(rule, options_.separator);
    if (!compiled) return Outcome::invalid;
    if (const Outcome outcome = check(rule, std::nullopt); outcome != Outcome::done) return outcome;
    if (size() == max_rules) return Outcome::full;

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
    uninstall(index);
    install(index, std::move(entry), rule.order);
    if (!rule.order) entries_[raw(index)].order = order;
    return Outcome::done;
}

Outcome Table::remove(RuleIndex index) {
    if (!in_use(index)) return Outcome::missing;
    uninstall(index);
    free_.push(index);
    return Outcome::done;
}

Entry Table::make_entry(const Rule& rule, const CompiledRule& compiled) {
    std::vector<ShapeUse>& shapes = shapes_[kind_of(rule.target.title)];
    auto use = std::ranges::find(shapes, compiled.shape, &ShapeUse::shape);
    if (use == shapes.end()) use = shapes.insert(use, {compiled.shape, ShapeId{next_shape_++}, 0});
    ++use->rules;

    Entry entry;
    entry.key = compiled.key;
    entry.shape = use->id;
    entry.keep_text(rule);
    entry.primary = make_translation(rule.primary, compiled.primary, rule.primary_table);
    if (rule.backup)
        entry.backup = std::make_unique<Translation>(
            make_translation(*rule.backup, compiled.backup, rule.backup_table));
    return entry;
}

Translation Table::make_translation(const Address& address, const Splice& splice,
                                    std::optional<ShareTableId> table) {
    const auto shared = recipes_.try_emplace(splice.recipe).first;
    ++shared->second;
    if (table) ++share_tables_.at(*table).rules;
    return {address, splice.digits, shared->first, table};
}

void Table::release(const Translation& translation) {
    if (const auto table = translation.table()) --share_tables_.at(*table).rules;
    const auto shared = recipes_.find(translation.recipe());
    if (--shared->second == 0) recipes_.erase(shared);
}

void Table::install(RuleIndex index, Entry entry, std::optional<std::uint32_t> order) {
    entry.order = order.value_or(std::max(raw(index), least_default_order_));
    if (order || least_default_order_ != 0)
        least_default_order_ =
            std::max(least_default_order_, entry.order + (entry.order != UINT32_MAX ? 1 : 0));
    if (entry.routing_id != RoutingId::none)
        with_routing_id_.emplace(target_hash(entry.target_address()), index);
    by_key_.insert(key_hash(entry.key, entry.shape, entry.routing_id), index);
    by_target_.insert(target_hash(entry.target_address(), entry.routing_id), index);
    entries_[raw(index)] = std::move(entry);
}

void Table::uninstall(RuleIndex index) {
    const Entry entry = std::exchange(entries_[raw(index)], {});
    by_key_.erase(key_hash(entry.key, entry.shape, entry.routing_id), index);
    by_target_.erase(target_hash(entry.target_address(), entry.routing_id), index);
    with_routing_id_.erase({target_hash(entry.target_address()), index});
    release(entry.primary);
    if (entry.backup) release(*entry.backup);

    const auto shapes = shapes_.find(kind_of(entry.target_address().title));
    const auto use = std::ranges::find(shapes->second, entry.shape, &ShapeUse::id);
    if (--use->rules == 0) shapes->second.erase(use);
    if (shapes->second.empty()) shapes_.erase(shapes);
}

Outcome Table::add_share_table(ShareTableId id, ShareSettings settings, std::uint64_t now) {
    if (!is_valid(settings)) return Outcome::invalid;
    if (share_tables_.contains(id)) return Outcome::duplicate;
    if (share_tables_.size() == max_share_tables) return Outcome::full;
    share_tables_.emplace(id, SharedTable{ShareTable{std::move(settings), now}});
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
