// The first octet chooses the variant. Whatever decodes must encode to the same meaning.
#include "scp/wire/codec.hpp"
#include "scp/wire/text.hpp"
#include "test/fuzz/fuzz.hpp"
#include "test/support/messages.hpp"

#include <algorithm>
#include <utility>

namespace fuzz {
namespace {

void run_wire(sccp::Bytes input) {
    namespace wire = sccp::wire;
    if (input.empty()) return;
    const wire::Variant variant =
        std::array{wire::itu, wire::itu24, wire::ansi, wire::japan}[input[0] % 4];
    wire::Message message;
    if (wire::decode(input.subspan(1), variant, message) != wire::SyntaxError::none) return;
    const wire::Extent extent = wire::measure(message, variant);
    if (!extent.encodable) return; // another order of its parameters may be all that fits
    test::Octets encoded(extent.size);
    wire::encode(message, variant, encoded.data());
    if (!variant.ansi && message.hops > 15) message.hops = 15; // Q.714 2.3.1: the ITU maximum
    wire::Message again;
    require(wire::decode(encoded, variant, again) == wire::SyntaxError::none);
    require(wire::describe(again, variant) == wire::describe(message, variant) &&
            std::ranges::equal(again.data, message.data));
}

std::vector<std::string> wire_seeds() {
    using namespace test;
    std::vector<std::string> seeds;
    for (const Hex& message :
         {udt(0, on_ssn(1), on_ssn(1, 1), scmg(ssc, 6, 1) + "01"),
          xudts(1, 5, on_gt("123", 6), on_ssn(8), "aa", segment(0x81, 1) + "120101 fa0100"),
          cr(1, 3, on_ssn(8), "090105 04024206 0f01aa"), cc(1, 2), dt2(1, 1, 1, "aa"), it(1, 2),
          hex("13 00 0f 0700 0800 0900 0a00 024208 024206 0100aa 12010100")})
        seeds.push_back(raw_octets("00" + message));
    return seeds;
}

const Target wire_target{"wire", run_wire, wire_seeds};

} // namespace
} // namespace fuzz
