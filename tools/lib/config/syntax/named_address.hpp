// Addresses written as name=value arguments. The read_ functions throw InputError.
#pragma once

#include "tools/lib/config/syntax/arguments.hpp"
#include "tools/lib/config/syntax/gt_rule.hpp"
#include "tools/lib/config/syntax/request.hpp"

namespace tools::config {

/// A GT is an international E.164 number unless its arguments say otherwise.
inline constexpr std::uint8_t default_np = 1;
inline constexpr std::uint8_t default_nai = 4;
constexpr sccp::TitleForm default_gt_form(wire::Variant variant) {
    return variant.ansi ? sccp::TitleForm::type : sccp::TitleForm::type_plan_nature;
}

/// Reads digits, gti, tt, np, nai, pc, table, ssn, route and national, each with `prefix`. With no
/// prefix, the digits may be positional. The GT's header defaults to that of `like`. If `in_rule`,
/// the address has a GT even when no digits are given.
GtAddress read_named_address(Arguments& arguments, const std::string& prefix,
                             const Variants& variants, const GtAddress* like = nullptr,
                             bool in_rule = false);
/// Reads only digits, gti, tt, np and nai.
GtAddress read_named_gt(Arguments& arguments, const std::string& prefix, wire::Variant variant);

/// An address encoded for a primitive. A point code of another network is a separate parameter.
struct Party {
    Octets coded;
    std::optional<sccp::PointCode> foreign_pc;

    void write_as_called(auto& list) const {
        list.octets(SCPPN_CALLED_ADDR, coded);
        if (foreign_pc) list.long_number(SCPXPN_POINT, raw(*foreign_pc));
    }
};
Party read_party(Arguments& arguments, const std::string& prefix, const Variants& variants);

std::optional<sccp::PointCode> read_point_code(Arguments& arguments, const std::string& name,
                                               const Variants& variants);

/// The optional parameters that bear on routing: riid, sls, priority and importance.
struct RoutingChoices {
    std::optional<std::uint32_t> routing_id;
    std::optional<std::uint32_t> sequence;
    std::optional<std::uint32_t> priority;
    std::optional<std::uint32_t> importance;

    explicit RoutingChoices(Arguments& arguments)
        : routing_id(arguments.read_number("riid", UINT16_MAX)),
          sequence(arguments.read_number("sls", UINT8_MAX)),
          priority(arguments.read_number("priority", 3)),
          importance(arguments.read_number("importance", 7)) {}

    void write(auto& list) const {
        if (routing_id) list.number(SCPPN_RIID, static_cast<std::uint16_t>(*routing_id));
        if (sequence) list.octet(SCPPN_SEQ_CTRL, static_cast<std::uint8_t>(*sequence));
        if (priority) list.octet(SCPPN_MSG_PRI, static_cast<std::uint8_t>(*priority));
        if (importance) list.octet(SCPPN_IMPORTANCE, static_cast<std::uint8_t>(*importance));
    }
};

/// Returns the address with this name in a parameter list, as a view into the list.
std::optional<sccp::Address> address_in(sccp::Bytes list, std::uint8_t name, wire::Variant variant);
std::optional<std::string> describe_address_in(sccp::Bytes list, std::uint8_t name,
                                               wire::Variant variant);

} // namespace tools::config
