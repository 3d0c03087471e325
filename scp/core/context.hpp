// What every block of one engine shares.
#pragma once

#include "scp/core/events.hpp"
#include "scp/core/timer.hpp"

#include <array>

namespace sccp {

/// The measurements of Q.752.
struct Statistics {
    Tick since = 0;
    std::array<std::uint64_t, reason_count> failures{};
    std::uint64_t syntax_errors = 0;
    std::uint64_t withdrawals_granted = 0;
    std::uint64_t withdrawals_denied = 0;
    std::uint64_t service_sent = 0;
    std::uint64_t service_received = 0;
    std::uint64_t handled = 0;         ///< from users and from the network
    std::uint64_t for_local_users = 0; ///< delivered or not
    std::uint64_t translated = 0;      ///< that needed a translation
    std::array<std::uint64_t, 2> sent_by_class{};
    std::array<std::uint64_t, 2> received_by_class{};
};

struct Context {
    Context(const Settings& given, Sink& out) : settings(given), sink(out) {}

    const Settings settings;
    Sink& sink;
    Timeouts timeouts;
    Statistics statistics;
    Tick now = 0;

    void syntax_error() {
        ++statistics.syntax_errors;
        sink.report(Incident::syntax_error, Ssn::unknown);
    }
    void routing_failed(const Failure& failure, const wire::Message& message) {
        ++statistics.failures[raw(failure.reason)];
        sink.routing_failed(failure, message);
    }
};

} // namespace sccp
