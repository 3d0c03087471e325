// The called and calling party address parameters (Q.713 3.4, T1.112.3 3.4).
#pragma once

#include "sccp/address.hpp"
#include "sccp/detail/octets.hpp"

namespace sccp::wire {

namespace indicator {
inline constexpr unsigned national = 0x80;
inline constexpr unsigned route_on_ssn = 0x40;
inline constexpr unsigned title_shift = 2;

constexpr unsigned has_pc(Variant variant) {
    return variant.ansi ? 2 : 1;
}
constexpr unsigned has_ssn(Variant variant) {
    return variant.ansi ? 1 : 2;
}

/// ANSI's GT indicator 1 is ITU's 3. ANSI leaves 3 and 4 unassigned, so they are read as ITU's.
constexpr std::optional<TitleForm> title_form(unsigned octet, Variant variant) {
    const unsigned value = octet >> title_shift & 0x0fU;
    if (value > raw(TitleForm::type_plan_nature)) return std::nullopt;
    return variant.ansi && value == 1 ? TitleForm::type_plan : TitleForm(value);
}
constexpr unsigned title_code(TitleForm form, Variant variant) {
    return variant.ansi && form == TitleForm::type_plan ? 1 : raw(form);
}
} // namespace indicator

// T1.112.3 3.4.1, the address indicator: an international address has ITU's coding.
constexpr Variant international(Variant variant) {
    return {PointCodeSize::bits14, false, false, variant.network};
}

/// An address that has gained a national point code can no longer be an international one.
inline bool is_international(const Address& address) {
    return !address.national && code_of(address.pc.value_or(PointCode{})) <= itu.pc_mask();
}

/// False unless the octets are exactly what their indicator announces. The national bit decides the
/// coding only on request: real ANSI traffic has that bit clear.
inline bool decode_address(Bytes octets, Variant variant, Address& address) {
    if (octets.empty()) return false;
    const unsigned first = octets[0];
    if (variant.by_national_bit && (first & indicator::national) == 0)
        variant = international(variant);
    const auto form = indicator::title_form(first, variant);
    if (!form) return false;
    const std::size_t pc_size = (first & indicator::has_pc(variant)) != 0 ? variant.pc_octets() : 0;
    const std::size_t ssn_size = (first & indicator::has_ssn(variant)) != 0 ? 1 : 0;
    const std::size_t title_at = 1 + pc_size + ssn_size;
    if (*form == TitleForm::none ? octets.size() != title_at
                                 : octets.size() < title_at + header_size(*form))
        return false;

    address.route_on = (first & indicator::route_on_ssn) != 0 ? RouteOn::ssn : RouteOn::title;
    address.national = (first & indicator::national) != 0;
    address.pc.reset();
    address.ssn.reset();
    if (pc_size != 0) address.pc = load_pc(&octets[variant.ansi ? 1 + ssn_size : 1], variant);
    if (ssn_size != 0) address.ssn = Ssn{octets[variant.ansi ? 1 : 1 + pc_size]};
    address.title = {*form, octets.subspan(title_at)};
    return true;
}

inline std::size_t address_size(const Address& address, Variant variant) {
    if (variant.by_national_bit && is_international(address)) variant = international(variant);
    return 1 + (address.pc ? variant.pc_octets() : 0) + (address.ssn ? 1 : 0) +
           address.title.octets.size();
}

inline std::uint8_t* encode_address(std::uint8_t* at, const Address& address, Variant variant) {
    if (variant.by_national_bit && is_international(address)) variant = international(variant);
    *at++ = static_cast<std::uint8_t>(
        (address.national || variant.by_national_bit ? indicator::national : 0) |
        (address.route_on == RouteOn::ssn ? indicator::route_on_ssn : 0) |
        indicator::title_code(address.title.form, variant) << indicator::title_shift |
        (address.pc ? indicator::has_pc(variant) : 0) |
        (address.ssn ? indicator::has_ssn(variant) : 0));
    if (address.ssn && variant.ansi) *at++ = raw(*address.ssn);
    if (address.pc) at = store_pc(at, *address.pc, variant);
    if (address.ssn && !variant.ansi) *at++ = raw(*address.ssn);
    return store(at, address.title.octets);
}

} // namespace sccp::wire
