// The transport between threads, on ordinary memory, where the thread sanitizer can see each
// access.
#include "gct/transport/transport.hpp"

#include <boost/test/unit_test.hpp>

#include <cstring>
#include <thread>

BOOST_AUTO_TEST_SUITE(queues)

using namespace gct;
using namespace std::chrono_literals;

constexpr unsigned first = 1;
constexpr unsigned second = 2;
constexpr std::uint32_t pool_size = 100;

Plan two_queues() {
    Plan plan;
    plan.pools = {{{pool_size, 50, 10}, {pool_size, 50, 10}}};
    plan.queue_count = 2;
    plan.send_to[first] = plan.receive_from[first] = RingId{2};
    plan.send_to[second] = plan.receive_from[second] = RingId{3};
    return plan;
}

struct Memory {
    struct alignas(cache_line_pair) Block {
        std::array<std::byte, cache_line_pair> octets;
    };

    Memory() { member(0).start(); }
    Transport member(unsigned id) { return {blocks.front().octets.data(), plan, MemberId(id)}; }
    RingControl& control(std::size_t ring) {
        return reinterpret_cast<RingControl*>(
            &blocks[sizeof(SegmentHeader) / cache_line_pair])[ring];
    }

    Plan plan = two_queues();
    std::vector<Block> blocks = std::vector<Block>(segment_size(plan) / cache_line_pair + 1);
};

void send_number(Transport& transport, unsigned module, u32 number, u16 sender = 0) {
    MSG* message = nullptr;
    while ((message = transport.allocate(number % 7 == 0 ? 1000 : 4).message) == nullptr)
        std::this_thread::yield();
    message->hdr.id = sender;
    message->param[0] = number;
    transport.send(module, &message->hdr);
}

u32 receive_number(Transport& transport, unsigned module, std::chrono::nanoseconds spin = {}) {
    MSG* message = transport.receive(module, 60s, spin).message;
    if (message == nullptr) throw std::runtime_error("no message came");
    const u32 number = message->param[0];
    transport.release(&message->hdr);
    return number;
}

BOOST_FIXTURE_TEST_CASE(many_senders_reach_many_receivers_once_and_in_order, Memory) {
    constexpr u16 senders = 4;
    constexpr u32 each = 30'000;
    std::vector<std::atomic<int>> seen(senders * each);
    std::atomic<int> disorder = 0;
    std::atomic<u32> unclaimed = senders * each;
    {
        std::vector<std::jthread> threads;
        for (u16 sender = 0; sender < senders; ++sender)
            threads.emplace_back([&, sender] {
                Transport transport = member(1 + sender % 2);
                for (u32 number = 0; number < each; ++number)
                    send_number(transport, first, number, sender);
            });
        for (unsigned receiver = 0; receiver < 3; ++receiver)
            threads.emplace_back([&, receiver] {
                Transport transport = member(1 + receiver);
                std::array<long, senders> last{-1, -1, -1, -1};
                while (static_cast<int>(unclaimed--) > 0) {
                    MSG* message = transport.receive(first, 60s, 5us).message;
                    if (message == nullptr) return;
                    const long number = message->param[0];
                    disorder +=
                        static_cast<int>(std::exchange(last[message->hdr.id], number) >= number);
                    ++seen[message->hdr.id * each + number];
                    transport.release(&message->hdr);
                }
            });
    }
    BOOST_TEST(disorder == 0);
    BOOST_TEST(std::count(seen.begin(), seen.end(), 1) == senders * each);
    BOOST_TEST(member(0).pool(0).allocated() + member(0).pool(1).allocated() == 0);
}

BOOST_FIXTURE_TEST_CASE(a_sleeping_receiver_misses_no_wake_up, Memory) {
    constexpr u32 rounds = 20'000;
    const std::jthread echo{[&] {
        Transport transport = member(1);
        for (u32 i = 0; i < rounds; ++i)
            send_number(transport, second, receive_number(transport, first));
    }};
    Transport transport = member(2);
    u32 echoed = 0;
    for (u32 i = 0; i < rounds; ++i) {
        send_number(transport, first, i);
        echoed += static_cast<u32>(receive_number(transport, second) == i);
    }
    BOOST_TEST(echoed == rounds);
}

BOOST_FIXTURE_TEST_CASE(a_buffer_that_two_threads_release_is_released_exactly_once, Memory) {
    Transport transport = member(1);
    for (int round = 0; round < 200; ++round) {
        std::vector<HDR*> held;
        while (MSG* message = transport.allocate(0).message)
            held.push_back(&message->hdr);
        BOOST_TEST_REQUIRE(held.size() == pool_size);
        std::atomic<unsigned> released = 0;
        const auto release_all = [&] {
            for (HDR* header : held)
                released += static_cast<unsigned>(transport.release(header) == Fault::none);
        };
        std::jthread other_thread{release_all};
        release_all();
        other_thread.join();
        BOOST_TEST_REQUIRE(released == pool_size);
    }
}

BOOST_FIXTURE_TEST_CASE(stale_head_and_tail_hints_lose_and_repeat_no_message, Memory) {
    Transport transport = member(1);
    u32 sent = 0;
    u32 expected = 0;
    for (const u32 stale : {0U, 1U, 1023U, 1024U, 5000U}) {
        for (int i = 0; i < 6000; ++i, ++expected) {
            send_number(transport, first, sent++);
            receive_number(transport, first);
        }
        for (int i = 0; i < 5; ++i)
            send_number(transport, first, sent++);
        for (const std::size_t ring : {0, 2})
            control(ring).head = control(ring).tail = stale;
        BOOST_TEST(transport.source(first)->size() == 5);
        send_number(transport, first, sent++);
        for (int i = 0; i < 6; ++i)
            BOOST_TEST(receive_number(transport, first) == expected++);
        BOOST_TEST(transport.grab(first).message == nullptr);
        BOOST_TEST(transport.pool(0).allocated() == 0);
    }
}

BOOST_FIXTURE_TEST_CASE(reclaiming_frees_a_dead_members_held_buffers_but_not_its_sent_messages,
                        Memory) {
    Transport dead = member(1);
    Transport living = member(2);
    MSG* kept = living.allocate(0).message;
    dead.allocate(0);
    dead.allocate(4200);
    send_number(dead, first, 41);
    send_number(living, second, 42);
    dead.grab(second);
    BOOST_TEST(member(0).reclaim(MemberId{1}) == 3);
    BOOST_TEST(receive_number(living, first) == 41);
    BOOST_TEST((living.release(&kept->hdr) == Fault::none));
    BOOST_TEST(living.pool(0).allocated() + living.pool(1).allocated() == 0);
}

BOOST_FIXTURE_TEST_CASE(a_length_corrupted_after_sending_never_reaches_the_receiver, Memory) {
    Transport transport = member(1);
    MSG* message = transport.allocate(4).message;
    transport.send(first, &message->hdr);
    message->len = 321;
    send_number(transport, first, 5);
    BOOST_TEST(receive_number(transport, first) == 5);
    BOOST_TEST(transport.pool(0).allocated() == 0);
}

BOOST_FIXTURE_TEST_CASE(stopping_wakes_every_receiver, Memory) {
    std::atomic<int> stopped = 0;
    {
        const auto wait = [&] {
            stopped += static_cast<int>(member(1).receive(first, 60s, {}).fault == Fault::stopped);
        };
        const std::jthread one{wait};
        const std::jthread two{wait};
        while ((control(2).futex_word & 1U) == 0)
            std::this_thread::yield();
        member(0).stop();
    }
    BOOST_TEST(stopped == 2);
}

BOOST_AUTO_TEST_CASE(a_plan_that_points_outside_the_segment_is_refused) {
    Plan plan = two_queues();
    BOOST_TEST(is_valid(plan));
    plan.send_to[9] = RingId{4};
    BOOST_TEST(!is_valid(plan));
    plan.send_to[9] = RingId{1}; // a pool
    BOOST_TEST(!is_valid(plan));
    plan = two_queues();
    plan.pools[1].size = 65001;
    BOOST_TEST(!is_valid(plan));
}

BOOST_AUTO_TEST_SUITE_END()
