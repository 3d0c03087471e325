// sccp as a real task, on our library and on the System V one.
#include "test/bench/bench.hpp"
#include "test/bench/runtime.hpp"

#include <fmt/core.h>

#include <csignal>
#include <cstring>
#include <fstream>
#include <thread>

namespace bench {
namespace {

using namespace test;

std::string rule_file(std::size_t rules) {
    std::string text = "SCCP_CONFIG 100 8 0 1\nSCCP_RSP 200 0\nSCCP_LSS 8 0x1d 0\nSCCP_GTT_ADDRESS "
                       "1 0x11 200 0 0x001104 -\n";
    for (std::size_t i = 0; i < rules; ++i)
        text +=
            fmt::format("SCCP_GTT_PATTERN {0} 0x10 0 0 0x001104 44{0:06}+\nSCCP_GTT {0} K 1\n", i);
    return text;
}

/// The sender keeps to a window. Without one, the System V library would have no buffer left for
/// sccp's own output.
double through_sccp(Library library, u32 count) {
    constexpr u32 window = 384;
    const Runtime runtime{library, {sccp_id, mtp_id, user_id, 0xcf, 0xef}};
    const Scratch scratch;
    const Process sccp{runtime.command({"sccp"})};
    require(run(runtime.command({"s7_mgt", "-k" + scratch.write("config.txt", rule_file(256))}))
                    .status == 0,
            "sccp is configured");
    const Shared<std::atomic<u32>> received;

    Process mtp{[&] {
        const Calls calls = runtime.calls();
        Clock::time_point start;
        for (u32 number = 0; number <= count; ++number) {
            auto* message = reinterpret_cast<MSG*>(calls.receive(mtp_id));
            require(std::memcmp(get_param(message) + message->len - sizeof number, &number,
                                sizeof number) == 0,
                    "every message arrives, in order");
            calls.release(&message->hdr);
            if (number == 0) start = Clock::now();
            if (number % 32 == 0) received->store(number, std::memory_order_relaxed);
        }
        fmt::print("{}", nanoseconds_since(start) / count);
        return 0;
    }};
    const Process application{[&] {
        const Calls calls = runtime.calls();
        std::vector<Octets> requests;
        for (unsigned i = 0; i < 256; ++i)
            requests.push_back(octets(unitdata_request(on_gt(fmt::format("44{:06}1234", i)),
                                                       on_gt("447700900001", 8), zeros(100))));
        for (u32 number = 0; number <= count; ++number) {
            while (number % 32 == 0 && number - received->load(std::memory_order_relaxed) > window)
                sched_yield();
            const Octets& request = requests[number * 101 % 256];
            MSG* message = calls.get(SCP_MSG_TX_REQ, 0, 0, request.size());
            std::memcpy(get_param(message), request.data(), request.size());
            std::memcpy(get_param(message) + request.size() - 1 - sizeof number, &number,
                        sizeof number);
            calls.send(sccp_id, &message->hdr);
        }
        return 0;
    }};
    return figure_from(mtp);
}

void run_pipeline() {
    heading("An application, sccp and an MTP task, with a translation: System V / ours");
    for_each_placement([](const std::string& placement, bool is_default) {
        const auto times =
            medians({[=] { return through_sccp(Library::system_v, is_default ? 150'000 : 30'000); },
                     [=] { return through_sccp(Library::ours, is_default ? 2'000'000 : 200'000); }},
                    is_default ? 5 : 3);
        compare(placement, times[0], times[1], "ns", Goal::at_least, is_default ? 10 : 1);
    });
}

std::vector<std::string> tasks_of(const Environment& environment) {
    const std::string parent = std::to_string(environment.gctload->id());
    std::vector<std::string> ids{parent};
    const std::string lead = " as process ";
    const std::string& output = environment.gctload->output;
    for (std::size_t at = output.find(lead); at != std::string::npos;
         at = output.find(lead, at + 1))
        ids.push_back(std::to_string(std::stoi(output.substr(at + lead.size()))));
    return ids;
}

double processor_time(const std::vector<std::string>& ids) {
    double sum = 0;
    for (const std::string& id : ids) {
        clockid_t clock{};
        timespec time{};
        require(clock_getcpuclockid(std::stoi(id), &clock) == 0 && clock_gettime(clock, &time) == 0,
                "each task has a clock");
        sum += 1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
    }
    return sum;
}

void run_operations() {
    heading("A system with gctload, tim, tick, s7_log and sccp, and a pool of 200");
    Environment environment;
    environment.scratch.write("config.txt", rule_file(256));
    environment.scratch.write("large.txt", rule_file(1'000'000));
    environment.start(locals({0, sccp_id, mtp_id, user_id, requester_id, 0xcf, 0xef}) +
                          "FORK_PROCESS tim\nFORK_PROCESS tick\nFORK_PROCESS s7_log "
                          "-q\nFORK_PROCESS sccp\nRESTART s7_mgt\n",
                      {"-d"});
    require(environment.run({"s7_mgt"}).status == 0, "sccp is configured");
    const std::vector<std::string> tasks = tasks_of(environment);
    const double before = processor_time(tasks);
    std::this_thread::sleep_for(std::chrono::seconds{5});
    compare("idle: percent of a core / the limit", (processor_time(tasks) - before) / 5e7, 0.5, "%",
            Goal::at_most, 1);

    auto start = Clock::now();
    kill(std::stoi(tasks.back()), SIGKILL);
    environment.gctload->await("died of signal");
    const gct::Mailbox mtp{sccp::ModuleId{mtp_id}};
    do
        post(user_id, sccp_id, SCP_MSG_TX_REQ,
             unitdata_request(on_gt("440002551"), on_ssn(8), "01"));
    while (!mtp.receive_until(Clock::now() + std::chrono::milliseconds{1}) &&
           Clock::now() - start < wait_limit);
    compare("from kill -9 of sccp to traffic / the limit", nanoseconds_since(start) / 1e6, 1000,
            "ms", Goal::at_most, 1);
    environment.gctload->await("Boot complete");

    ask(SCP_MSG_RESET);
    start = Clock::now();
    require(environment.run({"s7_mgt", "-klarge.txt"}).status == 0, "the large file loads");
    compare("s7_mgt with 1,000,000 rules / the limit", nanoseconds_since(start) / 1e9, 15, "s",
            Goal::at_most, 1);
}

const Section pipeline_section{"pipeline", run_pipeline};
const Section operations_section{"operations", run_operations};

} // namespace
} // namespace bench
