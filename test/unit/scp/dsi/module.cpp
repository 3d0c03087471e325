// The module as a whole: configuration, statistics, traces and losses (DSI manual 7).
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <numeric>
#include <random>

BOOST_AUTO_TEST_SUITE(module)

using namespace test;

const Hex outward = unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa", "020100");
const Hex outward_msu = label(peer_pc, own_pc) + udt(1, on_ssn(6), on_ssn(own_pc, 8), "aa");
const Hex inward_msu = label(own_pc, peer_pc) + udt(0, on_ssn(8), on_ssn(peer_pc, 6), "aa");
const Hex inward = unitdata_indication(on_ssn(8), on_ssn(peer_pc, 6), "aa");

std::string trace(unsigned from, unsigned to, unsigned type, const Hex& data,
                  std::optional<unsigned> reason = {}, unsigned id = 0, unsigned status = 0) {
    const Hex head = be(from) + be(to) + be(id, 2) + be(type, 2) + be(status, 2) + zeros(8);
    return Sent{management_id, reason ? 0x0f16U : 3U, 0, reason.value_or(0),
                head + be(size_of(data), 2) + data}
        .line();
}

std::vector<unsigned> counters(const Hex& area) {
    std::vector<unsigned> values;
    for (std::size_t at = 8; at < area.size(); at += 8)
        values.push_back(std::stoul(area.substr(at, 8), nullptr, 16));
    return values;
}

BOOST_FIXTURE_TEST_CASE(nothing_is_served_before_config_or_after_reset, TestModule) {
    for (int round = 0; round < 2; ++round) {
        BOOST_TEST(status_of(SCP_MSG_CNF_SSR, lss(8)) == SCPE_BAD_MSG);
        BOOST_TEST(in_turn({request(outward), tick(), give(0x1234, "")}) == "");
        set(SCP_MSG_CONFIG, Config{}.area());
        set(SCP_MSG_CNF_SSR, rsp(peer_pc));
        BOOST_TEST(request(outward) == to_mtp(outward_msu));
        BOOST_TEST(status_of(SCP_MSG_CONFIG, Config{}.area()) == SCPE_BAD_MSG);
        BOOST_TEST(dequeue_sent().starts_with(software_event(SCPSWE_BAD_MSG, 0x7740)));
        set(SCP_MSG_RESET);
    }
}

BOOST_FIXTURE_TEST_CASE(a_bad_config_names_the_offset_of_its_error, TestModule) {
    for (const auto& [config, offset, status] :
         std::vector<std::tuple<Config, unsigned, unsigned>>{{{.fields = {{0, "02"}}}, 0, 6},
                                                             {{SCPF_24PC, SCPXF_16PC}, 42, 6},
                                                             {{.pc = 0x4000}, 8, 6},
                                                             {{.max_sif = 5}, 12, 6},
                                                             {{.max_sif = 4200}, 12, 6},
                                                             {{.fields = {{53, "0100"}}}, 53, 8},
                                                             {{.fields = {{59, "09"}}}, 59, 6}}) {
        const Sent answer = ask(SCP_MSG_CONFIG, with_field(config.area(), 56, "ffff"));
        BOOST_TEST(answer.status == status);
        BOOST_TEST(answer.parameters == with_field(config.area(), 56, be(offset, 2)));
    }
    BOOST_TEST(status_of(SCP_MSG_CONFIG, Config{}.area().substr(0, 34)) == SCPE_BAD_MSG_LEN);
    BOOST_TEST(status_of(SCP_MSG_CONFIG, with_field(Config{}.area(), 0, "00").substr(0, 36)) == 0);
}

BOOST_FIXTURE_TEST_CASE(the_module_gives_its_identity_even_before_config, TestModule) {
    BOOST_TEST(ask(GEN_MSG_MOD_IDENT, pattern(28)).parameters.substr(8) == "53434350" + zeros(20));
    BOOST_TEST(status_of(GEN_MSG_MOD_IDENT, zeros(27)) == SCPE_BAD_MSG_LEN);
}

BOOST_AUTO_TEST_CASE(an_unknown_message_is_reported_unless_it_is_an_event_or_a_confirmation) {
    TestModule node{{}};
    for (const unsigned type : {0x7fff, SCP_MSG_R_RAM, SCP_MSG_R_SSR}) {
        BOOST_TEST(node.status_of(type) == SCPE_BAD_MSG);
        BOOST_TEST(node.dequeue_sent() == software_event(SCPSWE_BAD_MSG, type));
    }
    BOOST_TEST(in_turn({node.give(SCP_MSG_ERROR_IND, ""), node.give(MGT_MSG_SEL_TRACE, ""),
                        node.give(0x3006, "")}) == "");
}

BOOST_AUTO_TEST_CASE(each_statistic_counts_its_own_events_until_reset) {
    TestModule node{{.max_sif = 100}};
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(own_pc, "1")));
    node.set(SCP_MSG_CNF_SSR, lss(7));
    node.set(SCP_MSG_CNF_SSR, rsp(other_pc));
    node.add_user(9, user_id);
    node.set(SCP_MSG_SCMG_REQ, "010700000003", 9);
    node.congest(other_pc, 3);
    const auto times = [&](int count, const Hex& called, std::size_t size = 1) {
        while (count-- > 0)
            node.request(unitdata_request(called, on_ssn(8), pattern(size)));
    };
    times(1, "0801");
    times(2, on_gt("2"));
    times(3, on_ssn(999, 6));
    times(4, on_ssn(other_pc, 6));
    times(5, on_ssn(7));
    times(6, on_ssn(9));
    times(7, on_ssn(77));
    times(8, on_ssn(peer_pc, 6), 100);
    times(9, on_ssn(peer_pc, 6), 300);
    times(10, on_gt("1"));
    node.request(outward);
    node.receive("77");
    for (const unsigned protocol_class : {0, 1, 1})
        node.receive(udt(protocol_class, on_ssn(8), on_ssn(6), "aa"));
    for (int i = 0; i < 2; ++i)
        node.receive(udts(1, on_ssn(8), on_ssn(6), "aa"));
    node.receive(xudt(0x81, 9, on_ssn(8), on_ssn(6), "aa", segment(0x81, 1)));
    node.tick(12);
    const std::vector<unsigned> expected{1, 2, 3, 4,  5,  6,  7,  8, 9, 10, 1, 0,
                                         0, 1, 2, 62, 24, 13, 55, 1, 1, 2,  1, 12};
    for (const unsigned reset : {0, 1})
        BOOST_TEST(counters(node.ask(SCP_MSG_R_STATS, zeros(100), 0, reset).parameters) == expected,
                   boost::test_tools::per_element());
    BOOST_TEST(node.ask(SCP_MSG_R_STATS, zeros(100)).parameters == zeros(100));
    BOOST_TEST(node.status_of(SCP_MSG_R_STATS, zeros(20)) == SCPE_BAD_MSG_LEN);
}

BOOST_AUTO_TEST_CASE(under_random_traffic_and_changing_rules_every_message_is_accounted_for) {
    std::minstd_rand random{5};
    TestModule node{{}};
    node.set(SCP_MSG_CNF_SSR, rsp(other_pc));
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("1e"), via(peer_pc, "e"), "0e2"));
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("2e"), on_ssn(own_pc, 8), "0e2"));
    const std::vector<Hex> called{on_gt("15"), on_gt("25"), on_gt("35"),
                                  on_ssn(8),   on_ssn(9),   on_ssn(other_pc, 6)};
    unsigned offered = 0;
    unsigned passed = 0;
    unsigned events = 0;
    for (int i = 0; i < 20'000; ++i) {
        const Hex& to = called[random() % called.size()];
        const unsigned action = random() % 20;
        if (action == 0)
            node.set(SCP_MSG_GTT_MOD,
                     rule(on_gt("1e"), via(peer_pc, std::to_string(i) + "e"), "0e2"));
        if (action == 1)
            node.status_of(random() % 2 == 0 ? SCP_MSG_GTT_ADD : SCP_MSG_GTT_REM,
                           rule(on_gt("3e"), via(other_pc, "e"), "0e2"));
        if (action == 2) random() % 2 == 0 ? node.pause(other_pc) : node.resume(other_pc);
        if (action <= 2) continue;
        ++offered;
        if (action % 2 == 0)
            node.post(SCP_MSG_TX_REQ, unitdata_request(to, on_ssn(8), "aa"));
        else
            node.post(API_MSG_RX_IND, label(own_pc, peer_pc) + udt(1, to, on_ssn(6), "aa"));
        BOOST_TEST_REQUIRE(node.sent.size() == 1);
        const bool failed = node.sent[0].to == maintenance_id;
        BOOST_TEST_REQUIRE((!failed || to != called[0]),
                           "a rule that is being changed drops nothing");
        ++(failed ? events : passed);
        node.sent.clear();
    }
    const std::vector<unsigned> counts = counters(node.ask(SCP_MSG_R_STATS, zeros(100)).parameters);
    BOOST_TEST(counts[15] == offered);
    BOOST_TEST(std::accumulate(counts.begin(), counts.begin() + 10, 0U) == events);
    BOOST_TEST((passed > 5000 && events > 2000));
}

BOOST_AUTO_TEST_CASE(each_trace_bit_copies_its_own_messages) {
    struct Row {
        Hex masks;
        unsigned type;
        Hex given;
        std::string before, plain, after;
    };
    const std::string bad_message = software_event(SCPSWE_BAD_MSG, 0x1234);
    for (const Row& row :
         std::vector<Row>{{"00000001 00000000 00000000", API_MSG_RX_IND, inward_msu, "",
                           to_user(inward), trace(sccp_id, user_id, 0x8742, inward)},
                          {"00000002 00000000 00000000", SCP_MSG_TX_REQ, outward, "",
                           to_mtp(outward_msu), trace(sccp_id, mtp_id, 0xcf00, outward_msu, {}, 3)},
                          {"00000000 00000001 00000000", SCP_MSG_TX_REQ, outward,
                           trace(user_id, sccp_id, 0xc740, outward), to_mtp(outward_msu), ""},
                          {"00000000 00000002 00000000", API_MSG_RX_IND, inward_msu,
                           trace(user_id, sccp_id, 0x8f01, inward_msu), to_user(inward), ""},
                          {"00000000 00000004 00000000", MTP_MSG_RESUME, "000000c8",
                           trace(user_id, sccp_id, 0x8404, "000000c8"), "", ""},
                          {"00000000 00000000 00000001", SCP_MSG_R_GTT_MASK, pattern(320),
                           trace(user_id, sccp_id, 0x6754, pattern(280)), "", ""},
                          {"00000000 00000000 00000002", 0x1234, "01",
                           trace(user_id, sccp_id, 0x1234, "01"), bad_message, ""},
                          {"00000000 00000000 00000004", 0x1234, "01", "", bad_message,
                           trace(sccp_id, management_id, 0x0762, "", {}, 0x1234, 5)}}) {
        TestModule node{{}};
        Octets others = octets(row.masks);
        for (const int at : {3, 7, 11})
            others[at] ^= 7;
        node.set(SCP_MSG_TRACE_MASK, row.masks);
        BOOST_TEST(node.give(row.type, row.given) == row.before + row.plain + row.after);
        node.set(SCP_MSG_TRACE_MASK, to_hex(others));
        node.dequeue_sent();
        BOOST_TEST(node.give(row.type, row.given).find(row.before + row.after) ==
                   std::string::npos);
    }
}

BOOST_AUTO_TEST_CASE(traces_go_to_trace_id_if_configured) {
    TestModule node{{.fields = {{58, "4d"}}}};
    node.set(SCP_MSG_TRACE_MASK, "00000000 00000004 00000000");
    BOOST_TEST(node.resume(peer_pc).starts_with("d4d t0003"));
}

BOOST_AUTO_TEST_CASE(each_selective_trace_quotes_its_message_until_it_is_turned_off) {
    const auto to = [](const Hex& called, std::size_t size = 1) {
        return unitdata_request(called, on_ssn(8), pattern(size));
    };
    const std::vector<std::pair<unsigned, Hex>> causes{
        {SCP_MSG_TX_REQ, "01"},
        {0x1234, "02"},
        {API_MSG_RX_IND,
         label(own_pc, peer_pc) + xudt(0, 5, on_gt("3"), on_ssn(6), "aa", "f064" + zeros(100))},
        {API_MSG_RX_IND, "03"},
        {SCP_MSG_TX_REQ, to("0801")},
        {SCP_MSG_TX_REQ, to(on_gt("2"))},
        {SCP_MSG_TX_REQ, to(on_ssn(peer_pc, 6), 100)},
        {SCP_MSG_TX_REQ, to(on_ssn(peer_pc, 6), 255)},
        {SCP_MSG_TX_REQ, to(on_gt("1"))}};
    for (unsigned reason = 0; reason < causes.size(); ++reason) {
        TestModule node;
        node.set(SCP_MSG_CONFIG, Config{.max_sif = 100}.area());
        node.set(SCP_MSG_CNF_SSR, rsp(peer_pc));
        node.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(own_pc, "1")));
        node.set(SCP_MSG_GTT_ADD, rule(on_gt("3"), via(peer_pc, "3")));
        const auto& [type, given] = causes[reason];
        const std::string quote = trace(user_id, sccp_id, type, given, reason);
        const std::string with_trace = node.give(type, given);
        node.set(SCP_MSG_S_SELTRACE_MASK, le(0xffff ^ 1U << reason, 2) + zeros(8));
        BOOST_TEST(with_trace == node.give(type, given) + quote);
    }
}

BOOST_AUTO_TEST_CASE(losses_are_counted_and_reported_at_most_once_a_second) {
    const std::string report = Sent{management_id, 0x0008, 0, 0x2e, ""}.line();
    TestModule node{{}};
    node.pool_empty = true;
    BOOST_TEST(in_turn({node.request(outward), node.request(outward), node.tick(3)}) == "");
    BOOST_TEST(node.status_of(SCP_MSG_R_STATS, zeros(100)) == 0);
    node.pool_empty = false;
    // Traffic has waited, so nothing has been lost.
    BOOST_TEST(node.request(outward) ==
               to_mtp(outward_msu) + to_mtp(outward_msu) + to_mtp(outward_msu));

    // Events do not wait.
    node.pool_empty = true;
    BOOST_TEST(in_turn({node.receive("77"), node.receive("77"), node.tick(3)}) == "");
    node.pool_empty = false;
    BOOST_TEST(node.request(outward) == to_mtp(outward_msu) + report);

    node.unreachable = mtp_id;
    const std::string unsent = maintenance(SCPEV_RTF_UNKNOWN, "f0 c80000 00");
    for (int i = 0; i < 50; ++i)
        BOOST_TEST(node.request(outward) == unsent);
    BOOST_TEST(node.tick(9) == "");
    BOOST_TEST(node.tick() == report);
    BOOST_TEST(node.console.find("50 that GCT_send refused") != std::string::npos);
    BOOST_TEST(node.tick(100) == "");
    BOOST_TEST(node.ask(SCPX_MSG_R_LOSSES, zeros(12), 0, 1).parameters ==
               hex("00000002 00000032 00000000"));
    BOOST_TEST(node.ask(SCPX_MSG_R_LOSSES, zeros(12)).parameters == zeros(12));
}

BOOST_AUTO_TEST_CASE(
    events_are_dropped_for_a_slow_reader_and_rate_limited_if_its_queue_length_is_unknown) {
    TestModule node{{}};
    const auto flood = [&] {
        std::size_t events = 0;
        for (int i = 0; i < 1000; ++i)
            events += node.receive("77").empty() ? 0 : 1;
        return events;
    };
    BOOST_TEST(flood() == 1000);
    node.behind = true;
    BOOST_TEST(flood() == 0);
    BOOST_TEST(node.request(outward) == to_mtp(outward_msu));
    node.behind.reset();
    BOOST_TEST(flood() == 64);
    node.tick();
    BOOST_TEST(flood() == 8);
    BOOST_TEST(node.ask(SCPX_MSG_R_LOSSES, zeros(12)).parameters == zeros(8) + be(2928, 4));
}

BOOST_AUTO_TEST_SUITE_END()
