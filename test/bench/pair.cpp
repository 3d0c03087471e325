// The cost of mirroring to a backup, and the time that a takeover needs.
#include "test/bench/bare_module.hpp"
#include "test/support/three_hosts.hpp"

namespace bench {
namespace {

using namespace test;

/// A primary and its backup in this process. Only the primary's time counts.
class Mirrored {
public:
    /// `idle` is whether the primary finds its queue empty after each message.
    explicit Mirrored(bool idle) {
        for (int i = 0; i < 10; ++i) {
            for (BareModule* module : {&first_, &second_})
                module->give(TIM_MSG_TM_EXP, {});
            exchange();
        }
        require(first_.is_primary() != second_.is_primary(), "one of the two is the primary");
        primary().idle = idle;
    }

    BareModule& primary() { return first_.is_primary() ? first_ : second_; }
    void exchange() {
        while (first_.pass_to(second_) | second_.pass_to(first_)) {
        }
    }

private:
    BareModule first_{2048, true};
    BareModule second_{2048, true};
};

/// `between` is not timed.
double time_steps(BareModule& module, const auto& step, const auto& between) {
    constexpr std::size_t batch = 8;
    constexpr std::size_t steps = 200'000;
    double time = 0;
    module.count = 0;
    for (std::size_t done = 0; done < steps; done += batch, between()) {
        const auto start = Clock::now();
        for (std::size_t i = 0; i < batch; ++i)
            step();
        time += nanoseconds_since(start);
    }
    require(module.count >= steps, "each step gives its messages");
    return time / steps;
}

void measure_primary() {
    BareModule alone;
    Mirrored busy{false};
    Mirrored idle{true};
    Octets unitdata = octets(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), zeros(100)));
    const auto row = [&](const std::string& what, Mirrored& pair, bool mirrors,
                         const auto& make_step) {
        BareModule& primary = pair.primary();
        auto step_alone = make_step(alone);
        auto step_paired = make_step(primary);
        primary.give(TIM_MSG_TM_EXP, {});
        pair.exchange();
        const std::size_t before = primary.mirror_messages;
        const auto times = medians(
            {[&] { return time_steps(primary, std::ref(step_paired), [&] { pair.exchange(); }); },
             [&] { return time_steps(alone, std::ref(step_alone), [] {}); }});
        require((primary.mirror_messages - before > 1000) == mirrors,
                "only connections are mirrored");
        compare(what, times[0], times[1], "ns");
    };
    const auto cycles = [](BareModule& module) {
        return [cycle = Cycle{module}]() mutable { cycle.run(); };
    };
    row("unitdata", busy, false,
        [&](BareModule& module) { return [&] { module.give(SCP_MSG_TX_REQ, unitdata); }; });
    row("class 2 data", busy, false, [](BareModule& module) {
        Cycle cycle{module};
        return [reference = cycle.open(), cycle]() mutable { cycle.receive_data(reference); };
    });
    row("class 2 cycle, with a queue", busy, true, cycles);
    row("class 2 cycle, each change sent at once", idle, true, cycles);
}

double processor_time(const Host& host) {
    double sum = 0;
    for (const char* name : {"sccp", "m3ua", "rsi"}) {
        clockid_t clock{};
        timespec time{};
        require(clock_getcpuclockid(host.task(name), &clock) == 0 &&
                    clock_gettime(clock, &time) == 0,
                "each task runs");
        sum += 1e9 * static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_nsec);
    }
    return sum;
}

/// The processor time of sccp, m3ua and rsi at these hosts, for each operation. `work` does 1000
/// operations, and runs 40 times.
double cost_at(std::initializer_list<const Host*> hosts, const auto& work) {
    constexpr int rounds = 40;
    double time = 0;
    for (const Host* host : hosts)
        time -= processor_time(*host);
    for (int i = 0; i < rounds; ++i)
        work();
    for (const Host* host : hosts)
        time += processor_time(*host);
    return time / (rounds * 1000);
}

/// Class 2 data, class 3 data, and a connection opened and closed.
std::array<double, 3> costs_at_primary(bool with_backup) {
    auto hosts = ThreeHosts::standby({over_tcp});
    hosts.boot_pair();
    if (!with_backup) {
        hosts.b.stop();
        hosts.a.await(R"("partner":"offline")");
    }
    open_connections(0, 1000);
    open_connections(1000, 1000, 8);
    const auto cycle = [] {
        open_connections(2000, 1000);
        close_connections(2000, 1000);
    };
    return {cost_at({&hosts.a}, [] { use_connections(0, 1000); }),
            cost_at({&hosts.a}, [] { use_connections(1000, 1000); }), cost_at({&hosts.a}, cycle)};
}

void measure_hosts() {
    std::array<std::array<std::vector<double>, 3>, 2> samples;
    for (int round = 0; round < 6; ++round) {
        const auto costs = costs_at_primary(round % 2 == 0);
        for (std::size_t i = 0; i < costs.size(); ++i)
            samples[round % 2][i].push_back(costs[i]);
    }
    const auto median = [](std::vector<double> three) {
        return std::ranges::sort(three), three[1];
    };
    const std::array names{"class 2 data there and back", "class 3 data there and back",
                           "a connection opened and closed"};
    for (std::size_t i = 0; i < names.size(); ++i)
        compare(names[i], median(samples[0][i]), median(samples[1][i]), "ns");
}

void measure_handing_over() {
    ThreeHosts hosts{"scale_out", {"node_1", "node_2", "stp"}, {over_tcp}};
    hosts.a.boot();
    hosts.peer.await(R"("pc":100,"state":"allowed")");
    hosts.a.await(R"("pc":200,"state":"allowed")");
    open_connections(0, 1000);
    const auto work = [] {
        require(use_connections(0, 1000) == Answers{{'A', 1000}}, "one node answers");
    };
    const double direct = medians({[&] { return cost_at({&hosts.a}, work); }})[0];
    hosts.b.boot();
    hosts.b.await(R"("partner":"online")");
    hosts.peer.await(R"("id":2,"state":"active")");
    compare("half of it arriving at the other node / none", medians({[&] {
                return cost_at({&hosts.a, &hosts.b}, work);
            }})[0],
            direct, "ns");
}

/// From the death of the primary's host until each of 10,000 connections has carried data again.
double failover(bool silent) {
    auto hosts = ThreeHosts::standby(silent ? Edits{} : Edits{over_tcp});
    hosts.boot_pair();
    hosts.start_background_traffic();
    open_connections(0, 10'000);
    require(use_connections(0, 10'000) == Answers{{'A', 10'000}}, "the primary serves them");
    const auto start = Clock::now();
    if (silent) hosts.a.ip("link set down dev network");
    hosts.a.kill();
    hosts.b.await(R"("role":"primary")");
    require(use_connections(0, 10'000) == Answers{{'B', 10'000}}, "the backup serves them");
    return nanoseconds_since(start) / 1e6;
}

void run_pair() {
    heading("The primary's engine: with a backup / alone");
    measure_primary();
    if (!may_isolate()) return heading("  the rest is skipped: it needs root");
    const Isolation isolation;
    heading("From the loss of a host to data on all of 10,000 connections / the limit");
    const auto times = medians({[] { return failover(false); }, [] { return failover(true); }}, 3);
    compare("kill -9, on TCP", times[0], 2000, "ms", Goal::at_most, 1);
    compare("its wire cut as well, on SCTP", times[1], 2000, "ms", Goal::at_most, 1);

    setenv("GCT_SPIN_US", "0", 1); // or waiting would count as work
    heading("Processor time of the primary's sccp, m3ua and rsi: with a backup / alone");
    measure_hosts();
    heading("The same of two load-sharing nodes, for class 2 data there and back");
    measure_handing_over();
    unsetenv("GCT_SPIN_US");
}

const Section pair_section{"pair", run_pair};

} // namespace
} // namespace bench
