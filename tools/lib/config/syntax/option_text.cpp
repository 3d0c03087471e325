// Parses and formats option values, according to the table in option_list.cpp.
#include "tools/lib/config/syntax/option_text.hpp"

#include "scp/wire/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace tools::config {
namespace {

using dsi::Option;
using dsi::OptionList;
using OptionForm = Option::Form;

/// Parses NETWORK or NETWORK-CLUSTER.
std::uint32_t parse_nid(std::string_view text, std::string_view what) {
    const auto parts = split(text, '-');
    if (parts.size() > 2)
        throw InputError(fmt::format("{} {} must be network-cluster", what, in_quotes(text)));
    return parse_number(parts[0], what, 0, UINT8_MAX) << 8U |
           (parts.size() == 2 ? parse_number(parts[1], what, 0, UINT8_MAX) : 0);
}

OptionList::Value parse_value(const Option& option, std::string_view text, const OptionList& so_far,
                              const Variants& variants) {
    switch (option.form) {
    case OptionForm::choice:
        return {&option, parse_choice(text, option.keyword, option.choices) + 1};
    case OptionForm::pc: return {&option, raw(parse_point_code(text, option.keyword, variants))};
    case OptionForm::own_pc:
        return {&option,
                code_of(parse_point_code(text, option.keyword,
                                         dsi::variant_in(so_far).value_or(variants.first)))};
    case OptionForm::nid: return {&option, parse_nid(text, option.keyword)};
    case OptionForm::digits: return {&option, 0, std::string{text}};
    case OptionForm::number:
    case OptionForm::code: break;
    }
    return {&option, parse_number(text, option.keyword, option.minimum, option.maximum)};
}

void add_values(OptionList& list, const Option& option, std::string_view text,
                const Variants& variants) {
    const auto parts = split(text, ',');
    if (parts.size() > option.repeats)
        throw InputError(
            fmt::format("{} may have at most {} value(s)", option.keyword, option.repeats));
    for (const std::string_view part : parts)
        if (!list.add(parse_value(option, part, list, variants)))
            throw InputError(option.form == OptionForm::digits
                                 ? fmt::format("{} {} must be 1 to {} digits", option.keyword,
                                               in_quotes(part), option.maximum)
                                 : fmt::format("{} has {} twice", option.keyword, in_quotes(part)));
}

std::string text_of(const OptionList::Value& value) {
    switch (value.option->form) {
    case OptionForm::code: return fmt::format("0x{:02x}", value.number);
    case OptionForm::choice:
        return std::string{split(value.option->choices, '|')[value.number - 1]};
    case OptionForm::pc: return wire::to_string(sccp::PointCode{value.number});
    case OptionForm::nid: return fmt::format("{}-{}", value.number >> 8U, value.number & 0xffU);
    case OptionForm::digits: return value.digits;
    case OptionForm::number:
    case OptionForm::own_pc: break;
    }
    return std::to_string(value.number);
}

} // namespace

OptionList read_option_keys(dsi::Subject subject, Arguments& arguments, const Variants& variants) {
    OptionList list{subject};
    for (const Option* option : dsi::options_of(subject)) {
        const auto named = option->is_key() ? arguments.read_text(option->keyword) : std::nullopt;
        if (named || (option->is_key() && option->name != SCPXON_NID_FORMAT))
            add_values(list, *option, named ? *named : arguments.word(option->keyword), variants);
    }
    return list;
}

OptionList read_option_values(const OptionList& list, Arguments& arguments,
                              const Variants& variants) {
    OptionList changed = list.keys_alone();
    for (const Option* option : dsi::options_of(list.subject())) {
        if (option->is_key()) continue;
        const auto text = arguments.read_text(option->keyword);
        if (text && !text->empty()) add_values(changed, *option, *text, variants);
        for (const OptionList::Value& value : list.values())
            if (!text && value.option == option) changed.add(value);
    }
    return changed;
}

std::string keys_text(const OptionList& list) {
    std::string text;
    for (const OptionList::Value& value : list.values())
        if (value.option->is_key())
            text += (value.option->name == SCPXON_NID_FORMAT ? " format=" : " ") + text_of(value);
    return text;
}

std::string options_text(const OptionList& list) {
    std::string text;
    const Option* last = nullptr;
    for (const OptionList::Value& value : list.values()) {
        if (value.option->is_key()) continue;
        text += (value.option == last ? "," : fmt::format(" {}=", value.option->keyword)) +
                text_of(value);
        last = value.option;
    }
    return text;
}

Request request_for(const OptionList& list, std::size_t line) {
    return {line, SCPX_MSG_OPTIONS, raw(list.subject()), list.coded()};
}

OptionList options_in(const Request& request) {
    return OptionList::read(request.id, request.parameters).value();
}

std::string_view requirements_of(dsi::Subject subject) {
    constexpr std::array<std::string_view, dsi::subject_count> texts{
        "alarm_id and links_id may not be the module itself, and standby needs a partner in "
        "SCCP_CONFIG",
        "network 0 takes no variant, pc, mtp_id, sio or sls_bits, and any other needs variant and "
        "pc, which it keeps while it has "
        "points; an MTP other than the first's, or a user, is in one network only; an alias is no "
        "other point's code; "
        "by_national_bit is for ANSI; and a 14-bit label has 4 bits of SLS",
        "the point must have an RSP line",
        "the subsystem must have an RSS line, and its backup be another point of the same network",
        "",
        "it needs via, and means if and only if it has a format"};
    return texts[raw(subject)];
}

} // namespace tools::config
