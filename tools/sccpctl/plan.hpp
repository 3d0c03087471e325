// The steps from one configuration to another, each with the way back.
#pragma once

#include "tools/config/snapshot.hpp"

namespace tools::ctl {

enum class Action : std::uint8_t { add, change, remove };

struct Step {
    Action action{};
    config::Item item;   ///< as it will be; or, if it is removed, as it was
    config::Item before; ///< for a change

    [[nodiscard]] Step inverse() const;
    [[nodiscard]] std::vector<config::Request> requests(const config::Dialect& dialect) const;
};

/// Such as "RSP 200".
std::string describe(const config::Item& item, const config::Dialect& dialect);

/// Everything is made before what needs it, and before anything is removed. Throws Refused if the
/// CONFIG differs, as that cannot change under traffic.
std::vector<Step> plan(config::Channel& running, config::Channel& wanted);

struct Change {
    config::Channel* module;
    config::Dialect dialect;
    std::vector<Step> steps;
};

/// Each module takes its steps with no traffic between them. All of them or none. If one is
/// refused, or `stop` gives true, it goes back and throws Refused.
void carry_out(const std::vector<Change>& changes, const std::function<bool()>& stop);

} // namespace tools::ctl
