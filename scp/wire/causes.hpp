// The causes in connection-oriented messages (Q.713 3.11 to 3.15).
#pragma once

#include <cstdint>

namespace sccp::wire {

enum class ReleaseCause : std::uint8_t {
    end_user_originated,
    end_user_congestion,
    end_user_failure,
    sccp_user_originated,
    remote_procedure_error,
    inconsistent_data,
    access_failure,
    access_congestion,
    subsystem_failure,
    subsystem_congestion,
    mtp_failure,
    network_congestion,
    reset_timer,
    inactivity_timer,
    unqualified = 15,
    sccp_failure,
};

enum class RefusalCause : std::uint8_t {
    end_user_originated,
    end_user_congestion,
    end_user_failure,
    sccp_user_originated,
    address_unknown,
    inaccessible,
    quality_never_available,
    quality_unavailable_now,
    access_failure,
    access_congestion,
    subsystem_failure,
    subsystem_congestion,
    establishment_timer,
    incompatible_data,
    unqualified = 15,
    hop_counter_violation,
    sccp_failure,
    no_translation_for_nature,
    unequipped_user,
};

enum class ResetCause : std::uint8_t {
    end_user_originated,
    sccp_user_originated,
    wrong_send_sequence,
    wrong_receive_sequence,
    out_of_window,
    wrong_first_sequence,
    procedure_error,
    remote_user_operational,
    network_operational,
    access_operational,
    network_congestion,
    unqualified = 12,
};

enum class ErrorCause : std::uint8_t {
    unassigned_reference,
    inconsistent_reference,
    point_code_mismatch,
    class_mismatch,
    unqualified,
};

} // namespace sccp::wire
