// The main of every test program. It adds a line of counts that scripts can sum.
#define BOOST_TEST_MODULE tests
#define BOOST_TEST_NO_MAIN
#include <boost/test/results_collector.hpp>
#include <boost/test/unit_test.hpp>

#include <cstdio>
#include <cstdlib>

namespace {

namespace ut = boost::unit_test;

struct Tally : ut::test_observer {
    int passed = 0;
    int failed = 0;
    int skipped = 0;

    // After Boost's own observers: Boost 1.74 reads an uninitialised flag if another observer
    // starts first.
    int priority() override { return 4; }

    void test_unit_finish(const ut::test_unit& unit, unsigned long /*elapsed*/) override {
        if (unit.p_type == ut::TUT_CASE)
            ++(ut::results_collector.results(unit.p_id).passed() ? passed : failed);
    }
    void test_unit_skipped(const ut::test_unit& unit, ut::const_string reason) override {
        if (reason == "disabled") return; // left out by --run_test
        ++skipped;
        std::printf("skipped %s: %.*s\n", unit.full_name().c_str(), static_cast<int>(reason.size()),
                    reason.begin());
    }
};

} // namespace

int main(int argc, char** argv) {
    static Tally tally;
    ut::framework::register_observer(tally);
    const int status = ut::unit_test_main([] { return true; }, argc, argv);
    const int failed = status != 0 && tally.failed == 0 ? 1 : tally.failed;
    const char* path = std::getenv("TEST_TALLY");
    if (std::FILE* file = path != nullptr ? std::fopen(path, "a") : nullptr) {
        std::fprintf(file, "%d %d %d\n", tally.passed, failed, tally.skipped);
        std::fclose(file);
    }
    return status;
}
