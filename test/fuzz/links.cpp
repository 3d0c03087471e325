// What a peer sends on a link. The first octet chooses the protocol and the role.
#include "test/fuzz/fuzz.hpp"
#include "tools/lib/sigtran/session.hpp"

namespace fuzz {
namespace {

using namespace tools::sigtran;

struct Node final : SessionOwner {
    Delivery deliver(LinkId /*link*/, const Msu& msu) override {
        last.assign(msu.data.begin(), msu.data.end());
        return Delivery::done;
    }
    void changed(LinkId /*link*/, LinkState /*state*/, const std::string& /*cause*/) override {}
    void reachable(LinkId /*link*/, PcRange /*pcs*/, bool /*available*/) override {}
    void congested(LinkId /*link*/, PcRange /*pcs*/, std::uint8_t /*level*/) override {}
    void user_unavailable(LinkId /*link*/, PcRange /*pcs*/, std::uint16_t /*user*/,
                          std::uint16_t /*cause*/) override {}
    Octets last;
};

void run_link(sccp::Bytes input) {
    if (input.empty()) return;
    unpack<LinkSettings>(input);
    const auto bit = [&](unsigned place) { return (input[0] >> place & 1U) != 0; };
    LinkProfile profile{{{}, 0, Protocol{bit(0)}, Transport::tcp, bit(1), bit(2), true, bit(3)},
                        {},
                        {RouteSettings{}}};
    if (bit(4)) profile.link.appearance = profile.routes[0].routing_context = 7;
    Node node;
    LinkReport report;
    const auto session = Session::start(profile, node, report);
    try {
        require(session->receive(input.subspan(1)) < input.size());
    } catch (const tools::LinkError&) {
        // A LinkError ends the connection, which is correct.
    }
    session->handle_t_ack();
    session->send({{3}, node.last}, 7);
    for (sccp::Bytes rest = session->output; !rest.empty();
         rest = rest.subspan(session->frame_size(rest))) {
        require(session->frame_size(rest) != 0 && session->frame_size(rest) <= rest.size());
        static_cast<void>(session->sls_of(rest.first(session->frame_size(rest))));
    }
}

const Target link_target{
    "link", run_link, [] {
        const test::Hex traffic =
            "0100010100000020 0210 0015 000000c8 00000064 03020000 0900030405000000 "
            "0100020400000018 0012 0008 030000c8 0205 0008 00000002";
        return std::vector{
            raw_octets(
                "12 0100030100000008 0100040100000018 000b 0008 00000001 0006 0008 00000007" +
                traffic),
            raw_octets("04 0100030400000008 0100040300000008 0100000100000010 000d 0008 00020002" +
                       traffic),
            raw_octets("03 0006fe 05 0003 01 6100 0001fe06 0002fd0900 0001fe00"),
            raw_octets("01 0003fe040101 0001fe06 0002fd0900")};
    }};

} // namespace
} // namespace fuzz
