// Relaying between two SCCPlite clients: m3ua and sccp, with a translation, against osmo-stp.
#include "test/bench/bench.hpp"
#include "test/support/network.hpp"

#include <fmt/core.h>

namespace bench {
namespace {

using namespace test;

/// Up to 1024 messages are in flight, and each must arrive with its data.
double relay(std::size_t count) {
    constexpr std::size_t batch = 256;
    const Tcp from = Tcp::connect(5000);
    from.identify("a");
    const Tcp to = Tcp::connect(5000, "127.0.0.2");
    to.identify("b");
    const auto message = [](std::size_t number, const char* last) {
        return ipa(
            udt(0, on_gt(fmt::format("44{:06}", number), 6), on_gt("33123", 8), zeros(99) + last));
    };
    // Neither relay reports that it is ready, but each answers an IPA ping in order.
    for (const Tcp* end : {&from, &to}) {
        end->send(Hex{"0001fe00"});
        while (end->receive(4) != "0001fe01") {
        }
    }
    Hex text;
    for (std::size_t i = 0; i < batch; ++i)
        text += message(i, "01");
    const Octets messages = octets(text);

    Octets input(1 << 18);
    std::size_t filled = 0;
    const auto start = Clock::now();
    for (std::size_t sent = 0, received = 0; received < count;) {
        for (; sent < count && sent - received <= 3 * batch; sent += batch)
            from.send(sccp::Bytes{messages});
        const std::size_t size = to.receive_some(sccp::MutableBytes{input}.subspan(filled));
        require(size != 0, "the relay stays connected");
        sccp::Bytes rest{input.data(), filled + size};
        for (std::size_t length = 0;
             rest.size() >= 3 && (length = 3 + (rest[0] << 8U | rest[1])) <= rest.size();
             rest = rest.subspan(length)) {
            if (rest[2] != 0xfd) continue;
            require(rest[3] == 0x09 && rest[length - 1] == 1, "each message is relayed whole");
            ++received;
        }
        filled = std::copy(rest.begin(), rest.end(), input.begin()) - input.begin();
    }
    return nanoseconds_since(start) / static_cast<double>(count);
}

double through_osmo_stp() {
    const Isolation isolation;
    const Scratch scratch;
    const Process stp{{{build_folder() / "test/osmo-stp", "-c",
                        scratch.write("stp.cfg", osmo_stp_configuration(200))}}};
    return relay(64 * 1024);
}

double through_ours() {
    const Isolation isolation;
    const LinkedNode node{"SCCP_CONFIG 1 8 " + option_word(SCPF_XMPRIM) + R"(
        SCCP_RSP 100 0
        SCCP_RSP 200 0
        SCCP_GTT_PATTERN 1 0x10 0 0 0x001104 44+
        SCCP_GTT_ADDRESS 1 0x11 200 0 0x001104 -
        SCCP_GTT 1 K 1
        SNSLI:SNLINK=1,IPADDR=127.0.0.1,SNEND=S,SNTYPE=SCCPLITE,UNIT=a;
        SNSLI:SNLINK=2,IPADDR=127.0.0.2,SNEND=S,SNTYPE=SCCPLITE,UNIT=b;
        SNRAI:RAS=1,DPC=100;
        SNRAI:RAS=2,DPC=200;
        SNALI:SNAL=1,RAS=1,SNLINK=1;
        SNALI:SNAL=2,RAS=2,SNLINK=2;)"};
    return relay(1024 * 1024);
}

void run_relay() {
    heading("Relaying 100 octets between two SCCPlite clients");
    if (!may_isolate() || !std::filesystem::exists(build_folder() / "test/osmo-stp"))
        return heading("  skipped: it needs root and osmo-stp");
    const auto times = medians({through_osmo_stp, through_ours});
    compare("osmo-stp / m3ua and sccp", times[0], times[1], "ns", Goal::at_least, 5);
}

const Section relay_section{"relay", run_relay};

} // namespace
} // namespace bench
