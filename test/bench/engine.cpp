// The module in one process, against libosmo-sigtran in the same process.
#include "test/bench/bare_module.hpp"
#include "test/osmocom/peer.h"
#include "test/support/process.hpp"

#include <fmt/core.h>

#include <malloc.h>
#include <random>

namespace bench {
namespace {

using namespace test;

constexpr std::size_t messages = 1'000'000;
constexpr std::size_t peer_messages = 200'000;
const std::string calling_digits = "447700900001";
const Hex payload = zeros(99) + "01";

/// Eight digits, different for each number below 100,000,000.
std::string prefix(std::size_t number) {
    return fmt::format("{:08}", (number * 48'271 + 12'345) % 100'000'000);
}

/// Prefix rules, and for each the first octets of a matching global title, in random order.
struct Translations {
    Translations(std::size_t count, bool outward) {
        const std::size_t before = heap_in_use();
        const Hex result = outward ? via(peer_pc, "") : "53" + le(own_pc, 2) + "08" + e164("");
        for (std::size_t i = 0; i < count; ++i)
            module.set(SCP_MSG_GTT_ADD,
                       rule(on_gt(prefix(i) + "e"),
                            result.substr(0, result.size() - 6) + e164(prefix(i) + "e"), "0e2"));
        octets_a_rule = static_cast<double>(heap_in_use() - before) / static_cast<double>(count);
        std::mt19937 random{1};
        keys.resize(messages);
        for (std::uint32_t& key : keys)
            std::memcpy(&key, octets(bcd(prefix(random() % count))).data(), sizeof key);
        const Hex called = on_gt(prefix(0) + "1234");
        const Hex whole =
            outward ? unitdata_request(called, on_gt(calling_digits, 8), payload)
                    : label(own_pc, peer_pc) + udt(0, called, on_gt(calling_digits, 6), payload);
        copies.fill(octets(whole));
        digits_at = whole.find(bcd(prefix(0) + "1234")) / 2;
        type = outward ? SCP_MSG_TX_REQ : API_MSG_RX_IND;
    }

    static std::size_t heap_in_use() {
        malloc_trim(0);
        const std::string status = read_text("/proc/self/status");
        return 1024 * std::stoul(status.substr(status.find("RssAnon:") + 8));
    }

    /// The digits are written some turns before they are read, as a sender's would be.
    void send(std::size_t turn) {
        std::memcpy(&copies[(turn + 4) % copies.size()][digits_at], &keys[turn], sizeof keys[turn]);
        module.give(type, copies[turn % copies.size()]);
    }

    double operator()() {
        module.checksum = 0;
        const std::size_t allocated = allocations();
        const auto start = Clock::now();
        for (std::size_t turn = 0; turn < messages; ++turn)
            send(turn);
        const double time = nanoseconds_since(start) / messages;
        require(module.checksum == messages, "every message comes out with its data");
        require(allocations() == allocated, "unitdata allocates nothing");
        return time;
    }

    BareModule module;
    std::vector<std::uint32_t> keys;
    std::array<Octets, 8> copies;
    std::size_t digits_at = 0;
    std::uint16_t type = 0;
    double octets_a_rule = 0;
};

struct PeerEvents {
    std::size_t count = 0;
    std::uint32_t connection = 0;
    std::array<std::uint8_t, 3> reference{};

    PeerEvents() {
        peer_listen(
            [](void* context, peer_event event, std::uint32_t id, const std::uint8_t* data,
               std::size_t /*size*/) {
                PeerEvents& events = *static_cast<PeerEvents*>(context);
                ++events.count;
                if (event == peer_connect) events.connection = id;
                if (event == peer_message && data[0] == 2)
                    std::memcpy(events.reference.data(), data + 4, 3);
            },
            this);
    }
};

template <typename Step>
double time_peer(std::size_t results_a_step, Step step) {
    PeerEvents events;
    const auto start = Clock::now();
    for (std::size_t i = 0; i < peer_messages; ++i)
        step(i, events);
    const double time = nanoseconds_since(start) / peer_messages;
    require(events.count == results_a_step * peer_messages, "the peer does all of its work");
    return time;
}

void run_unitdata() {
    heading(
        "Unitdata of 100 octets with two global titles, in one process: libosmo-sigtran / ours");
    std::vector<std::string> gts;
    std::vector<Octets> arriving;
    for (std::size_t i = 0; i < 256; ++i) {
        gts.push_back(prefix(i) + "1234");
        arriving.push_back(
            octets(udt(0, "5206" + e164(gts.back()), on_gt(calling_digits, 8), payload)));
    }
    const Octets data = octets(payload);
    const Trial peer_out = [&] {
        return time_peer(1, [&](std::size_t i, PeerEvents&) {
            peer_send_unitdata(gts[i % 256].c_str(), calling_digits.c_str(), data.data(),
                               data.size());
        });
    };
    const Trial peer_in = [&] {
        return time_peer(1, [&](std::size_t i, PeerEvents&) {
            peer_receive(arriving[i % 256].data(), arriving[i % 256].size());
        });
    };
    for (const bool outward : {true, false}) {
        Translations few{256, outward};
        Translations many{1'000'000, outward};
        const auto times = medians({outward ? peer_out : peer_in, std::ref(few), std::ref(many)});
        const std::string direction = outward ? "primitive to MSU" : "MSU to primitive";
        compare(direction + ", 256 rules", times[0], times[1], "ns", Goal::at_least, 6);
        compare(direction + ", 1,000,000 rules", times[0], times[2], "ns", Goal::at_least, 1);
        if (!outward)
            compare("memory for each of those rules / the limit", many.octets_a_rule, 200, "B",
                    Goal::at_most, 1);
    }
}

double time_cycles(BareModule& module, Cycle& cycle) {
    cycle.run(); // the first use of each kind of timer makes its list
    module.count = 0;
    const std::size_t allocated = allocations();
    const auto start = Clock::now();
    for (std::size_t i = 0; i < messages; ++i)
        cycle.run();
    const double time = nanoseconds_since(start) / messages;
    require(module.count == 6 * messages, "each cycle is whole");
    require(allocations() == allocated, "connections allocate nothing");
    return time;
}

void run_connections() {
    heading("A class 2 cycle: CR, CC, a DT1 in each direction, RLSD and RLC");
    const Octets request = octets(cr(5, 2, on_ssn(6), parameter(4, on_ssn(own_pc, 8))));
    const Octets reply = octets(payload);
    Octets data = octets(dt1(0, payload));
    Octets release = octets(rlsd(0, 5, 0));
    const Trial peer = [&] {
        return time_peer(6, [&](std::size_t, PeerEvents& events) {
            peer_receive(request.data(), request.size());
            peer_send_accept(events.connection, nullptr, 0);
            std::memcpy(&data[1], events.reference.data(), 3);
            peer_receive(data.data(), data.size());
            peer_send_data(events.connection, reply.data(), reply.size());
            std::memcpy(&release[1], events.reference.data(), 3);
            peer_receive(release.data(), release.size());
        });
    };
    BareModule empty{65535};
    BareModule full{65535};
    Cycle on_empty{empty};
    Cycle on_full{full};
    for (int i = 0; i < 60'000; ++i)
        on_full.open();
    const auto times = medians({peer, [&] { return time_cycles(empty, on_empty); },
                                [&] { return time_cycles(full, on_full); }});
    compare("libosmo-sigtran / ours, none open", times[0], times[1], "ns", Goal::at_least, 5);
    compare("libosmo-sigtran, none open / ours, 60,000 open", times[0], times[2], "ns",
            Goal::at_least, 5);
    compare("ours: 60,000 open / none", times[2], times[1], "ns", Goal::at_most, 1.5);
}

/// A node of some size, with random traffic over all its resources, rules and connections.
class LoadedNode {
public:
    explicit LoadedNode(unsigned scale) : cycle_(module_) {
        for (unsigned i = 0; i < 256 * scale; ++i) {
            const unsigned pc = 1000 + i / 2;
            module_.set(SCP_MSG_CNF_SSR, i % 2 == 0 ? rsp(pc) : rss(pc, 6));
            module_.set(SCP_MSG_GTT_ADD,
                        rule(on_gt(prefix(i) + "e"),
                             "53" + le(pc, 2) + "06" + e164(prefix(i) + "e"), "0e2"));
            requests_.push_back(
                octets(unitdata_request(on_gt(prefix(i) + "1234"), on_ssn(8), payload)));
        }
        for (unsigned i = 0; i < 2048 * scale; ++i)
            connections_.push_back(cycle_.open());
        for (std::uint32_t i = 0; i < 128 * scale; ++i)
            give_segment(first_, i);
        reassemblies_ = 128 * scale;
    }

    double operator()() {
        module_.count = 0;
        const std::size_t allocated = allocations();
        const auto start = Clock::now();
        for (std::size_t i = 0; i < messages / 4; ++i) {
            module_.give(SCP_MSG_TX_REQ, requests_[random_() % requests_.size()]);
            cycle_.receive_data(connections_[random_() % connections_.size()]);
            const auto reference = static_cast<std::uint32_t>(random_() % reassemblies_);
            give_segment(last_, reference);
            give_segment(first_, reference);
        }
        const double time = nanoseconds_since(start) / messages;
        require(module_.count == messages / 4 * 3, "all the traffic comes out");
        require(allocations() == allocated, "mixed traffic allocates nothing");
        return time;
    }

private:
    static Octets part(unsigned flags) {
        return octets(label(own_pc, peer_pc) +
                      xudt(1, 9, on_ssn(8), on_ssn(6), payload, segment(flags, 0)));
    }
    void give_segment(Octets& message, std::uint32_t reference) {
        std::memcpy(&message[message.size() - 4], &reference, 3);
        module_.give(API_MSG_RX_IND, message);
    }

    BareModule module_{65535};
    Cycle cycle_;
    std::vector<Octets> requests_;
    std::vector<std::uint32_t> connections_;
    std::size_t reassemblies_ = 0;
    Octets first_ = part(0x81);
    Octets last_ = part(0);
    std::minstd_rand random_;
};

void run_scale() {
    heading("Mixed traffic with 256 resources and rules, 128 reassemblies and 2,048 connections");
    LoadedNode baseline{1};
    LoadedNode large{10};
    const auto times = medians({std::ref(large), std::ref(baseline)});
    compare("ten times as many of each / that many", times[0], times[1], "ns", Goal::at_most, 1.5);
}

const Section unitdata_section{"unitdata", run_unitdata};
const Section connections_section{"connections", run_connections};
const Section scale_section{"scale", run_scale};

} // namespace
} // namespace bench
