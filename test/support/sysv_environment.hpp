// A running System V environment, with a folder and a domain of its own.
#pragma once

#include "test/support/process.hpp"
#include "test/sysv/sysv.hpp"

namespace sysv {

/// Private IPC objects, which last as long as this object.
class Environment {
public:
    explicit Environment(const std::vector<unsigned>& modules);
    Environment(const Environment&) = delete;
    Environment& operator=(const Environment&) = delete;
    ~Environment();

    /// For one of our programs, which is to run in this environment.
    [[nodiscard]] test::Command command(std::vector<std::string> arguments) const;
    /// The value of `variable`.
    [[nodiscard]] std::string id() const { return std::to_string(id_); }
    [[nodiscard]] std::size_t free_buffers() const;

    test::Scratch scratch;

private:
    int id_;
    Segment* segment_;
};

} // namespace sysv
