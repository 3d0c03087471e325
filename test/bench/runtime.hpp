// Our environment and the System V one behind one interface, so that the same code runs on both.
#pragma once

#include "test/support/environment.hpp"
#include "test/support/shared.hpp"
#include "test/support/sysv_environment.hpp"

#include <list>

#include <dlfcn.h>
#include <sched.h>

namespace bench {

/// The classic calls of one library.
struct Calls {
    decltype(&::getm) get = ::getm;
    decltype(&::relm) release = ::relm;
    decltype(&::GCT_send) send = ::GCT_send;
    decltype(&::GCT_receive) receive = ::GCT_receive;
};

enum class Library { ours, system_v };

/// Either library has a pool of 1000 standard messages.
class Runtime {
public:
    Runtime(Library library, const std::vector<unsigned>& modules) {
        std::string system = "NUM_MSGS 1000\n";
        for (const unsigned module : modules)
            system += test::locals({module});
        if (library == Library::ours)
            ours_.emplace(system);
        else
            system_v_.emplace(modules);
    }

    /// To be called in a child process.
    [[nodiscard]] Calls calls() const {
        if (ours_) return {};
        setenv(sysv::variable, system_v_->id().c_str(), 1);
        void* library =
            dlopen((test::build_folder() / "test/sysv/libgctlib.so.1").c_str(), RTLD_NOW);
        if (library == nullptr) throw std::runtime_error(dlerror());
        const auto find = [&]<typename Call>(Call& call, const char* name) {
            call = reinterpret_cast<Call>(dlsym(library, name));
        };
        Calls found;
        find(found.get, "getm");
        find(found.release, "relm");
        find(found.send, "GCT_send");
        find(found.receive, "GCT_receive");
        return found;
    }

    [[nodiscard]] test::Command command(std::vector<std::string> arguments) const {
        return ours_ ? ours_->command(std::move(arguments))
                     : system_v_->command(std::move(arguments));
    }

private:
    std::optional<test::Environment> ours_;
    std::optional<sysv::Environment> system_v_;
};

/// Measures on every core, then on one core, and then among as many busy processes as there are
/// cores.
inline void for_each_placement(
    const std::function<void(const std::string& placement, bool is_default)>& measure) {
    measure("on every core", true);
    cpu_set_t all;
    cpu_set_t one;
    sched_getaffinity(0, sizeof all, &all);
    CPU_ZERO(&one);
    CPU_SET(sched_getcpu(), &one);
    sched_setaffinity(0, sizeof one, &one);
    measure("on one core", false);
    sched_setaffinity(0, sizeof all, &all);
    std::list<test::Process> busy;
    for (int i = 0; i < CPU_COUNT(&all); ++i)
        busy.emplace_back([] {
            for (const std::atomic<bool> never{false}; !never;) {
            }
            return 0;
        });
    measure("with a busy process on each core", false);
}

/// The number that a child printed. Throws if the child failed.
inline double figure_from(test::Process& child) {
    if (child.wait() != 0) throw std::runtime_error(child.output);
    return std::stod(child.output);
}

} // namespace bench
