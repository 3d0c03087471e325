// What an operator should hear of, each with a severity. The module and the tools both use this.
#pragma once

#include "scp/core/events.hpp"
#include "scp/dsi/outbox.hpp"
#include "scp/dsi/recent_log.hpp"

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

/// Keeps the latest, and sends each to whoever has asked.
class Alarms {
public:
    explicit Alarms(Outbox& outbox) : outbox_(outbox) {}

    Severity least = Severity::info;
    std::optional<ModuleId> reader;

    void raise(const Alarm& alarm) {
        if (alarm.severity >= least) keep(alarm);
    }
    /// From the node whose place this one takes.
    void inherit(const Alarms& earlier) { log_ = earlier.log_; }
    /// The oldest that is still kept, from this number on; if there is none, only `latest`.
    [[nodiscard]] std::array<std::uint8_t, SCPXML_ALARM> first_from(std::uint32_t number) const;

private:
    struct Entry {
        std::uint64_t tick = 0;
        Alarm alarm;
    };

    void keep(const Alarm& alarm);

    Outbox& outbox_;
    RecentLog<Entry> log_;
    std::array<std::uint64_t, SCPXAC_NOT_ROUTED - SCPXAC_EXHAUSTED + 1> next_of_kind_{};
};

} // namespace sccp::dsi
