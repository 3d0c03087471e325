// What an operator should hear of, each with a severity. The module and the tools both use this.
#pragma once

#include "scp/dsi/messages/fields.hpp"
#include "scp/engine/core/events.hpp"

#include <array>
#include <string>

namespace sccp::dsi {

/// The values are those of SCPXAS_.
enum class Severity : std::uint8_t { detail = 1, info, minor, major, critical, none };
std::string_view name_of(Severity severity);

namespace alarm {
inline constexpr Field number{SCPXMO_ALARM_number, SCPXMS_ALARM_number, "number"};
inline constexpr Field latest{SCPXMO_ALARM_latest, SCPXMS_ALARM_latest, "latest"};
inline constexpr Field age{SCPXMO_ALARM_age, SCPXMS_ALARM_age, "age"};
inline constexpr Field code{SCPXMO_ALARM_code, SCPXMS_ALARM_code, "code"};
inline constexpr Field severity{SCPXMO_ALARM_severity, SCPXMS_ALARM_severity, "severity"};
inline constexpr Field cleared{SCPXMO_ALARM_cleared, SCPXMS_ALARM_cleared, "cleared"};
inline constexpr Field value{SCPXMO_ALARM_value, SCPXMS_ALARM_value, "value"};
inline constexpr Field spc{SCPXMO_ALARM_spc, SCPXMS_ALARM_spc, "spc"};
inline constexpr Field ssn{SCPXMO_ALARM_ssn, SCPXMS_ALARM_ssn, "ssn"};
} // namespace alarm

struct Alarm {
    std::uint8_t code = 0; ///< SCPXAC_
    Severity severity{};
    bool cleared = false; ///< it ends an earlier one, and has that one's severity
    std::uint8_t value = 0;
    PointCode pc{};
    Ssn ssn{};

    static Alarm read(Bytes area);
    /// Nothing for a change that is no news to an operator.
    static std::optional<Alarm> of(const StatusIndication& change, bool local);
    [[nodiscard]] std::string text() const;
};

} // namespace sccp::dsi
