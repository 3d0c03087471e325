// Mixed traffic through a real sccp, while rules change, a link flaps and applications are killed.
// SOAK_MESSAGES says how much.
#include "gct_ext.h"
#include "test/support/environment.hpp"
#include "test/support/shared.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <atomic>
#include <csignal>
#include <cstring>
#include <sched.h>

BOOST_AUTO_TEST_SUITE(soak)

using namespace test;

using Count = std::atomic<std::uint64_t>;

/// Shared by all the processes. Connections are counted apart from the rest.
struct Tally {
    Count sent, to_user, to_network, returned, connections;
};

void send(unsigned type, const Octets& parameters, unsigned id = 0) {
    MSG* message = nullptr;
    while ((message = getm(type, id, 0, parameters.size())) == nullptr)
        sched_yield();
    std::memcpy(get_param(message), parameters.data(), parameters.size());
    message->hdr.src = user_id;
    GCT_send(sccp_id, &message->hdr);
}

struct Kind {
    unsigned type;
    Octets first;
    Octets second{};
};

/// Incoming traffic is from point code 300, so that no return is lost while 200 flaps.
std::vector<Kind> kinds() {
    const auto request = [](const std::string& digits, const Hex& data, const Hex& more) {
        return Kind{SCP_MSG_TX_REQ, octets(unitdata_request(on_gt(digits), on_ssn(8), data, more))};
    };
    const auto msu = [](const Hex& message) { return octets(label(own_pc, other_pc) + message); };
    const Hex far = on_ssn(other_pc, 6);
    return {request("441234", zeros(100), ""),
            request("449876", zeros(30), "020107"),
            request("331234", zeros(8), return_option),
            request("441", zeros(600), "020101"),
            {API_MSG_RX_IND, msu(udt(0, on_ssn(8), far, zeros(100)))},
            {API_MSG_RX_IND, msu(udt(0x81, on_gt("4455"), far, zeros(60)))},
            {API_MSG_RX_IND, msu(xudt(0, 9, on_gt("1555"), far, zeros(20)))},
            {API_MSG_RX_IND, msu(udt(0, on_ssn(77), far, "01"))},
            {API_MSG_RX_IND, msu("0900ff")},
            {API_MSG_RX_IND, msu(xudt(1, 9, on_ssn(8), far, zeros(200), segment(0x81, 0))),
             msu(xudt(1, 9, on_ssn(8), far, zeros(150), segment(0, 0)))}};
}

int run_sender(Tally& tally) {
    std::vector<Kind> all = kinds();
    const Octets request = octets(label(own_pc, other_pc) + cr(5, 2, on_ssn(8)));
    for (std::uint64_t number = tally.sent;; ++number) {
        while (number % 16 == 0 &&
               GCTX_partition_allocated(0) + 4 * GCTX_partition_allocated(1) > 1000)
            sched_yield();
        Kind& kind = all[number % all.size()];
        if (!kind.second.empty())
            for (Octets* part : {&kind.first, &kind.second})
                std::memcpy(&(*part)[part->size() - 4], &number, 3); // the segmentation reference
        send(kind.type, kind.first);
        ++tally.sent;
        if (!kind.second.empty()) send(kind.type, kind.second);
        if (number % 100 == 0) send(API_MSG_RX_IND, request);
    }
}

int run_user(Tally& tally) {
    const Octets accept = octets("0600");
    while (auto* message = reinterpret_cast<MSG*>(GCT_receive(user_id))) {
        const unsigned primitive = get_param(message)[0];
        if (primitive == SCPPT_N_UNITDATA_IND) ++tally.to_user;
        if (primitive == SCPPT_N_NOTICE_IND) ++tally.returned;
        if (primitive == SCPPT_N_CONNECT_IND) send(SCP_MSG_TX_REQ, accept, message->hdr.id);
        relm(&message->hdr);
    }
    return 0;
}

int run_network(Tally& tally) {
    Octets release = octets(label(own_pc, other_pc) + rlsd(0, 5, 0));
    while (auto* message = reinterpret_cast<MSG*>(GCT_receive(mtp_id))) {
        const u8* sccp = get_param(message) + 5;
        const u8* last_parameter = get_param(message) + message->len - 7;
        const bool later_segment =
            sccp[0] == 0x11 && last_parameter[0] == 0x10 && (last_parameter[2] & 0x80) == 0;
        if ((sccp[0] == 0x09 || sccp[0] == 0x11) && !later_segment) ++tally.to_network;
        if (sccp[0] == 0x0a) ++tally.returned;
        if (sccp[0] == 0x05) ++tally.connections;
        if (sccp[0] == 0x02) {
            std::memcpy(&release[6], &sccp[4], 3);
            send(API_MSG_RX_IND, release);
        }
        relm(&message->hdr);
    }
    return 0;
}

std::uint64_t field_sum(const Hex& area, std::initializer_list<std::size_t> offsets) {
    std::uint64_t sum = 0;
    for (const std::size_t offset : offsets)
        sum += std::stoul(area.substr(2 * offset, 8), nullptr, 16);
    return sum;
}

std::uint64_t counted_failures() {
    return field_sum(ask(SCP_MSG_R_STATS, zeros(SCPML_R_STATS)).parameters,
                     {SCPMO_R_STATS_rtf_ttype, SCPMO_R_STATS_rtf_tval, SCPMO_R_STATS_rtf_net_fail,
                      SCPMO_R_STATS_rtf_net_cong, SCPMO_R_STATS_rtf_ss_fail,
                      SCPMO_R_STATS_rtf_ss_cong, SCPMO_R_STATS_rtf_uu, SCPMO_R_STATS_rtf_no_reass,
                      SCPMO_R_STATS_stx_err});
}

long own_kilobytes(const Process& process) {
    const std::string status = read_text("/proc/" + std::to_string(process.id()) + "/status");
    return std::stol(status.substr(status.find("RssAnon:") + 8));
}

BOOST_FIXTURE_TEST_CASE(every_message_is_delivered_or_counted_and_nothing_leaks, Environment) {
    const char* asked = std::getenv("SOAK_MESSAGES");
    const std::uint64_t total = asked != nullptr ? std::stoull(asked) : 400'000;
    const std::uint64_t rounds = std::max<std::uint64_t>(total / 200'000, 20);
    start(locals({sccp_id, mtp_id, user_id, requester_id, 0xcf, 0xef}) +
          "NUM_MSGS 5000\nNUM_LMSGS 1000\nFORK_PROCESS s7_log -q -o0\n");
    scratch.write("config.txt", "SCCP_CONFIG 100 8 " +
                                    option_word(SCPF_TCONN_INC, SCPXF_SEGMENTATION) +
                                    R"( 1
        SCCP_SELECTIVE_TRACE 00000000000000000000
        SCCP_TIMER tiar 300
        SCCP_TIMER tias 200
        SCCP_LSS 8 0x1d 0
        SCCP_RSP 200 0
        SCCP_RSP 300 0
        SCCP_GTT_ADDRESS 1 0x11 200 0 0x001104 -
        SCCP_GTT_ADDRESS 2 0x43 100 8
        SCCP_GTT_PATTERN 1 0x10 0 0 0x001104 44+
        SCCP_GTT_PATTERN 2 0x10 0 0 0x001104 1+
        SCCP_GTT 1 K 1
        SCCP_GTT 2 K 2)");
    Process sccp{command({"sccp"})};
    BOOST_TEST_REQUIRE(run({"s7_mgt"}).status == 0);

    const Shared<Tally> shared;
    Tally& tally = *shared;
    const Process network{[&] { return run_network(tally); }};
    const std::array<std::function<int()>, 2> roles{[&] { return run_sender(tally); },
                                                    [&] { return run_user(tally); }};
    std::array<std::optional<Process>, 2> applications;
    applications[1].emplace(roles[1]);
    long early_memory = 0;
    std::uint64_t kills = 0;
    for (std::uint64_t round = 0; round < rounds; ++round, ++kills) {
        applications[round % 2].emplace(roles[round % 2]);
        ask(round % 3 == 0 ? SCP_MSG_GTT_REM : SCP_MSG_GTT_ADD,
            rule(on_gt("33e"), via(other_pc, "34e"), "0e2"));
        ask(round % 5 == 4 ? MTP_MSG_PAUSE : MTP_MSG_RESUME, be(peer_pc, 4));
        post(0, sccp_id, TIM_MSG_TM_EXP);
        await_state("more traffic", [&] { return tally.sent >= total * (round + 1) / rounds; });
        if (round == rounds / 4) early_memory = own_kilobytes(sccp);
    }
    applications[0].reset();
    await_full_pools();
    for (int tick = 0; tick < 3000; ++tick)
        ask(TIM_MSG_TM_EXP);
    await_full_pools();

    // A process that is killed may have one message that it has not counted yet.
    const std::uint64_t failures = counted_failures();
    const auto unexplained =
        static_cast<std::int64_t>(tally.sent - tally.to_user - tally.to_network - failures);
    BOOST_TEST_MESSAGE(
        tally.sent << " sent: " << tally.to_user << " to the user, " << tally.to_network
                   << " to the network, " << failures << " counted as failures, of which "
                   << tally.returned << " were returned; " << unexplained << " unexplained after "
                   << kills << " kills; " << tally.connections << " connections; memory "
                   << early_memory << " kB, then " << own_kilobytes(sccp) << " kB");
    BOOST_TEST(std::abs(unexplained) <= static_cast<std::int64_t>(kills) / 2 + 1);
    BOOST_TEST((tally.to_user > total / 5 && tally.to_network > total / 5 && tally.returned > 0U &&
                tally.connections > 0U));
    BOOST_TEST(ask(SCPX_MSG_R_CONN, zeros(4)).parameters.substr(8, 24) == zeros(12));
    BOOST_TEST(ask(SCPX_MSG_R_LOSSES, zeros(16)).parameters.substr(0, 16) == zeros(8));
    BOOST_TEST(own_kilobytes(sccp) - early_memory < 1024);
    sccp.signal(SIGTERM);
    BOOST_TEST(sccp.wait() == 128 + SIGTERM, sccp.output);
}

BOOST_AUTO_TEST_SUITE_END()
