// The commands ping, send, decode and capture, which make or show SCCP messages.
#include "scp/engine/core/events.hpp"
#include "scp/wire/codec.hpp"
#include "scp/wire/label.hpp"
#include "scp/wire/scmg.hpp"
#include "tools/lib/config/syntax/named_address.hpp"
#include "tools/lib/decode/decoder.hpp"
#include "tools/lib/decode/pcap.hpp"
#include "tools/lib/decode/variant_name.hpp"
#include "tools/sccpctl/invocation.hpp"
#include "tools/sccpctl/readings.hpp"

#include <cstring>
#include <fstream>
#include <thread>

namespace tools::ctl {
namespace {

using config::Octets;
using config::RoutingChoices;
using std::chrono::milliseconds;

/// Starts or renews a capture, or ends it if `time` is 0. Returns the number of MSUs copied so far.
std::uint16_t capture_session(RemoteModule& module, milliseconds time, bool management_only) {
    const auto ticks = static_cast<std::uint16_t>(time.count() / 100);
    return dsi::capture_count.as<std::uint16_t>(module.ask(
        {0, SCPX_MSG_CAPTURE, ticks, Octets(dsi::capture_count.size)}, management_only ? 1 : 0));
}

bool is_ssa_for(sccp::Bytes msu, const wire::Scmg& test, wire::Variant variant) {
    wire::Message message;
    if (msu.size() < wire::label_size(variant) ||
        wire::decode(msu.subspan(wire::label_size(variant)), variant, message) !=
            wire::SyntaxError::none)
        return false;
    const auto answer = wire::decode_scmg(message.data, variant);
    return answer && answer->type == wire::ScmgType::ssa && answer->pc == test.pc &&
           answer->ssn == test.ssn;
}

double milliseconds_since(Clock::time_point start) {
    return std::chrono::duration<double, std::milli>(Clock::now() - start).count();
}

} // namespace

Exit ping(Invocation& call) {
    std::uint32_t count = 1;
    std::uint32_t wait = 2000;
    call.line.number("--count", count, 1, 100'000, "How many tests (1)");
    call.line.number("--wait", wait, 1, 600'000, "Milliseconds to wait for each answer (2000)");
    config::Arguments arguments = call.parse();
    RemoteModule& module = call.module();
    const auto profile = config::read_profile(module);
    const auto pc = read_point_code(arguments, "pc", profile.variants);
    const auto ssn = arguments.read_number("ssn", UINT8_MAX);
    arguments.finish();
    if (!pc || !ssn) throw InputError("pc= and ssn= are needed");

    const wire::Scmg test{wire::ScmgType::sst, sccp::Ssn(*ssn), *pc};
    const wire::Variant variant = profile.variants.of(network_of(*pc));
    const auto management_at = [&](sccp::PointCode address_pc) {
        return sccp::Address{
            sccp::RouteOn::ssn, profile.variant.ansi, sccp::Ssn::management, address_pc, {}};
    };
    const Explanation route = ask_explanation(module, profile.variant, [&](auto& list) {
        list.address(SCPPN_CALLED_ADDR, management_at(*pc));
        list.long_number(SCPXPN_POINT, sccp::raw(*pc));
    });
    if (route.fails())
        throw config::Refused(*pc == profile.own_pc ? "that is the local point code"
                                                    : route.outcome());
    wire::ScmgBuffer buffer;
    const config::Request request{
        0, SCP_MSG_TX_REQ, 0, dsi::make_parameters(profile.variant, [&](auto& list) {
            list.bare(SCPPT_N_UNITDATA_REQ);
            list.address(SCPPN_CALLED_ADDR, management_at(*pc));
            list.long_number(SCPXPN_POINT, sccp::raw(*pc));
            list.address(SCPPN_CALLING_ADDR, management_at(profile.own_pc));
            list.octets(SCPPN_USER_DATA, wire::encode_scmg(test, variant, buffer));
        })};

    std::vector<Record> rows;
    bool all = true;
    while (rows.size() < count) {
        capture_session(module, milliseconds{wait + 1000}, true);
        const auto start = Clock::now();
        module.ask(request);
        std::optional<double> time;
        while (const gct::Message copy =
                   time ? gct::Message{} : module.next_copy(start + milliseconds{wait}))
            if (is_ssa_for(copy.parameters(), test, variant)) time = milliseconds_since(start);
        all = all && time;
        rows.push_back({{"pc", *pc},
                        {"ssn", *ssn},
                        {"answer", time ? "allowed" : "none"},
                        {"milliseconds", time}});
    }
    capture_session(module, {}, true);
    return call.print(Report{}.list("tests", rows), all);
}

Exit send(Invocation& call) {
    std::uint32_t count = 1;
    std::uint32_t rate = 0;
    bool wants_return = false;
    call.line.number("--count", count, 1, UINT32_MAX, "How many messages (1)");
    call.line.number("--rate", rate, 1, UINT32_MAX,
                     "How many a second (as fast as SCCP takes them)");
    call.line.flag("--return", wants_return,
                   "Ask for return on error; notices go to the calling subsystem");
    config::Arguments arguments = call.parse();
    RemoteModule& module = call.module();
    const Variants variants = config::read_profile(module).variants;
    const wire::Variant variant = variants.first;
    const config::Party called = read_party(arguments, "", variants);
    const Octets calling = read_party(arguments, "from_", variant).coded;
    const RoutingChoices choices{arguments};
    const auto hex = arguments.read_text("data");
    const Octets data =
        hex ? parse_octets(*hex, "data")
            : Octets(arguments.read_number("size", sccp::max_user_data).value_or(16));
    arguments.finish();
    if (data.empty() || data.size() > sccp::max_user_data)
        throw InputError("the data must be 1 to 4096 octets");
    const config::Request request{0, SCP_MSG_TX_REQ, 0,
                                  dsi::make_parameters(variant, [&](auto& list) {
                                      list.bare(SCPPT_N_UNITDATA_REQ);
                                      if (wants_return)
                                          list.octet(SCPPN_RET_OPT, SCPRO_RETURN_ON_ERR);
                                      choices.write(list);
                                      called.write_as_called(list);
                                      list.octets(SCPPN_CALLING_ADDR, calling);
                                      list.octets(SCPPN_USER_DATA, data);
                                  })};

    // Waiting for a confirmation once in each window keeps this loop from exhausting the pool.
    constexpr std::uint32_t window = 16;
    using namespace dsi::past_failure;
    const std::uint32_t failed_before = latest.in(read_from(module, SCPX_MSG_R_FAILURE, 0));
    const auto start = Clock::now();
    std::uint32_t sent = 0;
    for (; sent < count && !interrupted(); ++sent) {
        if (rate != 0)
            std::this_thread::sleep_until(
                start + std::chrono::microseconds{std::uint64_t{sent} * 1'000'000 / rate});
        if (sent % window == 0)
            module.ask(request);
        else
            module.post(request);
    }
    const std::uint32_t failed =
        latest.in(read_from(module, SCPX_MSG_R_FAILURE, 0)) - failed_before;
    const double seconds = milliseconds_since(start) / 1000;
    const Octets last = read_from(module, SCPX_MSG_R_FAILURE, failed_before + failed);
    std::optional<std::string> last_cause;
    if (failed != 0) last_cause = failure_cause(reason.in(last), spc.in(last), ssn.in(last));
    const Record result{{"sent", sent},
                        {"per_second", sent / seconds},
                        {"failures_meanwhile", failed},
                        {"last_cause", last_cause}};
    return call.print(Report{}.record("", result), failed == 0);
}

Exit decode(Invocation& call) {
    const std::map<std::string, decltype(&decode_msu)> decoders{{"msu", decode_msu},
                                                                {"sccp", decode_sccp},
                                                                {"address", decode_address},
                                                                {"primitive", decode_primitive}};
    std::string kind = "msu";
    wire::Variant variant = wire::itu;
    call.line.text("--as", kind, "msu, sccp, address or primitive (msu)");
    call.line.each("--variant", variant_names, "The network (itu)",
                   [&](const std::string& value) { variant = parse_variant(value); });
    config::Arguments arguments = call.parse();
    if (!decoders.contains(kind)) throw InputError("--as must be msu, sccp, address or primitive");
    std::string hex;
    do {
        const std::string_view word = arguments.word("hexadecimal octets");
        hex += word.substr(upper(word).starts_with("0X") ? 2 : word.starts_with('p') ? 1 : 0);
    } while (!arguments.empty());
    arguments.finish();
    std::erase(hex, ':');
    const Decoded decoded = decoders.at(kind)(parse_octets(hex, "the input"), variant);
    const Record result{{"decoded", decoded.text}, {"valid", decoded.valid}};
    return call.print(Report{}.record("", result), decoded.valid);
}

Exit capture(Invocation& call) {
    std::uint32_t count = UINT32_MAX;
    std::uint32_t seconds = UINT32_MAX;
    call.line.number("--count", count, 1, UINT32_MAX, "Stop after this many MSUs");
    call.line.number("--seconds", seconds, 1, UINT32_MAX, "Stop after this long");
    const std::string path = call.parse_file_name();
    RemoteModule& module = call.module();
    constexpr milliseconds lease{3000};
    constexpr milliseconds renewal{200};
    const auto end = Clock::now() + std::chrono::seconds{seconds};
    std::uint16_t expected = capture_session(module, lease, false);
    std::ofstream file{path == "-" ? "/dev/stdout" : path, std::ios::binary};
    const auto flush = [&] {
        if (!file.flush())
            throw std::runtime_error("cannot write " + in_quotes(path) + ": " +
                                     std::strerror(errno));
    };
    file << pcap_header();
    flush();
    if (!interrupted()) std::fputs("capturing\n", stderr);

    std::uint64_t captured = 0;
    std::uint64_t missed = 0;
    for (bool last = false; !last && captured < count; flush()) {
        last = interrupted() || Clock::now() >= end;
        const std::uint16_t made = capture_session(module, last ? milliseconds{} : lease, false);
        const auto until = Clock::now() + (last ? milliseconds{} : renewal);
        while (const gct::Message copy = captured < count && (last || Clock::now() < until)
                                             ? module.next_copy(until)
                                             : gct::Message{}) {
            missed += static_cast<std::uint16_t>(
                copy->id - std::exchange(expected, static_cast<std::uint16_t>(copy->id + 1)));
            file << pcap_record(copy.parameters());
            ++captured;
        }
        if (last && captured < count) missed += static_cast<std::uint16_t>(made - expected);
    }
    capture_session(module, {}, false);
    if (path != "-") call.print(Report{}.record("", {{"captured", captured}, {"missed", missed}}));
    return Exit::yes;
}

} // namespace tools::ctl
