// Shared memory that survives a restart of its task. It does not use libgctlib.
//
// It is the object gct-state.<module id>.<domain>. When gctload stops, it removes the object unless
// its first four octets are non-zero, which says that the task needs it in the next run too.
#pragma once

#include "sccp/types.hpp"

#include <string>

namespace gct {

class StateMemory {
public:
    /// Opens the module's memory in the current domain, or creates it with a size of 0.
    explicit StateMemory(sccp::ModuleId module);
    StateMemory(const StateMemory&) = delete;
    StateMemory& operator=(const StateMemory&) = delete;
    ~StateMemory();

    /// Why the memory cannot be used; empty if it can.
    [[nodiscard]] const std::string& problem() const { return problem_; }

    /// Grows the memory with zeros to `size` if it can, and returns all of it. It never moves.
    sccp::MutableBytes reserve(std::size_t size);

    static void remove_unless_needed(sccp::ModuleId module);

private:
    static constexpr std::size_t max_size = std::size_t{64} << 20U;

    std::string attach(const std::string& name);

    int file_ = -1;
    std::uint8_t* memory_ = nullptr;
    std::size_t size_ = 0;
    std::string problem_;
};

} // namespace gct
