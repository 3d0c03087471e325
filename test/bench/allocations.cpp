// Counts what this program allocates.
#include "test/bench/bare_module.hpp"

#include <cstdlib>

namespace {
std::size_t calls_to_new = 0;
} // namespace

std::size_t bench::allocations() {
    return calls_to_new;
}

void* operator new(std::size_t size) {
    ++calls_to_new;
    if (void* memory = std::malloc(size)) return memory;
    throw std::bad_alloc{};
}

void operator delete(void* memory) noexcept {
    std::free(memory);
}

void operator delete(void* memory, std::size_t /*size*/) noexcept {
    std::free(memory);
}
