// Which users have said that they are in service. It outlasts the task, because after a restart
// they do not know to say so again.
#pragma once

#include "sccp/types.hpp"

namespace sccp::dsi {

class ServiceMemory {
public:
    /// With no memory, nothing is remembered.
    explicit ServiceMemory(MutableBytes bits) : bits_(bits) {}

    void note(Ssn ssn, bool in_service) {
        if (raw(ssn) / 8U >= bits_.size()) return;
        std::uint8_t& octet = bits_[raw(ssn) / 8U];
        octet = static_cast<std::uint8_t>(in_service ? octet | bit(ssn) : octet & ~bit(ssn));
    }

    [[nodiscard]] bool was_in_service(Ssn ssn) const {
        return raw(ssn) / 8U < bits_.size() && (bits_[raw(ssn) / 8U] & bit(ssn)) != 0;
    }

private:
    static unsigned bit(Ssn ssn) { return 1U << raw(ssn) % 8U; }

    MutableBytes bits_;
};

} // namespace sccp::dsi
