// Senders and receivers that die or stop in the middle of a call.
#include "gct_ext.h"
#include "test/support/environment.hpp"

#include <boost/test/unit_test.hpp>

#include <atomic>
#include <csignal>
#include <random>

#include <sched.h>
#include <sys/mman.h>
#include <sys/ptrace.h>
#include <sys/wait.h>

BOOST_AUTO_TEST_SUITE(crashes)

using namespace test;

constexpr unsigned killed_queue = 1;  ///< its receivers are killed
constexpr unsigned stopped_queue = 2; ///< its receivers are only stopped
constexpr unsigned answers = 3;
constexpr u16 probe = 1;
constexpr unsigned senders = 3;
constexpr unsigned workers = senders + 4; // then two receivers for each queue

/// What the workers did, in memory that outlives them.
struct WorkerLog {
    enum Mark : std::uint8_t { sent = 1, received = 2 };
    static constexpr u32 capacity = 1U << 27U;

    std::atomic<u32> next_number;
    std::atomic<u32> duplicates, disorder, damaged, refusals;
    std::atomic<bool> finish;
    /// A signal that the worker's own timer is to deliver, a few microseconds later.
    std::array<std::atomic<int>, workers> pending_signal;
    std::array<std::atomic<std::uint8_t>, capacity> marks;
};

/// The timer's interrupt lands on any instruction. A signal from another process would mostly find
/// the worker off the processor, in a system call.
void arm_signal_timer(std::atomic<int>& pending_signal, std::minstd_rand& random) {
    if (pending_signal.load(std::memory_order_relaxed) == 0) return;
    sigevent event{};
    event.sigev_notify = SIGEV_SIGNAL;
    event.sigev_signo = pending_signal.exchange(0);
    timer_t timer{};
    const itimerspec delay{{}, {0, static_cast<long>(5000 + random() % 20'000)}};
    timer_create(CLOCK_MONOTONIC, &event, &timer);
    timer_settime(timer, 0, &delay, nullptr);
}

int send_traffic(WorkerLog& worker_log, unsigned self, std::minstd_rand& random) {
    while (!worker_log.finish) {
        arm_signal_timer(worker_log.pending_signal[self], random);
        MSG* message =
            GCT_cong_status(0) == 0 ? getm(0, self, 0, random() % 16 == 0 ? 1000 : 8) : nullptr;
        const u32 number = message != nullptr ? worker_log.next_number++ : 0;
        if (message == nullptr || number >= WorkerLog::capacity) {
            relm(reinterpret_cast<HDR*>(message));
            sched_yield();
            continue;
        }
        message->param[0] = number;
        message->param[1] = ~number;
        if (GCT_send(number % 2 == 0 ? killed_queue : stopped_queue, &message->hdr) == 0)
            worker_log.marks[number] |= WorkerLog::sent;
        else
            ++worker_log.refusals;
    }
    return 0;
}

int receive_traffic(WorkerLog& worker_log, unsigned self, unsigned queue,
                    std::minstd_rand& random) {
    std::array<long, senders> last{-1, -1, -1};
    while (auto* message = reinterpret_cast<MSG*>(GCT_receive(queue))) {
        if (message->hdr.type == probe) {
            GCT_send(answers, &message->hdr);
            continue;
        }
        const u32 number = message->param[0];
        if (message->param[1] != ~number)
            ++worker_log.damaged;
        else if ((worker_log.marks[number].fetch_or(WorkerLog::received) & WorkerLog::received) !=
                 0)
            ++worker_log.duplicates;
        if (std::exchange(last[message->hdr.id], number) >= number) ++worker_log.disorder;
        if (relm(&message->hdr) != 0) ++worker_log.refusals;
        arm_signal_timer(worker_log.pending_signal[self], random);
    }
    return 0;
}

void expect_traffic_to_flow() {
    for (const unsigned queue : {killed_queue, stopped_queue}) {
        post(0, queue, probe);
        next(answers);
    }
}

BOOST_AUTO_TEST_CASE(two_hundred_kills_and_two_hundred_stops_harm_no_survivor) {
    const Environment environment{locals({killed_queue, stopped_queue, answers}) +
                                  "NUM_MSGS 4000\nNUM_LMSGS 400\n"};
    void* memory = mmap(nullptr, sizeof(WorkerLog), PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    WorkerLog& worker_log = *static_cast<WorkerLog*>(memory);
    std::minstd_rand random{1};
    std::array<std::optional<Process>, workers> running;
    const auto start = [&](unsigned worker) {
        running[worker].emplace([&, seed = random()] {
            std::minstd_rand own{seed};
            if (worker < senders) return send_traffic(worker_log, worker, own);
            return receive_traffic(worker_log, worker,
                                   worker < senders + 2 ? killed_queue : stopped_queue, own);
        });
    };
    for (unsigned worker = 0; worker < workers; ++worker)
        start(worker);

    u32 receivers_killed = 0;
    for (int round = 0; round < 200; ++round) {
        const unsigned stopped = random() % workers;
        worker_log.pending_signal[stopped] = SIGSTOP;
        running[stopped]->await_stop();
        expect_traffic_to_flow();
        running[stopped]->signal(SIGCONT);

        const unsigned killed = random() % (senders + 2);
        worker_log.pending_signal[killed] = SIGKILL;
        BOOST_TEST_REQUIRE(running[killed]->wait() == 128 + SIGKILL);
        receivers_killed += killed >= senders ? 1 : 0;
        expect_traffic_to_flow();
        start(killed);
    }
    worker_log.finish = true;
    for (unsigned sender = 0; sender < senders; ++sender)
        BOOST_TEST(running[sender]->wait() == 0);
    environment.await_full_pools();

    std::array<u32, 2> lost{};
    const u32 total = std::min(worker_log.next_number.load(), WorkerLog::capacity);
    for (u32 number = 0; number < total; ++number)
        lost[number % 2] += worker_log.marks[number] == WorkerLog::sent ? 1 : 0;
    BOOST_TEST_MESSAGE(total << " messages; " << lost[0] << " died with their receiver");
    BOOST_TEST(total > 10'000);
    BOOST_TEST(lost[1] == 0,
               "every message for a surviving receiver arrives, even from a sender that then died");
    BOOST_TEST(lost[0] <= receivers_killed,
               "a killed receiver loses only the message that it holds");
    BOOST_TEST(worker_log.duplicates == 0);
    BOOST_TEST(worker_log.disorder == 0);
    BOOST_TEST(worker_log.damaged == 0);
    BOOST_TEST(worker_log.refusals == 0);
    BOOST_TEST(environment.figure("MSGs free", 1) == 400);
    munmap(memory, sizeof(WorkerLog));
}

/// A child that makes the four calls once, under this process's debugger.
class Stepped {
public:
    Stepped()
        : child_([] {
              const auto cycle = [] {
                  MSG* message = getm(0, 0, 0, 0);
                  GCT_send(killed_queue, &message->hdr);
                  relm(GCT_grab(killed_queue));
              };
              cycle(); // joins, and binds the calls
              if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) return 1;
              kill(getpid(), SIGSTOP);
              cycle();
              kill(getpid(), SIGUSR1);
              return 0;
          }) {
        traced_ = next_stop() == SIGSTOP;
    }

    [[nodiscard]] bool traced() const { return traced_; }
    /// False once the calls are over.
    bool step() {
        ptrace(PTRACE_SINGLESTEP, child_.id(), nullptr, nullptr);
        return next_stop() == SIGTRAP;
    }

private:
    int next_stop() {
        siginfo_t info{};
        waitid(P_PID, child_.id(), &info, WSTOPPED | WEXITED | WNOWAIT);
        return info.si_code == CLD_TRAPPED ? info.si_status : 0;
    }

    Process child_;
    bool traced_ = false;
};

boost::test_tools::assertion_result can_step(boost::unit_test::test_unit_id /*unit*/) {
    boost::test_tools::assertion_result result{Process{[] {
                                                   return static_cast<int>(
                                                       ptrace(PTRACE_TRACEME, 0, nullptr, nullptr));
                                               }}.wait() == 0};
    result.message() << "ptrace is not allowed here";
    return result;
}

/// Our message gets through, behind at most one message from the child.
bool passes_through(u16 type) {
    post(0, killed_queue, type);
    const unsigned first = next(killed_queue).type;
    return (first == type || (first == 0 && next(killed_queue).type == type)) &&
           GCT_pending_msgs(killed_queue) == 0;
}

BOOST_AUTO_TEST_CASE(a_process_stopped_or_killed_at_each_instruction_holds_up_nobody,
                     *boost::unit_test::precondition(can_step)) {
    const Environment environment{locals({killed_queue}) + "NUM_MSGS 1000\n"};
    int length = 0;
    for (Stepped measured; measured.traced() && measured.step();)
        ++length;
    BOOST_TEST_REQUIRE(length > 50);

    // Every instruction of an optimised build. A sanitizer's build has too many.
    const int stride = length / 600 + 1;
    for (int steps = 0; steps < length; steps += stride * stride) {
        for (const bool resumes : {false, true}) {
            Stepped child;
            for (int i = 0; i < steps && child.step(); ++i) {
            }
            BOOST_TEST_REQUIRE(passes_through(1), "while the child is stopped after " << steps);
            while (resumes && child.step()) {
            }
        }
        BOOST_TEST_REQUIRE(passes_through(2), "when the child has gone, after " << steps);
    }
    environment.await_full_pools();
    BOOST_TEST(environment.figure("MSGs free") == 1000);
}

BOOST_AUTO_TEST_SUITE_END()
