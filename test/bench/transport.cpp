// getm, GCT_send, GCT_receive and relm between two processes.
#include "test/bench/bench.hpp"
#include "test/bench/runtime.hpp"

#include <boost/interprocess/ipc/message_queue.hpp>
#include <fmt/core.h>

#include <cstring>

namespace bench {
namespace {

using Payload = std::array<u32, 32>;

Payload payload_for(u32 number) {
    Payload payload;
    for (u32 i = 0; i < payload.size(); ++i)
        payload[i] = number + i;
    return payload;
}

/// The receiver's time for each message, from the first to the last.
template <typename Send, typename Receive>
double stream(u32 count, Send make_sender, Receive make_receiver) {
    test::Process receiver{[&] {
        auto receive = make_receiver();
        Clock::time_point start;
        for (u32 number = 0; number <= count; ++number) {
            require(receive() == payload_for(number), "every message arrives whole and in order");
            if (number == 0) start = Clock::now();
        }
        fmt::print("{}", nanoseconds_since(start) / count);
        return 0;
    }};
    const test::Process sender{[&] {
        auto send = make_sender();
        for (u32 number = 0; number <= count; ++number)
            send(payload_for(number));
        return 0;
    }};
    return figure_from(receiver);
}

double stream_on(Library library, u32 count) {
    const Runtime runtime{library, {1}};
    const auto sender = [&] {
        return [calls = runtime.calls()](const Payload& payload) {
            MSG* message = nullptr;
            while ((message = calls.get(0, 0, 0, sizeof payload)) == nullptr)
                sched_yield();
            std::memcpy(message->param, &payload, sizeof payload);
            calls.send(1, &message->hdr);
        };
    };
    const auto receiver = [&] {
        return [calls = runtime.calls()] {
            auto* message = reinterpret_cast<MSG*>(calls.receive(1));
            Payload payload;
            std::memcpy(&payload, message->param, sizeof payload);
            calls.release(&message->hdr);
            return payload;
        };
    };
    return stream(count, sender, receiver);
}

double stream_on_boost(u32 count) {
    namespace ipc = boost::interprocess;
    const std::string name = "sccp-bench-" + std::to_string(getpid());
    ipc::message_queue queue{ipc::create_only, name.c_str(), 1000, sizeof(Payload)};
    ipc::message_queue::remove(name.c_str());
    const auto receive = [&] {
        Payload payload;
        std::size_t size = 0;
        unsigned priority = 0;
        queue.receive(&payload, sizeof payload, size, priority);
        return payload;
    };
    return stream(
        count,
        [&] { return [&](const Payload& payload) { queue.send(&payload, sizeof payload, 0); }; },
        [&] { return receive; });
}

/// One sender, one receiver, no sleeping and no safety: what the processors allow.
double stream_on_bare_ring(u32 count) {
    constexpr u32 size = 1024;
    struct Ring {
        alignas(128) std::atomic<u32> written;
        alignas(128) std::atomic<u32> read;
        alignas(128) std::array<Payload, size> slots;
    };
    const test::Shared<Ring> ring;
    const auto sender = [&] {
        return [&, at = 0U, limit = 0U](const Payload& payload) mutable {
            while (at == limit)
                limit = ring->read.load(std::memory_order_acquire) + size;
            ring->slots[at % size] = payload;
            if (++at % 32 == 0 || at > count) ring->written.store(at, std::memory_order_release);
        };
    };
    const auto receiver = [&] {
        return [&, at = 0U, limit = 0U]() mutable {
            while (at == limit)
                limit = ring->written.load(std::memory_order_acquire);
            const Payload payload = ring->slots[at % size];
            if (++at % 32 == 0) ring->read.store(at, std::memory_order_release);
            return payload;
        };
    };
    return stream(count, sender, receiver);
}

void run_transport() {
    heading("getm, send, receive and relm of 128 octets between two processes");
    const auto times = medians({[] { return stream_on(Library::system_v, 300'000); },
                                [] { return stream_on(Library::ours, 5'000'000); },
                                [] { return stream_on_boost(1'000'000); },
                                [] { return stream_on_bare_ring(10'000'000); }});
    compare("System V / ours", times[0], times[1], "ns", Goal::at_least, 15);
    compare("boost message_queue / ours", times[2], times[1], "ns", Goal::at_least, 1);
    compare("a bare ring / ours", times[3], times[1], "ns");
    for_each_placement([](const std::string& placement, bool is_default) {
        if (is_default) return;
        const auto pair = medians({[] { return stream_on(Library::system_v, 100'000); },
                                   [] { return stream_on(Library::ours, 500'000); }},
                                  3);
        compare("System V / ours, " + placement, pair[0], pair[1], "ns", Goal::at_least, 1);
    });
}

/// One trial gives the median, and keeps the 99th percentile.
double round_trip_on(Library library, std::vector<double>& tails) {
    constexpr std::size_t count = 20'000;
    const Runtime runtime{library, {1, 2}};
    const test::Process echo{[&] {
        for (const Calls calls = runtime.calls();;)
            calls.send(2, calls.receive(1));
        return 0;
    }};
    test::Process client{[&] {
        const Calls calls = runtime.calls();
        std::vector<double> times(count);
        for (std::size_t i = 0; i < count; ++i) {
            const auto start = Clock::now();
            calls.send(1, &calls.get(0, static_cast<u16>(i), 0, sizeof(Payload))->hdr);
            HDR* answer = calls.receive(2);
            require(answer->id == static_cast<u16>(i), "the answer is to that message");
            calls.release(answer);
            times[i] = nanoseconds_since(start);
        }
        std::ranges::sort(times);
        fmt::print("{} {}", times[count / 2], times[count * 99 / 100]);
        return 0;
    }};
    const double median = figure_from(client);
    tails.push_back(std::stod(client.output.substr(client.output.find(' '))));
    return median;
}

void run_round_trip() {
    heading("A round trip between two processes, one after another: System V / ours");
    for_each_placement([](const std::string& placement, bool is_default) {
        std::array<std::vector<double>, 2> tails;
        const auto times = medians({[&] { return round_trip_on(Library::system_v, tails[0]); },
                                    [&] { return round_trip_on(Library::ours, tails[1]); }});
        compare("median, " + placement, times[0], times[1], "ns", Goal::at_least,
                is_default ? 5 : 1);
        for (std::vector<double>& sample : tails)
            std::ranges::sort(sample);
        compare("99th percentile, " + placement, tails[0][2], tails[1][2], "ns", Goal::at_least, 1);
    });
}

const Section transport_section{"transport", run_transport};
const Section round_trip_section{"round_trip", run_round_trip};

} // namespace
} // namespace bench
