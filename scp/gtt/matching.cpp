// Finding the rule for an address.
#include "scp/gtt/table.hpp"

namespace sccp::gtt {
namespace {

/// Lower ranks are better, and have the rule's order in their low half.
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

} // namespace

std::uint32_t Table::key_hash(Word key, ShapeId shape, RoutingId routing_id) {
    constexpr std::uint64_t golden = 0x9e3779b97f4a7c15;
    const std::uint64_t rest = fold(static_cast<std::uint64_t>(key >> 64U) ^
                                        (std::uint64_t{raw(shape)} << 16U | raw(routing_id)),
                                    golden);
    return static_cast<std::uint32_t>(
        fold(static_cast<std::uint64_t>(key) ^ rest, golden) * golden >> 32U);
}

std::uint32_t Table::kind_of(const GlobalTitle& title) const {
    const std::uint32_t kind = std::uint32_t{title.type()} << 8U | title.plan();
    return options_.ignore_form ? kind
                                : std::uint32_t{raw(title.form)} << 24U |
                                      std::uint32_t{title.nature()} << 16U | kind;
}

std::uint32_t Table::precedence_of(const Shape& shape) const {
    const bool dsi = shape.matching == Matching::dsi && !longest_match_;
    if (dsi && shape.enhanced) return by_dsi << tier_shift;
    const unsigned sender = shape.asks.weight();
    const unsigned score = shape.score + (shape.variable ? 0U : 1); // a length counts as a digit
    const Tier tier = dsi ? by_dsi : sender != 0 ? by_sender : score != 0 ? by_score : by_default;
    return tier << tier_shift | (UINT8_MAX - sender) << 16U | (UINT8_MAX - score) << 8U |
           (shape.asks.network ? 0 : 2U) | (shape.matching == Matching::any_kind ? 1U : 0);
}

void Table::set_longest_match(bool on) {
    longest_match_ = on;
    for (auto& kind : shapes_)
        for (ShapeUse& use : kind.second)
            use.precedence = precedence_of(use.shape);
}

Match Table::match(const Address& called, const Query& query) const {
    Match best;
    std::uint64_t rank = no_rank;
    const auto shapes = shapes_.find(kind_of(called.title));
    best.kind_known = called.title.present() && shapes != shapes_.end();
    if (!called.title.present() || called.title.digit_count() > max_digits) return best;

    const Digits digits = Digits::of(called.title);
    // With no odd/even flag, a last 0 may be a filler.
    const bool may_be_filled = called.title.form == TitleForm::type && digits.count != 0 &&
                               slice(digits.word, digits.count - 1, 1) == 0;
    const Ssn ssn = called.ssn.value_or(Ssn::unknown);
    for (RoutingId id = query.routing_id;; id = RoutingId::none) {
        for (const Shapes* uses = best.kind_known ? &shapes->second : &any_kind_;;
             uses = &any_kind_) {
            for (const ShapeUse& use : *uses) {
                probe(use, digits, ssn, query, id, rank, best);
                if (may_be_filled) [[unlikely]]
                    probe(use, {digits.word, digits.count - 1}, ssn, query, id, rank, best);
            }
            if (uses == &any_kind_) break;
        }
        best.by_default = rank >> 32U >> tier_shift == by_default;
        if (best.entry != nullptr || id == RoutingId::none) return best;
    }
}

Match Table::match_sender(const Address& called, const Query& query) const {
    Match best;
    std::uint64_t rank = no_rank;
    for (const ShapeUse& use : any_kind_)
        if (use.shape.asks != Selector::Asks{} && use.shape.variable && use.shape.length == 0)
            probe(use, {}, called.ssn.value_or(Ssn::unknown), query, RoutingId::none, rank, best);
    return best;
}

[[gnu::always_inline]] inline void Table::probe(const ShapeUse& use, const Digits& digits, Ssn ssn,
                                                const Query& query, RoutingId routing_id,
                                                std::uint64_t& best_rank, Match& best) const {
    const auto key = use.shape.key(digits);
    if (!key) return;
    std::uint32_t hash = key_hash(*key, use.id, routing_id);
    const bool selects = use.shape.asks != Selector::Asks{};
    if (selects) hash ^= Selector::of(query, use.shape.asks).value_or(Selector{}).hash();
    std::uint32_t lowest = UINT32_MAX;
    std::uint64_t preferred = no_rank;
    std::uint32_t index = 0;
    by_key_.for_each(
        hash, [&](RuleIndex found) __attribute__((always_inline)) {
            const Entry& entry = entries_[raw(found)];
            __builtin_prefetch(&entry.order);
            if (entry.key != *key || entry.shape != use.id || entry.routing_id != routing_id ||
                !serves(entry.scope, query.origin) ||
                (selects && Selector::of(query, use.shape.asks) != entry.refinement->selector))
                return;
            const std::uint64_t by_ssn = entry.target.ssn == ssn            ? 0
                                         : entry.target.ssn == Ssn::unknown ? 2
                                                                            : 4;
            if (by_ssn == 4 && entry.matching != Matching::dsi) return;
            const std::uint64_t by_scope = entry.scope == Scope::any ? 1 : 0;
            if (const std::uint64_t rank = (by_ssn + by_scope) << 32U | entry.order;
                rank < preferred) {
                preferred = rank;
                index = raw(found);
            }
            lowest = std::min(lowest, entry.order);
        });
    if (preferred == no_rank) return;
    const std::uint64_t rank = std::uint64_t{use.precedence} << 32U | lowest;
    if (rank >= best_rank) return;
    best_rank = rank;
    best.entry = &entries_[index];
    best.index = RuleIndex{index};
    best.variable = digits.count - use.shape.length;
    best.digits.word = digits.word;
    best.digits.count = digits.count;
}

} // namespace sccp::gtt
