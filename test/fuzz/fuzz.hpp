// One libFuzzer program holds every target. FUZZ_TARGET names the target; with FUZZ_SEEDS set, its
// first inputs are written to that folder.
#pragma once

#include "test/support/hex.hpp"

#include <cstdlib>

namespace fuzz {

struct Target {
    /// Registers the target.
    Target(const char* name, void (*run)(sccp::Bytes input), std::vector<std::string> (*seeds)());
};

inline void require(bool condition) {
    if (!condition) std::abort();
}

inline std::string raw_octets(const test::Hex& text) {
    const test::Octets octets = test::octets(text);
    return {octets.begin(), octets.end()};
}

} // namespace fuzz
