// The main loop of gctload, and gctload -x.
#include "gct/gctload/supervisor.hpp"

#include "gct/client/state_memory.hpp"
#include "gct/gctload/children.hpp"
#include "gct/gctload/console.hpp"
#include "gct/transport/segment.hpp"
#include "gct/transport/transport.hpp"

#include <fmt/core.h>

#include <system_error>

#include <grp.h>

namespace gct {
namespace {

std::optional<gid_t> shared_group() {
    const char* name = std::getenv("GCT_GROUP");
    if (name == nullptr || *name == '\0') return std::nullopt;
    if (const group* found = getgrnam(name)) return found->gr_gid;
    throw tools::InputError("GCT_GROUP: there is no group " + tools::in_quotes(name));
}

/// Owns the shared segment from its creation to its removal.
class Environment {
public:
    explicit Environment(const Plan& plan)
        : segment_(Segment::create(current_domain(), plan, shared_group())),
          transport_(segment_.memory(), plan, supervisor_id) {
        transport_.start();
    }
    ~Environment() {
        transport_.stop();
        for (std::size_t module = 0; module < module_count; ++module)
            StateMemory::remove_unless_needed(sccp::ModuleId(module));
        segment_.remove();
    }

    void reclaim_from_dead_members() {
        const auto& members = transport_.header().members;
        for (std::size_t i = 1; i < max_members; ++i) {
            const std::uint32_t process = members[i].load(std::memory_order_relaxed);
            if (process == 0 || !segment_.lock_if_dead(MemberId(i))) continue;
            const std::uint32_t count = transport_.reclaim(MemberId(i));
            segment_.remove_member(MemberId(i));
            if (count == 0) continue;
            log_line(fmt::format("reclaimed {} message(s) that process {} held", count, process));
        }
        transport_.finish_interrupted_steps();
    }

private:
    Segment segment_;
    Transport transport_;
};

sigset_t awaited_signals() {
    sigset_t signals;
    sigemptyset(&signals);
    for (const int number : {SIGCHLD, SIGTERM, SIGINT, SIGQUIT})
        sigaddset(&signals, number);
    struct sigaction hangup {};
    sigaction(SIGHUP, nullptr, &hangup);
    if (hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP); // it is ignored under nohup
    return signals;
}

} // namespace

void supervise(const System& system, tools::Diagnostics& diagnostics, bool verbose) {
    const sigset_t signals = awaited_signals();
    sigset_t original;
    sigprocmask(SIG_BLOCK, &signals, &original);
    std::signal(SIGCHLD, SIG_DFL);
    std::signal(SIGPIPE, SIG_IGN);

    // Children stop first, so that they can still send while they do.
    Environment environment{make_plan(system)};
    Children children{original, verbose};
    for (const Launch& launch : system.launches) {
        try {
            children.start(launch);
        } catch (const tools::InputError& error) {
            diagnostics.error(launch.line, error.what());
            return;
        }
    }
    log_line(fmt::format("domain '{}' is running: {} modules, {} standard and {} long messages",
                         current_domain(), system.local.size(), system.pool_sizes[standard_pool],
                         system.pool_sizes[long_pool]));

    for (;;) {
        // A member that is not our child dies without SIGCHLD, so the wait has a timeout.
        const timespec period{0, 200'000'000};
        const int number = sigtimedwait(&signals, nullptr, &period);
        if (number > 0 && number != SIGCHLD) break;
        environment.reclaim_from_dead_members();
        children.supervise();
    }
    log_line("stopping");
}

void stop_supervisor() {
    const Segment segment = Segment::open(current_domain());
    const auto process = segment.supervisor();
    if (process == 0)
        throw SegmentError("gctload runs in another PID namespace: stop it from there");
    // SIGCONT resumes a supervisor that is stopped. It must precede SIGTERM: the leak sanitizer
    // stops a process that is exiting, and waits for ever if a late SIGCONT cancels that stop.
    if (process) kill(*process, SIGCONT);
    if (process && kill(*process, SIGTERM) != 0 && errno != ESRCH)
        throw std::system_error(errno, std::generic_category(),
                                fmt::format("cannot stop process {}", *process));
    segment.wait_for_supervisor_exit();
}

} // namespace gct
