#include "scp/management/notifier.hpp"

#include <algorithm>
#include <tuple>

namespace sccp {

void Notifier::notify(Ssn user, const StatusIndication& indication) {
    Backlog& backlog = backlogs_[user];
    backlog.waiting.push_back(indication);
    drain(user, backlog);
    if (backlog.waiting.size() >= backlog.thin_at) thin(backlog);
}

void Notifier::tick() {
    std::erase_if(backlogs_, [](const auto& entry) { return entry.second.waiting.empty(); });
    for (auto& [user, backlog] : backlogs_) {
        backlog.sent = 0;
        drain(user, backlog);
    }
}

void Notifier::drain(Ssn user, Backlog& backlog) {
    const ModuleId module = resources_.local(user)->settings.status_user;
    for (; backlog.sent < batch && !backlog.waiting.empty(); ++backlog.sent) {
        context_.sink.inform(module, user, backlog.waiting.front());
        backlog.waiting.pop_front();
    }
}

/// When states change faster than they can be told, only the last word on each is kept. The kinds
/// up to `inaccessible` all say whether it can be reached.
void Notifier::thin(Backlog& backlog) {
    std::set<std::tuple<PointCode, Ssn, StatusIndication::Kind>> seen;
    std::deque<StatusIndication> latest;
    for (auto indication = backlog.waiting.rbegin(); indication != backlog.waiting.rend();
         ++indication)
        if (seen.emplace(indication->pc, indication->ssn,
                         std::max(indication->kind, StatusIndication::Kind::inaccessible))
                .second)
            latest.push_front(*indication);
    backlog.waiting = std::move(latest);
    backlog.thin_at = std::max(least_thinned, 2 * backlog.waiting.size());
}

} // namespace sccp
