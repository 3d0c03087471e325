// The rules for what an engine sends while a user or an MTP is not keeping up.
//
// What cannot be sent at once waits, in order, in a backlog for its destination module. The engine
// asks for room before it commits itself to a message, so that it can refuse the message whole.
// From then on the sink keeps whatever it is given.
#pragma once

#include "scp/engine/core/failure.hpp"

#include <array>

namespace sccp {

/// Each class may fill more of a backlog than the one before it.
enum class OutputClass : std::uint8_t {
    // Unitdata and new connections, by message priority
    priority_0,
    priority_1,
    priority_2,
    priority_3,
    connection_data,
    control, ///< acknowledgements, notices, SCMG and all else that SCCP itself has to say
};

/// @pre priority <= 3
constexpr OutputClass output_class_of(std::uint8_t priority) {
    return OutputClass{priority};
}

/// How many messages may wait for one module before this class is refused.
constexpr std::size_t backlog_share(std::size_t limit, OutputClass kind) {
    constexpr std::array<std::size_t, raw(OutputClass::control) + 1> eighths{2, 4, 6, 7, 8, 16};
    return limit * eighths[raw(kind)] / 8;
}

/// On what terms a message enters a backlog.
enum class Admission : std::uint8_t {
    granted, ///< the engine has found room for the message, or for the request that it answers
    if_room, ///< as OutputClass::control; a timer at one end or the other recovers from its loss
    owed,    ///< the message ends a connection, so it is never refused and is outside the limit
};

enum class OutputResult : std::uint8_t {
    sent,
    backlogged,
    // These two would never succeed, so the message has not been kept.
    no_queue,
    no_long_buffers,
};

constexpr std::optional<Reason> failure_reason(OutputResult result) {
    if (result == OutputResult::no_queue) return Reason::no_queue;
    if (result == OutputResult::no_long_buffers) return Reason::no_long_buffers;
    return std::nullopt;
}

} // namespace sccp
