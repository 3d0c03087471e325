#include "test/fuzz/fuzz.hpp"

#include <fstream>
#include <map>

namespace {

struct Known {
    void (*run)(sccp::Bytes);
    std::vector<std::string> (*seeds)();
};

std::map<std::string, Known>& targets() {
    static std::map<std::string, Known> all;
    return all;
}

Known chosen;

} // namespace

fuzz::Target::Target(const char* name, void (*run)(sccp::Bytes),
                     std::vector<std::string> (*seeds)()) {
    targets()[name] = {run, seeds};
}

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
    const char* name = std::getenv("FUZZ_TARGET");
    if (name == nullptr || !targets().contains(name)) {
        for (const auto& target : targets())
            std::puts(target.first.c_str());
        std::exit(name == nullptr ? 0 : 2);
    }
    chosen = targets()[name];
    int number = 0;
    if (const char* folder = std::getenv("FUZZ_SEEDS"))
        for (const std::string& seed : chosen.seeds())
            std::ofstream{fmt::format("{}/seed{}", folder, number++), std::ios::binary} << seed;
    return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    chosen.run({data, size});
    return 0;
}
