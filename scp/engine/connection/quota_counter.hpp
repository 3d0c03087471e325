// Counts the use of a resource against its quota, and reports onset, abatement and exhaustion.
#pragma once

#include "scp/engine/core/events.hpp"

namespace sccp {

class QuotaCounter {
public:
    /// `parts` calls of `acquire` use up one unit of the quota.
    QuotaCounter(Sink& sink, ConnectionResource what, Quota quota, std::size_t parts = 1)
        : sink_(sink), quota_(quota), parts_(parts), what_(what) {}

    [[nodiscard]] bool has_room() const { return used_ + parts_ <= quota_.limit * parts_; }
    [[nodiscard]] std::size_t units() const { return (used_ + parts_ - 1) / parts_; }
    void report_exhausted() const { sink_.report(what_, ResourceLevel::exhausted); }

    void acquire() {
        ++used_;
        if (low_ || quota_.onset == 0 || units() <= quota_.onset) return;
        low_ = true;
        sink_.report(what_, ResourceLevel::low);
    }

    void release() {
        --used_;
        if (!low_ || (used_ != 0 && units() >= quota_.abatement)) return;
        low_ = false;
        sink_.report(what_, ResourceLevel::recovered);
    }

private:
    Sink& sink_;
    Quota quota_;
    std::size_t parts_;
    std::size_t used_ = 0;
    ConnectionResource what_;
    bool low_ = false;
};

} // namespace sccp
