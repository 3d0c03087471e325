// What a partner sends. The input is records: kind, status, length and parameters. A piece of the
// mirror is given the session and number that the module expects, so that the module parses the
// piece.
#include "scp/redundancy/standby/records.hpp"
#include "test/fuzz/fuzz.hpp"
#include "test/support/test_module.hpp"
#include "tools/lib/net/rsi_settings.hpp"

namespace fuzz::pair {
namespace {

using namespace test;
namespace dsi = sccp::dsi;

enum Step : unsigned { mirror, take_over, ticks, from_network, from_user, first_plain };
constexpr std::array<unsigned, 7> plain_types{
    SCPX_MSG_BEACON, SCPX_MSG_HANDED_MSU, SCPX_MSG_HANDED_REQ,  SCPX_MSG_STANDING,
    SCP_MSG_SMB_IND, SCP_MSG_SMB_SSR,     SCP_MSG_SMB_HEARTBEAT};

dsi::Beacon last_beacon(const TestModule& module) {
    dsi::Beacon last;
    for (const Sent& message : module.sent)
        if (message.type == SCPX_MSG_BEACON)
            last = gct::unpack<dsi::Beacon>(octets(message.parameters)).value();
    return last;
}

/// Gives the mirror session that the backup asks for.
dsi::Progress become_backup(TestModule& module) {
    for (int i = 0; i < 6; ++i)
        module.post(TIM_MSG_TM_EXP, "");
    dsi::Beacon primary = last_beacon(module);
    primary.life ^= 1U;
    primary.phase = dsi::Phase::primary;
    module.post(SCPX_MSG_BEACON, to_hex(gct::pack(primary)));
    return last_beacon(module).progress;
}

void run(sccp::Bytes input) {
    tools::rsi::LinkSettings::read(input);
    if (input.empty()) return;
    Config config = with_connections(SCPF_SMB | SCPF_TFR, 4, 2, 2);
    config.fields.emplace_back(SCPMO_CONFIG_smb_id, "53703f");
    TestModule module;
    module.set(SCP_MSG_CONFIG, config.area());
    if (input[0] % 4 != 0)
        module.set(SCPX_MSG_OPTIONS, "b701" + be(input[0] % 4 == 1 ? 1 : 2) + "00");
    for (const Hex& area : {rsp(peer_pc), rss(peer_pc, 6)})
        module.set(SCP_MSG_CNF_SSR, area);
    module.add_user(8, user_id);
    dsi::Progress progress = become_backup(module);

    for (sccp::Bytes rest = input.subspan(1); rest.size() >= 3; module.sent.clear()) {
        const unsigned step = rest[0] % (first_plain + plain_types.size());
        const unsigned status = rest[1];
        const sccp::Bytes body = rest.subspan(3, std::min<std::size_t>(rest[2], rest.size() - 3));
        rest = rest.subspan(3 + body.size());
        if (step == mirror) {
            ++progress.sequence;
            module.post(SCPX_MSG_MIRROR, to_hex(gct::pack(progress)) + to_hex(body));
        } else if (step == take_over) {
            module.tick(10);
            module.post(SCPX_MSG_ROLE, zeros(SCPXML_ROLE), 1 + status % 2, 1);
        } else if (step == ticks) {
            module.tick(status);
        } else if (step == from_network) {
            module.receive(to_hex(body));
        } else if (step == from_user) {
            module.request(to_hex(body), status);
        } else {
            module.post(plain_types[step - first_plain], to_hex(body), 0, status);
        }
    }
}

std::vector<std::string> seeds() {
    const auto step = [](unsigned kind, const Hex& body = "", unsigned status = 0) {
        return be(kind) + be(status) + with_length(hex(body));
    };
    const auto record = [&](unsigned kind, const Hex& body) {
        return step(mirror, be(kind) + be(size_of(hex(body)), 2) + body);
    };
    const Hex sections =
        record(5, "00100000 03 0001 00000007 000000c8 0064 1d 08 02 00 00 01000100 024208 00") +
        record(5, "00100001 03 0002 00000008 000000c8 0000 00 00 00 00 00 00000002 00 00") +
        record(5, "00100002 03 0002 00000009 000000c8 0000 00 00 00 00 00 00000001 00 00") +
        record(6, zeros(8));
    const Hex use = step(take_over) + step(from_network, dt2(0x100000, 0, 1, "aa")) +
                    step(from_network, dt1(0x100001, "aa")) +
                    step(from_user, data_request("aa"), 100) + step(ticks, "", 200);
    return {raw_octets("02" + record(0, zeros(8)) + sections + use),
            raw_octets("02" + record(0, be(1, 8)) + record(1, "77410000" + rsp(peer_pc)) +
                       record(1, "77410000" + lss(8)) + record(1, "777b0000 b7010200") +
                       record(2, "0000000300000000" + rule(on_gt("1"), via(peer_pc, "2"))) +
                       record(4, "00 00000064 08 00") + sections + use),
            raw_octets("01" + step(first_plain + 3, "", 3) + step(first_plain + 3, "", 5) +
                       step(first_plain + 1, label(own_pc, peer_pc) + cr(7, 2, on_ssn(8)))),
            raw_octets("00" + step(first_plain + 6) + step(first_plain + 4, "0206c80000") +
                       step(first_plain + 5, "00020000000000c806") +
                       step(from_network, udt(0x80, on_ssn(9), on_ssn(6), "aa")))};
}

const Target target{"pair", run, seeds};

} // namespace
} // namespace fuzz::pair
