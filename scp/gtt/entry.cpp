// Applies a translation to an address, and stores and recovers a rule's configured form.
#include "scp/gtt/entry.hpp"

#include <algorithm>
#include <utility>

namespace sccp::gtt {

AddressHead AddressHead::of(const Address& address) {
    return {.pc = address.pc.value_or(PointCode{}),
            .ssn = address.ssn.value_or(Ssn::unknown),
            .form = address.title.form,
            .gt_size = static_cast<std::uint8_t>(address.title.octets.size()),
            .has_pc = address.pc.has_value(),
            .has_ssn = address.ssn.has_value(),
            .on_ssn = address.route_on == RouteOn::ssn,
            .national = address.national};
}

Address AddressHead::with(const std::uint8_t* gt) const {
    Address address{
        on_ssn ? RouteOn::ssn : RouteOn::title, national, {}, {}, {form, {gt, gt_size}}};
    if (has_pc) address.pc = pc;
    if (has_ssn) address.ssn = ssn;
    return address;
}

Translation::Translation(const Address& address, Word digits, const OutputTemplate& output_template,
                         std::optional<ShareTableId> table)
    : digits_(digits), output_template_(&output_template), head_(AddressHead::of(address)),
      gt_header_(header_of(address.title)), has_table_(table.has_value()),
      table_(table.value_or(ShareTableId{})) {}

/// Not inlined, so that translation without edits can keep its digits in registers.
[[gnu::noinline]] static bool edit(GlobalTitle& gt, const std::vector<Edit>& edits, Word word,
                                   unsigned count, GtBuffer& buffer) {
    Digits digits{word, count};
    if (!std::ranges::all_of(edits, [&](const Edit& one) { return one.apply(digits); }))
        return false;
    gt = make_gt(gt.form, header_of(gt), digits, buffer);
    return true;
}

[[gnu::always_inline]] inline bool Translation::splice(const Digits& input, unsigned variable,
                                                       Digits& output) const {
    for (const DigitRun& piece : *output_template_) {
        const unsigned length = piece.length_with(variable);
        const Word source = piece.from == DigitRun::From::result ? digits_ : input.word;
        if (!output.append(slice(source, piece.offset_with(variable), length), length))
            return false;
    }
    return true;
}

/// splice() in 64 bits, which hold any E.164 number and shift several times as fast.
[[gnu::always_inline]] inline bool Translation::splice_short(const Digits& input, unsigned variable,
                                                             Digits& output) const {
    constexpr unsigned maximum = 15;
    std::uint64_t word = 0;
    unsigned count = 0;
    for (const DigitRun& piece : *output_template_) {
        const unsigned offset = piece.offset_with(variable);
        const unsigned length = piece.length_with(variable);
        if (std::max(offset, count) + length > maximum) return false;
        const auto source =
            static_cast<std::uint64_t>(piece.from == DigitRun::From::result ? digits_ : input.word);
        word |= (source >> 4 * offset & ((std::uint64_t{1} << 4 * length) - 1)) << 4 * count;
        count += length;
    }
    output = {word, count};
    return true;
}

bool Translation::apply(Address& address, const Digits& input, unsigned variable,
                        const RuleExtensions* extensions, GtBuffer& buffer) const {
    Word word = input.word;
    unsigned count = input.count;
    if (head_.form != TitleForm::none) {
        Digits output;
        if (!splice_short(input, variable, output) && !splice(input, variable, output))
            return false;
        address.title = make_gt(head_.form, gt_header_, output, buffer);
        word = output.word;
        count = output.count;
    }
    if (extensions != nullptr && !extensions->edits.empty() &&
        !edit(address.title, extensions->edits, word, count, buffer))
        return false;
    address.route_on = head_.on_ssn ? RouteOn::ssn : RouteOn::title;
    address.national = head_.national;
    address.pc = head_.has_pc ? std::optional{head_.pc} : std::nullopt;
    if (head_.has_ssn && (head_.ssn != Ssn::unknown || !address.ssn)) address.ssn = head_.ssn;
    return true;
}

void Entry::store_rule(const Rule& rule) {
    const std::array pieces{rule.target.title.octets, rule.primary.title.octets,
                            rule.backup ? rule.backup->title.octets : Bytes{}, rule.mask};
    std::size_t size = 0;
    for (const Bytes piece : pieces)
        size += piece.size();
    rule_octets = std::make_unique<std::uint8_t[]>(size);
    std::uint8_t* at = rule_octets.get();
    for (const Bytes piece : pieces)
        at = std::ranges::copy(piece, at).out;

    target = AddressHead::of(rule.target);
    mask_size = static_cast<std::uint8_t>(rule.mask.size());
    routing_id = rule.routing_id;
    scope = rule.scope;
    options = rule.options;
    shortest_match = rule.shortest_match;
    matching = rule.matching;
    if (!rule.extensions.empty()) extensions = std::make_unique<RuleExtensions>(rule.extensions);
}

Rule Entry::rule() const {
    const std::uint8_t* at = rule_octets.get();
    const auto next = [&at](const AddressHead& head) {
        return head.with(std::exchange(at, at + head.gt_size));
    };
    Rule rule;
    rule.target = next(target);
    rule.primary = next(primary.head());
    rule.primary_table = primary.table();
    if (backup) {
        rule.backup = next(backup->head());
        rule.backup_table = backup->table();
    }
    rule.mask = {at, mask_size};
    rule.routing_id = routing_id;
    rule.scope = scope;
    rule.order = order;
    rule.options = options;
    rule.shortest_match = shortest_match;
    rule.matching = matching;
    if (extensions) rule.extensions = *extensions;
    return rule;
}

} // namespace sccp::gtt
