// Backup translations and load-share tables (DSI manual 2.8).
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(load_sharing)

using namespace test;

Hex table(unsigned options, const std::vector<unsigned>& dpcs) {
    Hex area = be(options, 4) + "0000" + be(dpcs.size(), 2);
    for (const unsigned pc : dpcs)
        area += be(pc, 4);
    return area + zeros(136 - size_of(area));
}

/// Signalling points 1 to 6, each with subsystem 6.
struct Node : TestModule {
    explicit Node(const Config& config = {}) : TestModule(config) {
        for (unsigned pc = 1; pc <= 6; ++pc) {
            set(SCP_MSG_CNF_SSR, rsp(pc));
            set(SCP_MSG_CNF_SSR, rss(pc, 6, SSRF_RSS_AVAIL));
        }
    }

    /// The DPC for each sequence control from 0 on: L for a local subsystem, and - for a routing
    /// failure.
    std::string destinations(unsigned count) {
        std::string places;
        for (unsigned key = 0; key < count; ++key) {
            const std::string line =
                request(unitdata_request(on_gt("1"), on_ssn(8), "aa", "0201" + be(key)));
            places += line.starts_with("d22") ? line[24] : line.starts_with("d2d") ? 'L' : '-';
        }
        return places;
    }
    void prohibit(unsigned pc) { receive_scmg(scmg(ssp, 6, pc), pc); }
};

BOOST_FIXTURE_TEST_CASE(the_backup_serves_while_the_primary_signalling_point_or_subsystem_is_down,
                        Node) {
    set(SCP_MSG_GTT_ADD,
        rule(on_gt("1"), "53010006" + e164("7"), "", parameter(10, "53020006" + e164("88"))));
    BOOST_TEST(destinations(1) == "1");
    pause(1);
    BOOST_TEST(request(unitdata_request(on_gt("1"), on_ssn(8), "aa")) ==
               to_mtp(label(2, own_pc) + udt(0, "5206" + e164("88"), on_ssn(own_pc, 8), "aa")));
    resume(1);
    BOOST_TEST(destinations(1) == "1");
    prohibit(1);
    BOOST_TEST(destinations(1) == "2");
    pause(2);
    BOOST_TEST(request(unitdata_request(on_gt("1"), on_ssn(8), "aa")) ==
               maintenance(SCPEV_RTF_SS_FAIL, "03 010000 06"));
}

BOOST_FIXTURE_TEST_CASE(messages_that_miss_a_local_subsystem_are_counted_against_it, Node) {
    set(SCP_MSG_CNF_SSR, lss(6, second_user_id));
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), on_ssn(own_pc, 6), "", parameter(10, on_ssn(2, 6))));
    BOOST_TEST(destinations(3) == "222");
    ask(SCP_MSG_GTT_TEST, parameter(5, on_gt("1")) + "00");
    tick(5);
    set(SCP_MSG_SCMG_REQ, in_service, 6);
    BOOST_TEST(destinations(1) == "L");
    const Hex name = "00030000000006";
    BOOST_TEST(ask(SCP_MSG_R_SSR_STATS, name + zeros(25), 0, 1).parameters ==
               name + hex("01 00 00000003 00 00000005") + zeros(14));
    BOOST_TEST(ask(SCP_MSG_R_SSR_STATS, name + zeros(25)).parameters == name + "01" + zeros(24));
}

BOOST_FIXTURE_TEST_CASE(mode_0_shares_over_signalling_points_while_the_primary_is_up, Node) {
    set(SCP_MSG_GLST_ADD, table(0, {1, 2, 3}), 7);
    set(SCP_MSG_GLST_ADD, table(0, {6}), 8);
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), "13040006" + e164("1"), "",
                              parameter(10, via(5, "1")) + "20020007 21020008"));
    BOOST_TEST(destinations(6) == "123123");
    prohibit(1);
    pause(2);
    BOOST_TEST(destinations(6) == "133133");
    pause(4);
    BOOST_TEST(destinations(2) == "66");
    pause(6);
    BOOST_TEST(destinations(2) == "55");
    resume(4);
    pause(1);
    pause(3);
    BOOST_TEST(destinations(2) == "44");
}

BOOST_FIXTURE_TEST_CASE(mode_1_shares_over_subsystems_whatever_the_primarys_state, Node) {
    set(SCP_MSG_GLST_ADD, table(SCP_GLSTF_PC_AND_SS_AVAIL, {1, 2}), 7);
    set(SCP_MSG_GLST_ADD, table(SCP_GLSTF_PC_AND_SS_AVAIL, {6}), 8);
    set(SCP_MSG_GTT_ADD,
        rule(on_gt("1"), on_ssn(4, 6), "", parameter(10, on_ssn(5, 6)) + "20020007 21020008"));
    pause(4);
    std::string seen = destinations(2);
    prohibit(1);
    seen += destinations(2);
    prohibit(2);
    seen += destinations(2);
    resume(4);
    seen += destinations(2);
    prohibit(4);
    prohibit(6);
    seen += destinations(2);
    prohibit(5);
    BOOST_TEST(seen + destinations(2) == "1222664455--");
}

BOOST_FIXTURE_TEST_CASE(the_local_signalling_point_is_used_only_while_its_subsystem_is_in_service,
                        Node) {
    set(SCP_MSG_CNF_SSR, lss(6, second_user_id));
    set(SCP_MSG_GLST_ADD, table(0, {own_pc, 2}), 0);
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), on_ssn(4, 6), "", "20020000"));
    BOOST_TEST(destinations(2) == "22");
    set(SCP_MSG_SCMG_REQ, in_service, 6);
    BOOST_TEST(destinations(2) == "L2");
}

BOOST_AUTO_TEST_CASE(relayed_messages_go_by_their_sls_and_round_robin_ignores_it_but_for_segments) {
    Node node{{0, SCPXF_INCL_CDPC}};
    node.set(SCP_MSG_GLST_ADD, table(0, {1, 2, 3}), 7);
    node.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(4, "1"), "", "20020007"));
    const auto relayed_to = [&](unsigned pc, const Hex& optional = "") {
        return node.receive(xudt(1, 9, on_gt("1"), on_gt("2"), "aa", optional), peer_pc, 4) ==
               to_mtp(label(pc, own_pc, 4) + xudt(1, 8, via(pc, "1"), on_gt("2"), "aa", optional));
    };
    BOOST_TEST((relayed_to(2) && relayed_to(2)));
    node.set(SCP_MSG_GLST_MOD, table(SCP_GLSTF_STRICT_ROUND_ROBIN, {1, 2, 3}), 7);
    BOOST_TEST((relayed_to(1) && relayed_to(2) && relayed_to(3) && relayed_to(1)));
    BOOST_TEST((relayed_to(2, segment(0x81, 1)) && relayed_to(2, segment(0, 1))));
    node.pause(3);
    BOOST_TEST(node.destinations(4) == "1212");
}

BOOST_FIXTURE_TEST_CASE(a_table_counts_its_uses_until_it_is_reset_or_changed, Node) {
    set(SCP_MSG_GLST_ADD, table(0, {1, 2}), 7);
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(4, "1"), "", "20020007"));
    destinations(5);
    pause(1);
    pause(2);
    destinations(1);
    tick(9);
    BOOST_TEST(ask(SCP_MSG_R_GLST_STATS, zeros(144), 7, 1).parameters ==
               hex("0000 0002 00000009 00000006 00000001 00000003 00000002") + zeros(120));
    BOOST_TEST(ask(SCP_MSG_R_GLST_STATS, zeros(144), 7).parameters == "00000002" + zeros(140));
    destinations(1);
    set(SCP_MSG_GLST_MOD, table(0, {3}), 7);
    BOOST_TEST(ask(SCP_MSG_R_GLST_STATS, zeros(144), 7).parameters == "00000001" + zeros(140));
}

BOOST_FIXTURE_TEST_CASE(tables_are_checked_limited_and_kept_while_in_use, Node) {
    for (const Hex& bad : {table(0, {}), with_field(table(0, {1}), 6, "0021"), table(0, {0x4000})})
        BOOST_TEST(status_of(SCP_MSG_GLST_ADD, bad, 1) == SCPE_BAD_PARAM);
    BOOST_TEST(status_of(SCP_MSG_GLST_ADD, table(0, {1, 2}).substr(0, 28), 1) == SCPE_BAD_MSG_LEN);
    for (const unsigned type : {SCP_MSG_GLST_MOD, SCP_MSG_GLST_REM, SCP_MSG_R_GLST_STATS})
        BOOST_TEST(status_of(type, table(0, {1}) + zeros(8), 1) == SCPE_BAD_ID);

    const Hex area = table(0, {1});
    for (unsigned id = 0; id < 4096; ++id)
        set(SCP_MSG_GLST_ADD, area, id);
    BOOST_TEST(status_of(SCP_MSG_GLST_ADD, area, 1) == SCPE_BAD_ID);
    BOOST_TEST(status_of(SCP_MSG_GLST_ADD, area, 4096) == SCPE_NO_RESOURCES);
    set(SCP_MSG_GTT_ADD, rule(on_gt("1"), via(4, "1"), "", "20020001"));
    BOOST_TEST(status_of(SCP_MSG_GLST_REM, "", 1) == SCPE_BAD_PARAM);
    set(SCP_MSG_GTT_MOD, parameter(8, on_gt("1")) + "00");
    set(SCP_MSG_GLST_REM, "", 1);
    set(SCP_MSG_GLST_ADD, area, 4096);
}

BOOST_AUTO_TEST_SUITE_END()
