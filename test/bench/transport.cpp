// getm, GCT_send, GCT_receive and relm between two processes.
#include "test/bench/bench.hpp"
#include "test/bench/runtime.hpp"

#include <cstring>

#include <sched.h>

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

void run_transport() {
    heading("getm, send, receive and relm of 128 octets between two processes");
    const auto times = medians({[] { return stream_on(Library::system_v, 300'000); },
                                [] { return stream_on(Library::ours, 5'000'000); }});
    compare("System V / ours", times[0], times[1], "ns", Goal::at_least, 15);
}

const Section transport_section{"transport", run_transport};

} // namespace
} // namespace bench
