#include "scp/gtt/entry.hpp"

#include <algorithm>
#include <utility>

namespace sccp::gtt {

AddressHead AddressHead::of(const Address& address) {
    return {address.pc.value_or(PointCode{}),
            address.ssn.value_or(Ssn::unknown),
            address.title.form,
            static_cast<std::uint8_t>(address.title.octets.size()),
            address.pc.has_value(),
            address.ssn.has_value(),
            address.route_on == RouteOn::ssn,
            address.national};
}

Address AddressHead::with(const std::uint8_t* title) const {
    Address address{
        on_ssn ? RouteOn::ssn : RouteOn::title, national, {}, {}, {form, {title, title_size}}};
    if (has_pc) address.pc = pc;
    if (has_ssn) address.ssn = ssn;
    return address;
}

Translation::Translation(const Address& address, Word digits, const Recipe& recipe,
                         std::optional<ShareTableId> table)
    : digits_(digits), recipe_(&recipe), head_(AddressHead::of(address)),
      title_header_(header_of(address.title)), has_table_(table.has_value()),
      table_(table.value_or(ShareTableId{})) {}

bool Translation::apply(Address& address, const Digits& input, unsigned variable,
                        const Refinement* refinement, TitleBuffer& buffer) const {
    const auto edit = [&](Digits& digits) {
        return std::ranges::all_of(refinement->edits,
                                   [&](const Edit& one) { return one.apply(digits); });
    };
    if (head_.form != TitleForm::none) {
        Digits output;
        for (const Piece& piece : *recipe_) {
            const unsigned offset = piece.offset + (piece.from == Piece::From::tail ? variable : 0);
            const unsigned length = piece.from == Piece::From::variable ? variable : piece.length;
            const Word source = piece.from == Piece::From::result ? digits_ : input.word;
            if (!output.append(slice(source, offset, length), length)) return false;
        }
        if (refinement != nullptr && !edit(output)) return false;
        address.title = make_title(head_.form, title_header_, output, buffer);
    } else if (refinement != nullptr && !refinement->edits.empty()) {
        Digits output = input;
        if (!edit(output)) return false;
        address.title = make_title(address.title.form, header_of(address.title), output, buffer);
    }
    address.route_on = head_.on_ssn ? RouteOn::ssn : RouteOn::title;
    address.national = head_.national;
    address.pc = head_.has_pc ? std::optional{head_.pc} : std::nullopt;
    if (head_.has_ssn && (head_.ssn != Ssn::unknown || !address.ssn)) address.ssn = head_.ssn;
    return true;
}

void Entry::keep_text(const Rule& rule) {
    const std::array pieces{rule.target.title.octets, rule.primary.title.octets,
                            rule.backup ? rule.backup->title.octets : Bytes{}, rule.mask};
    std::size_t size = 0;
    for (const Bytes piece : pieces)
        size += piece.size();
    text = std::make_unique<std::uint8_t[]>(size);
    std::uint8_t* at = text.get();
    for (const Bytes piece : pieces)
        at = std::ranges::copy(piece, at).out;

    target = AddressHead::of(rule.target);
    mask_size = static_cast<std::uint8_t>(rule.mask.size());
    routing_id = rule.routing_id;
    scope = rule.scope;
    options = rule.options;
    shortest_match = rule.shortest_match;
    matching = rule.matching;
    if (!rule.refinement.empty()) refinement = std::make_unique<Refinement>(rule.refinement);
}

Rule Entry::rule() const {
    const std::uint8_t* at = text.get();
    const auto next = [&at](const AddressHead& head) {
        return head.with(std::exchange(at, at + head.title_size));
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
    if (refinement) rule.refinement = *refinement;
    return rule;
}

} // namespace sccp::gtt
