// A called or calling party address, apart from how any variant codes it.
#pragma once

#include "sccp/types.hpp"

#include <optional>
#include <string>

namespace sccp {

/// Which fields precede the digits. The values are the ITU global title indicators.
enum class TitleForm : std::uint8_t { none, nature, type, type_plan, type_plan_nature };

constexpr std::size_t header_size(TitleForm form) {
    return raw(form) - (form >= TitleForm::type ? 1U : 0); // 0, 1, 1, 2 and 3
}

inline constexpr std::string_view digit_characters = "0123456789abcdef";

/// A view of a global title's octets, of which there are at least header_size(form).
struct GlobalTitle {
    TitleForm form = TitleForm::none;
    Bytes octets;

    static constexpr std::uint8_t bcd_odd = 1;
    static constexpr std::uint8_t bcd_even = 2;

    [[nodiscard]] bool present() const { return form != TitleForm::none; }
    [[nodiscard]] bool has_type() const { return form >= TitleForm::type; }
    [[nodiscard]] bool has_plan() const { return form >= TitleForm::type_plan; }
    [[nodiscard]] bool has_nature() const {
        return form == TitleForm::nature || form == TitleForm::type_plan_nature;
    }

    // Each of these is 0 in a form that lacks it.
    [[nodiscard]] std::uint8_t type() const { return has_type() ? octets[0] : 0; }
    [[nodiscard]] std::uint8_t plan() const { return has_plan() ? octets[1] >> 4U : 0; }
    [[nodiscard]] std::uint8_t scheme() const { return has_plan() ? octets[1] & 0x0fU : 0; }
    [[nodiscard]] std::uint8_t nature() const {
        return has_nature() ? octets[header_size(form) - 1] & 0x7fU : 0;
    }

    /// The digits, two to an octet with the first in the low half.
    [[nodiscard]] Bytes signals() const { return octets.subspan(header_size(form)); }

    [[nodiscard]] std::size_t digit_count() const {
        const bool odd = form == TitleForm::nature ? (octets[0] & 0x80U) != 0 : scheme() == bcd_odd;
        const std::size_t halves = 2 * signals().size();
        return odd && halves != 0 ? halves - 1 : halves;
    }
    [[nodiscard]] std::uint8_t digit(std::size_t index) const {
        const std::uint8_t octet = signals()[index / 2];
        return index % 2 == 0 ? octet & 0x0fU : octet >> 4U;
    }
    /// The digits as hexadecimal characters, in reading order.
    [[nodiscard]] std::string digits() const {
        std::string text;
        for (std::size_t i = 0; i < digit_count(); ++i)
            text += digit_characters[digit(i)];
        return text;
    }
};

enum class RouteOn : std::uint8_t { title, ssn };

struct Address {
    RouteOn route_on = RouteOn::title;
    bool national = false;
    std::optional<Ssn> ssn;
    std::optional<PointCode> pc;
    GlobalTitle title;

    /// Subsystem number 0 is a place-holder for "not known yet".
    [[nodiscard]] Ssn subsystem() const { return ssn.value_or(Ssn::unknown); }
    [[nodiscard]] bool names_subsystem() const { return ssn && *ssn != Ssn::unknown; }
};

} // namespace sccp
