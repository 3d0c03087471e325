// The steps from one configuration to another, each with the way back.
#pragma once

#include "tools/lib/config/control/snapshot.hpp"

namespace tools::config {

enum class Action : std::uint8_t { add, change, remove };

struct Step {
    Action action{};
    Item item;   ///< as it will be; or, if it is removed, as it was
    Item before; ///< for a change

    [[nodiscard]] Step inverse() const;
    [[nodiscard]] std::vector<Request> requests(const NodeProfile& profile) const;
};

/// Such as "RSP 200".
std::string describe(const Item& item, const NodeProfile& profile);

/// Everything is made before what needs it, and before anything is removed. Throws Refused if the
/// CONFIG differs, as that cannot change under traffic.
std::vector<Step> plan(Channel& running, Channel& wanted);

/// Adds or changes these; if they are `exclusive`, all others go. Throws InputError if two are
/// alike.
std::vector<Step> plan_rules(Channel& running, const std::vector<Request>& rules, bool exclusive);

struct Change {
    Channel* module;
    NodeProfile profile;
    std::vector<Step> steps;
};

/// Each module takes its steps with no traffic between them. All of them or none. If one is
/// refused, or `stop` gives true, it goes back and throws Refused.
void apply_changes(
    const std::vector<Change>& changes, const std::function<bool()>& stop = [] { return false; });

} // namespace tools::config
