// Shared memory that a task keeps from one of its lives to the next. It needs nothing of libgctlib.
//
// It is the object gct-state.<module id>.<domain>. When gctload stops, it removes the object unless
// its first four octets are non-zero, which says that the task needs it in the next run too.
#pragma once

#include "sccp/types.hpp"

#include <string>

namespace gct {

class StateMemory {
public:
    /// Opens the module's memory in the current domain, or makes it empty.
    explicit StateMemory(sccp::ModuleId module);
    StateMemory(const StateMemory&) = delete;
    StateMemory& operator=(const StateMemory&) = delete;
    ~StateMemory();

    /// Why it cannot be used; empty if it can.
    [[nodiscard]] const std::string& problem() const { return problem_; }

    /// All of it, after growing it with zeros to at least `size` if there is room. It never moves.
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
