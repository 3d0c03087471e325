// A called or calling party as a program writes it: with its digits as text.
#pragma once

#include "sccp/address.hpp"

#include <stdexcept>
#include <string>
#include <vector>

namespace sccp::app {

struct Party {
    RouteOn route_on = RouteOn::title;
    std::optional<Ssn> ssn{};
    std::optional<PointCode> pc{};
    TitleForm form = TitleForm::none; ///< says which of type, plan and nature are used
    std::uint8_t type = 0;
    std::uint8_t plan = 0;
    std::uint8_t nature = 0;
    std::string digits{}; ///< hexadecimal, in lower case
    bool national = false;

    /// A party that is routed on SSN.
    static Party subsystem(std::optional<PointCode> pc, Ssn ssn) { return {RouteOn::ssn, ssn, pc}; }
    /// An international E.164 number, as ITU networks have it.
    static Party number(std::string digits, std::optional<Ssn> ssn = {}) {
        return {RouteOn::title, ssn, {}, TitleForm::type_plan_nature, 0, 1, 4, std::move(digits)};
    }
    /// A title with only a translation type, as ANSI networks have it.
    static Party typed(std::uint8_t type, std::string digits, std::optional<Ssn> ssn = {}) {
        return {RouteOn::title, ssn, {}, TitleForm::type, type, 0, 0, std::move(digits), true};
    }

    static Party of(const Address& address) {
        const GlobalTitle& title = address.title;
        return {address.route_on, address.ssn,    address.pc,     title.form,      title.type(),
                title.plan(),     title.nature(), title.digits(), address.national};
    }

    /// The result's GT is a view of `octets`. Throws std::invalid_argument if a field does not fit.
    [[nodiscard]] Address address(std::vector<std::uint8_t>& octets) const {
        if (plan > 0xf || nature > 0x7f || digits.size() > 255 ||
            (form == TitleForm::none && !digits.empty()))
            throw std::invalid_argument("the fields of the title do not fit its form");
        const GlobalTitle shape{form, {}};
        const bool odd = digits.size() % 2 == 1;
        octets.clear();
        if (shape.has_type()) octets.push_back(type);
        if (shape.has_plan())
            octets.push_back(static_cast<std::uint8_t>(
                plan << 4U | (odd ? GlobalTitle::bcd_odd : GlobalTitle::bcd_even)));
        if (shape.has_nature())
            octets.push_back(
                static_cast<std::uint8_t>(nature | (odd && form == TitleForm::nature ? 0x80U : 0)));
        for (std::size_t i = 0; i < digits.size(); ++i) {
            const std::size_t digit = digit_characters.find(digits[i]);
            if (digit == std::string_view::npos)
                throw std::invalid_argument("\"" + digits + "\" is not digits");
            if (i % 2 == 0) octets.push_back(0);
            octets.back() = static_cast<std::uint8_t>(octets.back() | digit << 4 * (i % 2));
        }
        return {route_on, national, ssn, pc, {form, octets}};
    }

    bool operator==(const Party&) const = default;
};

} // namespace sccp::app
