// What passes between two instances of one point code (DSI manual 2.10).
#pragma once

#include "sccp/types.hpp"

namespace sccp {

/// A backup keeps a copy of the primary's connections, but serves none and sends nothing.
enum class Role : std::uint8_t { standalone, primary, backup };

/// What one instance has learnt of a signalling point or a subsystem.
struct Broadcast {
    enum class Kind : std::uint8_t {
        allowed,
        prohibited,
        congested,
        tested,  ///< a status test has been sent
        granted, ///< an SOG has come, and this instance did not send the SOR
        unknown, ///< a request: the sender does not know the state
    };

    Kind kind{};
    PointCode pc{};         ///< the node's own, for a local subsystem
    Ssn ssn{};              ///< unknown, for a signalling point
    std::uint8_t value = 0; ///< the congestion level, or else the multiplicity

    static Kind kind_for(bool allowed) { return allowed ? Kind::allowed : Kind::prohibited; }
    [[nodiscard]] bool is_state() const {
        return kind == Kind::allowed || kind == Kind::prohibited;
    }

    void fields(auto& each) { each(kind, pc, ssn, value); }
    [[nodiscard]] bool valid() const { return kind <= Kind::unknown; }
};

/// Who has reported a change of state. The instance that learns of a change at first hand tells the
/// network and its partner.
enum class Reporter : std::uint8_t {
    local_user,    ///< the subsystem's own user, with N-STATE
    this_instance, ///< its MTP, an SCMG message or a timer
    partner,
    partner_without_local_broadcast, ///< so local users are not told
};
constexpr bool is_first_hand(Reporter reporter) {
    return reporter == Reporter::local_user || reporter == Reporter::this_instance;
}

/// Why the other instance might do better with the message that is being handled.
enum class Handover : std::uint8_t { unroutable, by_rule, other_instance };

/// All that an engine tells the code that pairs it with another instance.
class RedundancyObserver {
public:
    virtual void state_changed(const Broadcast& news) = 0;
    /// The connection section at this index of Engine::sections has changed in a way that a backup
    /// must know of.
    virtual void section_changed(std::uint32_t index) = 0;
    /// Offers the message that is being handled. True if the partner has been sent the message.
    virtual bool hands_over(Handover why) = 0;

protected:
    ~RedundancyObserver() = default;
};

} // namespace sccp
