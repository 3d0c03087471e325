// Finds the rule that matches a called party address. table.hpp gives the order of precedence.
#include "scp/gtt/table.hpp"

namespace sccp::gtt {
namespace {

/// A rank is a shape's precedence in the high half and a rule's order in the low half. Lower wins.
constexpr std::uint64_t no_rank = UINT64_MAX;

enum Tier : std::uint32_t { by_sender, by_score, by_dsi, by_default };
constexpr unsigned tier_shift = 24;

std::uint64_t fold(std::uint64_t a, std::uint64_t b) {
    const Word product = Word{a} * b;
    return static_cast<std::uint64_t>(product) ^ static_cast<std::uint64_t>(product >> 64U);
}

bool serves(Scope scope, Origin origin) {
    return scope == Scope::any ||
           origin == (scope == Scope::local ? Origin::local : Origin::remote);
}

// Few rules have a selector, so these two functions are not inlined into the search.
[[gnu::noinline]] std::uint32_t selector_hash(const Query& query, Selector::Criteria criteria) {
    return Selector::of(query, criteria).value_or(Selector{}).hash();
}

[[gnu::noinline]] bool is_selected(const Query& query, const Selector& selector) {
    return Selector::of(query, selector.criteria) == selector;
}

} // namespace

std::uint32_t Table::key_hash(Word key, ShapeId shape, RoutingId routing_id) {
    constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
    const std::uint64_t rest = fold(static_cast<std::uint64_t>(key >> 64U) ^
                                        (std::uint64_t{raw(shape)} << 16U | raw(routing_id)),
                                    golden_ratio);
    return static_cast<std::uint32_t>(
        fold(static_cast<std::uint64_t>(key) ^ rest, golden_ratio) * golden_ratio >> 32U);
}

std::uint32_t Table::kind_of(const GlobalTitle& gt) const {
    const std::uint32_t kind = std::uint32_t{gt.type()} << 8U | gt.plan();
    return options_.ignore_form
               ? kind
               : std::uint32_t{raw(gt.form)} << 24U | std::uint32_t{gt.nature()} << 16U | kind;
}

std::uint32_t Table::precedence_of(const Shape& shape) const {
    const bool dsi = shape.matching == Matching::dsi && !longest_match_;
    if (dsi && shape.enhanced) return by_dsi << tier_shift;
    const unsigned sender = shape.criteria.specificity();
    const unsigned score = shape.score + (shape.variable ? 0U : 1); // a length counts as a digit
    const Tier tier = dsi ? by_dsi : sender != 0 ? by_sender : score != 0 ? by_score : by_default;
    return tier << tier_shift | (UINT8_MAX - sender) << 16U | (UINT8_MAX - score) << 8U |
           (shape.criteria.network ? 0 : 2U) | (shape.matching == Matching::any_kind ? 1U : 0);
}

void Table::set_longest_match(bool on) {
    longest_match_ = on;
    for (auto& kind : shapes_)
        for (ShapeUse& use : kind.second)
            use.precedence = precedence_of(use.shape);
}

[[gnu::flatten]] Match Table::match(const Address& called, const Query& query) const {
    Match best;
    if (!called.title.present()) return best;
    const auto shapes = shapes_.find(kind_of(called.title));
    best.kind_known = shapes != shapes_.end();
    if (called.title.signals().size() > max_digits / 2) return best;

    best.digits = Digits::of(called.title);
    std::uint64_t rank = no_rank;
    if (best.kind_known && any_kind_.empty() && query.routing_id == RoutingId::none &&
        called.title.form != TitleForm::type) [[likely]] {
        for (const ShapeUse& use : shapes->second)
            probe(use, best.digits, called.subsystem(), query, RoutingId::none, rank, best);
    } else {
        rank = search_all(called, query, best.kind_known ? &shapes->second : nullptr, best);
    }
    best.by_default = rank >> 32U >> tier_shift == by_default;
    return best;
}

/// The slow search includes the rules for any kind of GT. It tries with and without the routing id,
/// and with and without a final 0, which may be filler in a GT that has no odd/even flag.
std::uint64_t Table::search_all(const Address& called, const Query& query,
                                const Shapes* of_its_kind, Match& best) const {
    const Digits whole = best.digits;
    const bool may_be_filled = called.title.form == TitleForm::type && whole.count != 0 &&
                               slice(whole.word, whole.count - 1, 1) == 0;
    std::uint64_t rank = no_rank;
    for (RoutingId id = query.routing_id;; id = RoutingId::none) {
        for (const Shapes* uses : {of_its_kind, &any_kind_})
            for (std::size_t i = 0; uses != nullptr && i < uses->size(); ++i)
                for (unsigned filler = 0; filler <= (may_be_filled ? 1U : 0); ++filler)
                    probe((*uses)[i], {whole.word, whole.count - filler}, called.subsystem(), query,
                          id, rank, best);
        if (best.entry != nullptr || id == RoutingId::none) return rank;
    }
}

Match Table::match_sender(const Address& called, const Query& query) const {
    Match best;
    std::uint64_t rank = no_rank;
    for (const ShapeUse& use : any_kind_)
        if (use.shape.criteria.any() && use.shape.variable && use.shape.length == 0)
            probe(use, {}, called.ssn.value_or(Ssn::unknown), query, RoutingId::none, rank, best);
    return best;
}

[[gnu::always_inline]] inline void Table::probe(const ShapeUse& use, const Digits& digits, Ssn ssn,
                                                const Query& query, RoutingId routing_id,
                                                std::uint64_t& best_rank, Match& best) const {
    const auto key = use.shape.key(digits);
    if (!key) return;
    std::uint32_t hash = key_hash(*key, use.id, routing_id);
    const bool selects = use.shape.criteria.any();
    if (selects) [[unlikely]]
        hash ^= selector_hash(query, use.shape.criteria);
    std::uint32_t lowest = UINT32_MAX;
    std::uint64_t preferred = no_rank;
    const Entry* chosen = nullptr;
    RuleIndex index{};
    by_key_.for_each(
        hash, [&](RuleIndex found) __attribute__((always_inline)) {
            const Entry& entry = entries_[raw(found)];
            __builtin_prefetch(&entry.order);
            if (entry.key != *key || entry.shape != use.id || entry.routing_id != routing_id ||
                !serves(entry.scope, query.origin) ||
                (selects && !is_selected(query, entry.extensions->selector)))
                return;
            const std::uint64_t by_ssn = entry.target.ssn == ssn            ? 0
                                         : entry.target.ssn == Ssn::unknown ? 2
                                                                            : 4;
            if (by_ssn == 4 && entry.matching != Matching::dsi) return;
            const std::uint64_t by_scope = entry.scope == Scope::any ? 1 : 0;
            if (const std::uint64_t rank = (by_ssn + by_scope) << 32U | entry.order;
                rank < preferred) {
                preferred = rank;
                chosen = &entry;
                index = found;
            }
            lowest = std::min(lowest, entry.order);
        });
    if (chosen == nullptr) return;
    const std::uint64_t rank = std::uint64_t{use.precedence} << 32U | lowest;
    if (rank >= best_rank) return;
    best_rank = rank;
    best.entry = chosen;
    best.index = index;
    best.variable = digits.count - use.shape.length;
    best.digits.count = digits.count;
}

} // namespace sccp::gtt
