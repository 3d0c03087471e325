// Usage: bench [SECTION...]
#include "test/bench/bench.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace bench {
namespace {

std::map<std::string, void (*)()>& sections() {
    static std::map<std::string, void (*)()> all;
    return all;
}

} // namespace

Section::Section(const char* name, void (*run)()) {
    sections()[name] = run;
}

std::vector<double> medians(const std::vector<Trial>& trials, int rounds) {
    std::vector<std::vector<double>> samples(trials.size());
    for (int round = 0; round < rounds; ++round)
        for (std::size_t i = 0; i < trials.size(); ++i)
            samples[i].push_back(trials[i]());
    std::vector<double> middle;
    for (std::vector<double>& sample : samples) {
        std::ranges::sort(sample);
        middle.push_back(sample[sample.size() / 2]);
    }
    return middle;
}

void compare(const std::string& what, double first, double second, const char* unit, Goal goal,
             double target) {
    const double ratio = first / second;
    const bool met = goal == Goal::at_least ? ratio >= target : ratio <= target;
    const std::string verdict =
        goal == Goal::none
            ? ""
            : fmt::format("  goal {} {}: {}", goal == Goal::at_least ? ">=" : "<=", target,
                          met ? "met" : "MISSED");
    fmt::print("  {:<52} {:>9.1f} / {:>8.1f} {:<2} = {:>6.2f}{}\n", what, first, second, unit,
               ratio, verdict);
    std::fflush(stdout);
}

void heading(const std::string& text) {
    fmt::print("\n{}\n", text);
}

void require(bool condition, const char* what) {
    if (!condition)
        throw std::runtime_error(std::string{"the benchmark's own check failed: "} + what);
}

} // namespace bench

int main(int argc, char** argv) {
    try {
        const std::vector<std::string> chosen(argv + 1, argv + argc);
        for (const std::string& name : chosen)
            if (!bench::sections().contains(name))
                throw std::runtime_error("there is no section " + name);
        for (const auto& [name, run] : bench::sections())
            if (chosen.empty() || std::ranges::count(chosen, name) != 0) run();
    } catch (const std::exception& error) {
        fmt::print(stderr, "bench: {}\n", error.what());
        return 1;
    }
    return 0;
}
