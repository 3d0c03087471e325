// Encodes and decodes the rule parameters that DSI does not have (SCPXPN_GTT_).
#pragma once

#include "sccp/detail/parameters.hpp"
#include "scp/gtt/rule.hpp"

namespace sccp::dsi {

static_assert(raw(gtt::Matching::any_kind) == SCPX_MATCH_ANY_KIND &&
              raw(gtt::Action::drop) == SCPX_ACTION_DROP);

inline std::optional<gtt::Digits> digits_in(Bytes ascii) {
    return gtt::Digits::parse({reinterpret_cast<const char*>(ascii.data()), ascii.size()});
}

/// Returns false for a malformed extension parameter. Any other parameter is ignored.
inline bool read_extension(std::uint8_t name, Bytes value, gtt::Rule& rule) {
    gtt::RuleExtensions& extensions = rule.extensions;
    gtt::Selector& selector = extensions.selector;
    switch (name) {
    case SCPXPN_GTT_MATCHING: return read_octet(value, rule.matching, SCPX_MATCH_ANY_KIND);
    case SCPXPN_GTT_ACTION: return read_octet(value, extensions.action, SCPX_ACTION_DROP);
    case SCPXPN_GTT_CAUSE: return read_octet(value, extensions.cause);
    case SCPXPN_GTT_NETWORK: return selector.criteria.network = read_octet(value, selector.network);
    case SCPXPN_GTT_FROM_PC: return selector.criteria.opc = read_long(value, selector.opc);
    case SCPXPN_GTT_FROM_SSN:
        return selector.criteria.calling_ssn = read_octet(value, selector.calling_ssn);
    case SCPXPN_GTT_FROM_DIGITS: {
        const auto digits = digits_in(value);
        selector.calling = digits ? digits->word : 0;
        selector.criteria.calling_digits = static_cast<std::uint8_t>(value.size());
        return digits.has_value();
    }
    case SCPXPN_GTT_EDIT: {
        const auto digits =
            value.size() >= 3 && value[0] <= 1 ? digits_in(value.subspan(3)) : std::nullopt;
        if (digits) extensions.edits.push_back({value[0] == 1, value[1], value[2], *digits});
        return digits && extensions.edits.size() <= gtt::max_edits;
    }
    case SCPXPN_GTT_CALLING: {
        if (value.empty() || value[0] == 0 || value[0] > raw(TitleForm::type_plan_nature))
            return false;
        const GlobalTitle gt{TitleForm{value[0]}, value.subspan(1)};
        if (gt.octets.size() < header_size(gt.form) || gt.digit_count() > gtt::max_digits)
            return false;
        extensions.calling_form = gt.form;
        extensions.calling_header = gtt::header_of(gt);
        extensions.calling_digits = gtt::Digits::of(gt);
        return true;
    }
    default: return true;
    }
}

/// Writes the matching and the selector, which distinguish rules that have the same target.
template <typename Writer>
void write_selection(Writer& list, const gtt::Rule& rule) {
    const gtt::Selector& selector = rule.extensions.selector;
    if (rule.matching != gtt::Matching::dsi) list.octet(SCPXPN_GTT_MATCHING, raw(rule.matching));
    if (selector.criteria.network) list.octet(SCPXPN_GTT_NETWORK, raw(selector.network));
    if (selector.criteria.opc) list.long_number(SCPXPN_GTT_FROM_PC, raw(selector.opc));
    if (selector.criteria.calling_ssn) list.octet(SCPXPN_GTT_FROM_SSN, raw(selector.calling_ssn));
    if (selector.criteria.calling_digits != 0)
        list.text(SCPXPN_GTT_FROM_DIGITS,
                  gtt::Digits{selector.calling, selector.criteria.calling_digits}.text());
}

template <typename Writer>
void write_extensions(Writer& list, const gtt::Rule& rule) {
    const gtt::RuleExtensions& extensions = rule.extensions;
    write_selection(list, rule);
    if (extensions.action != gtt::Action::translate)
        list.octet(SCPXPN_GTT_ACTION, raw(extensions.action));
    if (extensions.cause) list.octet(SCPXPN_GTT_CAUSE, *extensions.cause);
    for (const gtt::Edit& edit : extensions.edits)
        list.text(SCPXPN_GTT_EDIT,
                  std::string{static_cast<char>(edit.from_end), static_cast<char>(edit.skip),
                              static_cast<char>(edit.remove)} +
                      edit.insert.text());
    if (extensions.calling_form == TitleForm::none) return;
    gtt::GtBuffer buffer;
    const Bytes gt = gtt::make_gt(extensions.calling_form, extensions.calling_header,
                                  extensions.calling_digits, buffer)
                         .octets;
    list.add(SCPXPN_GTT_CALLING, 1 + gt.size(), [&](std::uint8_t* at) {
        wire::store(wire::store(at, raw(extensions.calling_form), 1), gt);
    });
}

} // namespace sccp::dsi
