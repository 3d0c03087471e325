// What passes between two instances of one point code (DSI manual 2.10).
#pragma once

#include "sccp/types.hpp"

namespace sccp {

/// A backup keeps a copy of the primary's connections. It serves none, and sends nothing.
enum class Role : std::uint8_t { standalone, primary, backup };

/// What one instance has learnt of a point or a subsystem.
struct Broadcast {
    enum class Kind : std::uint8_t {
        allowed,
        prohibited,
        congested,
        tested,  ///< a status test has been sent
        granted, ///< the point has granted a withdrawal that this instance did not ask for
        unknown, ///< it would like to be told
    };

    Kind kind{};
    PointCode pc{};         ///< the node's own, for a local subsystem
    Ssn ssn{};              ///< unknown, for a point
    std::uint8_t value = 0; ///< the congestion level, or else the multiplicity

    void fields(auto& each) { each(kind, pc, ssn, value); }
    [[nodiscard]] bool valid() const { return kind <= Kind::unknown; }
};

/// Why the other instance might do better with the message that is being handled.
enum class Handover : std::uint8_t { unroutable, by_rule, other_instance };

class PartnerSink {
public:
    virtual void broadcast(const Broadcast& news) = 0;
    /// True if it has gone there, and so is no longer this instance's concern.
    virtual bool hands_over(Handover why) = 0;

protected:
    ~PartnerSink() = default;
};

} // namespace sccp
