// Best-match rules. The tables are those of the Shabd manual's chapter 6.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

#include <map>

BOOST_AUTO_TEST_SUITE(rules)

using namespace test;

Hex called(const std::string& digits) {
    return on_gt(digits, 6);
}
const Hex sender = on_gt("4477", 8);

/// The DPC that a message from the network is relayed to, or 0.
unsigned destination(ConfiguredModule& node, const Hex& address, const Hex& calling = sender,
                     unsigned opc = peer_pc, unsigned sls = 0, unsigned protocol_class = 0) {
    const std::string out = node.arrives(udt(protocol_class, address, calling, "aa"), opc, sls);
    if (out.empty()) return 0;
    const Octets msu = octets(parameters_of(out));
    return (msu[1] | msu[2] << 8U) & 0x3fffU;
}

std::string node_with_rsps(const std::string& options = "0") {
    std::string text = itu_node(options);
    for (const char* pc : {"1", "2", "3", "4"})
        text += std::string{"SCCP_RSP "} + pc + " 0\n";
    return text;
}

BOOST_AUTO_TEST_CASE(first_last_middle_all_and_length_matches) {
    const auto matches = [](const std::string& words, const std::string& digits) {
        ConfiguredModule node{node_with_rsps() + "SCCP_RULE 1 to_pc=1 " + words + "\n"};
        return destination(node, called(digits)) == 1;
    };
    // Shabd manual table 1: comparison rules
    BOOST_TEST(matches("digits=12345+", "12345000000"));
    BOOST_TEST(!matches("digits=12345+", "54321000000"));
    BOOST_TEST(matches("digits=+543210", "99999543210"));
    BOOST_TEST(matches("digits=+543210", "543210543210"));
    BOOST_TEST(!matches("digits=+756433", "99999756443"));
    BOOST_TEST(matches("digits=????123345+", "999912334599"));
    BOOST_TEST(matches("digits=+83274???", "9983274999"));
    BOOST_TEST(!matches("digits=+83274???", "99832749999"));
    BOOST_TEST(matches("digits=123456789", "123456789"));
    BOOST_TEST(!matches("digits=123456789", "1234567890"));
    BOOST_TEST(matches("length=10", "1234567890"));
    BOOST_TEST(!matches("length=10", "12345678901"));
    BOOST_TEST(matches("digits=+", "9999999999"));
    // Shabd manual table 2: a sequence of comparison rules
    BOOST_TEST(matches("digits=123456+909 length=11", "12345678909"));
    BOOST_TEST(!matches("digits=123456+1327 length=11", "12345678909"));
}

BOOST_AUTO_TEST_CASE(the_best_score_wins_whatever_the_ids) {
    ConfiguredModule node{node_with_rsps() +
                          "SCCP_RULE 1 digits=12345+ length=11 to_pc=1\nSCCP_RULE 2 "
                          "digits=1234567+ length=11 to_pc=2\n"
                          "SCCP_RULE 3 digits=12345+ to_pc=3\nSCCP_RULE 0 digits=1+ to_pc=4\n"};
    BOOST_TEST(destination(node, called("12345678909")) == 2);
    BOOST_TEST(destination(node, called("12345000000")) == 1);
    BOOST_TEST(destination(node, called("1234500")) == 3);
    BOOST_TEST(destination(node, called("1234")) == 4);
}

BOOST_AUTO_TEST_CASE(dsi_rules_go_by_their_length_only_on_request) {
    const std::string rules = "SCCP_RULE 1 match=first digits=4+ to_pc=1\nSCCP_RULE 2 match=first "
                              "digits=447+ to_pc=2\nSCCP_RULE 3 digits=45+ to_pc=3\n"
                              "SCCP_RULE 4 match=first digits=456+ to_pc=4\n";
    ConfiguredModule node{node_with_rsps() + rules};
    BOOST_TEST(destination(node, called("4477")) == 1);
    BOOST_TEST(destination(node, called("4567")) == 3);
    node.set(SCPX_MSG_OPTIONS, "a0010100", SCPXO_NODE);
    BOOST_TEST(destination(node, called("4477")) == 2);
    BOOST_TEST(destination(node, called("4567")) == 4);
}

BOOST_AUTO_TEST_CASE(digits_are_edited) {
    const auto edited = [](const std::string& edit) {
        ConfiguredModule node{node_with_rsps() + "SCCP_RULE 1 digits=+ to_pc=1 edit=" + edit +
                              "\n"};
        return node.arrives(udt(0, called("1234567890"), sender, "aa"));
    };
    // Shabd manual tables 3 and 4: modification commands
    for (const auto& [edit, result] :
         std::vector<std::pair<std::string, std::string>>{{"all+987654321021", "987654321021"},
                                                          {"head-4+32713", "32713567890"},
                                                          {"tail-5+9384", "123459384"},
                                                          {"head4-4+3274", "1234327490"},
                                                          {"tail3-3+4363", "12344363890"},
                                                          {"head-2", "34567890"},
                                                          {"tail-3", "1234567"},
                                                          {"head2-2", "12567890"},
                                                          {"tail2-3", "1234590"},
                                                          {"head+932", "9321234567890"},
                                                          {"tail+3138", "12345678903138"},
                                                          {"head2+547", "1254734567890"},
                                                          {"tail3+0", "12345670890"},
                                                          {"head", "1234567890"},
                                                          {"head-3+4387/tail-4+039", "4387456039"}})
        BOOST_TEST(edited(edit) == to_dpc(1, udt(0, called(result), sender, "aa")), edit);
    BOOST_TEST(edited("head8-3") == "");
    BOOST_TEST(edited("tail+12345678901234567890123") == "");
}

BOOST_AUTO_TEST_CASE(an_edit_that_skips_all_digits_inserts_at_the_other_end) {
    const auto edited = [](const std::string& edit) {
        ConfiguredModule node{node_with_rsps() + "SCCP_RULE 1 digits=+ to_pc=1 edit=" + edit +
                              "\n"};
        return node.arrives(udt(0, called("1234"), sender, "aa"));
    };
    BOOST_TEST(edited("headall") == to_dpc(1, udt(0, called("1234"), sender, "aa")));
    BOOST_TEST(edited("headall+9") == to_dpc(1, udt(0, called("12349"), sender, "aa")));
    BOOST_TEST(edited("tailall-all+9") == to_dpc(1, udt(0, called("91234"), sender, "aa")));
    BOOST_TEST(edited("headall-1") == ""); // it loads, but no digit is left to remove
}

BOOST_AUTO_TEST_CASE(a_rule_with_an_ssn_matches_only_its_ssn) {
    // Shabd manual 6.1: rule sets with and without an SSN
    ConfiguredModule node{
        node_with_rsps() +
        "SCCP_RULE 1 digits=1234567??? ssn=8 to_pc=1\nSCCP_RULE 2 digits=1234567??? ssn=7 to_pc=2\n"
        "SCCP_RULE 3 digits=1234567??? to_pc=3\nSCCP_RULE 4 digits=12345????? ssn=9 to_pc=4\n"};
    BOOST_TEST(destination(node, on_gt("1234567890", 7)) == 2);
    BOOST_TEST(destination(node, on_gt("1234567890")) == 3);
    BOOST_TEST(destination(node, on_gt("1234567890", 9)) == 3);
    BOOST_TEST(destination(node, on_gt("1234500000", 9)) == 4);
    BOOST_TEST(destination(node, on_gt("1234500000", 6)) == 0);
    BOOST_TEST(destination(node, on_gt("1234500000")) == 0);
}

BOOST_AUTO_TEST_CASE(the_rule_with_the_most_specific_origin_wins) {
    ConfiguredModule node{
        node_with_rsps() +
        "SCCP_RULE 1 digits=12345 to_pc=1\nSCCP_RULE 2 digits=1+ from_digits=33 to_pc=2\n"
        "SCCP_RULE 3 digits=+ from_digits=336 to_pc=3\nSCCP_RULE 4 digits=1+ from_pc=300 "
        "from_ssn=7 to_pc=4\n"};
    BOOST_TEST(destination(node, called("12345")) == 1);
    BOOST_TEST(destination(node, called("12345"), on_gt("3311")) == 2);
    BOOST_TEST(destination(node, called("12345"), on_gt("336")) == 3);
    BOOST_TEST(destination(node, called("12345"), on_gt("3")) == 1);
    BOOST_TEST(destination(node, called("12345"), on_ssn(7), other_pc) == 4);
    BOOST_TEST(destination(node, called("12345"), on_ssn(7), peer_pc) == 1);
    BOOST_TEST(destination(node, called("12345"), on_ssn(6), other_pc) == 1);
}

BOOST_AUTO_TEST_CASE(each_network_may_have_its_default_rule) {
    ConfiguredModule node{
        node_with_rsps() +
        "SCCP_NETWORK 1 variant=itu pc=7 mtp_id=0x82\nSCCP_RULE 0 digits=+ gti=any to_pc=1\n"
        "SCCP_RULE 1 network=1 to_pc=2\nSCCP_RULE 2 match=first digits=44+ to_pc=3\n"};
    const Hex odd_kind = "0a06"
                         "77"
                         "2143";
    BOOST_TEST(node.arrives(udt(0, odd_kind, sender, "aa")) ==
               to_dpc(1, udt(0, odd_kind, sender, "aa")));
    BOOST_TEST(destination(node, called("441")) == 3);
    BOOST_TEST(node.msu(label(7, 9) + udt(0, odd_kind, sender, "aa"), 0x82) ==
               to_dpc(2, udt(0, odd_kind, sender, "aa")));
}

BOOST_AUTO_TEST_CASE(national_numbers_are_made_international_before_they_are_matched) {
    ConfiguredModule node{node_with_rsps() +
                          "SCCP_NETWORK 0 country=44 area=20 international_prefix=00 "
                          "national_prefix=0\nSCCP_RULE 1 digits=4420+ to_pc=1\n"};
    const auto of_nature = [](unsigned nature, const std::string& digits) {
        return with_field(called(digits), 4, be(nature));
    };
    for (const Hex& address : {of_nature(4, "4420123"), of_nature(3, "20123"), of_nature(1, "123"),
                               of_nature(0, "020123"), of_nature(0, "004420123")})
        BOOST_TEST(node.arrives(udt(0, address, sender, "aa")) ==
                       to_dpc(1, udt(0, called("4420123"), sender, "aa")),
                   address);
    BOOST_TEST(destination(node, of_nature(0, "20123")) == 0);
}

BOOST_AUTO_TEST_CASE(a_rule_may_refuse_or_drop) {
    ConfiguredModule node{
        node_with_rsps() +
        "SCCP_RULE 1 digits=+ to_pc=1\nSCCP_RULE 2 from_pc=300 action=drop\nSCCP_RULE 3 digits=9+ "
        "action=refuse cause=1\n"
        "SCCP_RULE 4 from_digits=666 action=refuse\nSCCP_RULE 5 from_pc=300 digits=112 to_pc=2\n"};
    const auto returned = [](unsigned cause) {
        return to_dpc(peer_pc, udts(cause, on_ssn(8), on_ssn(own_pc, 0), "aa"));
    };
    const Hex barred = "5208" + e164("6661");
    BOOST_TEST(node.arrives(udt(0x80, called("91"), on_ssn(8), "aa")) == returned(1));
    BOOST_TEST(node.arrives(udt(0x80, called("1"), barred, "aa")) ==
               to_dpc(peer_pc, udts(7, barred, on_ssn(own_pc, 0), "aa")));
    BOOST_TEST(node.arrives(udt(0x80, called("1"), on_ssn(8), "aa"), other_pc) == "");
    BOOST_TEST(node.arrives(cr(7, 2, called("1")), other_pc) == "");
    BOOST_TEST(node.arrives(cr(7, 2, called("91"))) == to_dpc(peer_pc, cref(7, 15)));
    BOOST_TEST(destination(node, called("112"), sender, other_pc) == 2);
    // Screening also applies to messages that are routed on SSN, but not to SCMG.
    BOOST_TEST(node.arrives(udt(0x80, on_ssn(8), on_ssn(8), "aa"), other_pc) == "");
    BOOST_TEST(node.arrives(udt(0x80, on_ssn(8), on_ssn(8), "aa")) != "");
    BOOST_TEST(node.receive_scmg(scmg(sst, 8, own_pc), other_pc) ==
               scmg_to(other_pc, scmg(ssa, 8, own_pc)));
}

BOOST_AUTO_TEST_CASE(a_calling_point_code_can_be_replaced_with_a_gt) {
    ConfiguredModule node{node_with_rsps() + "SCCP_RULE 1 digits=+ to_pc=1 as_digits=44123\n"};
    BOOST_TEST(node.arrives(udt(0, called("1"), on_ssn(8), "aa")) ==
               to_dpc(1, udt(0, called("1"), on_gt("44123", 8), "aa")));
    BOOST_TEST(node.user_requests(unitdata_request(called("1"), on_ssn(8), "aa")) ==
               to_dpc(1, udt(0, called("1"), on_gt("44123", 8), "aa")));
    BOOST_TEST(node.arrives(udt(0, called("1"), sender, "aa")) ==
               to_dpc(1, udt(0, called("1"), sender, "aa")));
}

BOOST_AUTO_TEST_CASE(each_rule_counts_its_hits_but_not_explain_requests) {
    ConfiguredModule node{node_with_rsps() +
                          "SCCP_RULE 1 digits=1+ to_pc=1\nSCCP_RULE 2 digits=2+ action=drop\n"};
    for (const char* digits : {"1", "12", "2", "3"})
        destination(node, called(digits));
    node.ask(SCPX_MSG_EXPLAIN, parameter(5, called("1")) + "00");
    BOOST_TEST(node.counts(SCPXCK_RULES, 0, true).at(0) == 2);
    BOOST_TEST(node.counts(SCPXCK_RULES, 0).at(0) == 0);
    BOOST_TEST(node.counts(SCPXCK_RULES, 1).at(0) == 1);
}

std::string shared(const std::string& mode, const std::vector<std::string>& preferences) {
    std::string text = node_with_rsps() + "SCCP_LOAD_SHARE_TABLE 1 " + mode + "\n";
    for (std::size_t i = 0; i < preferences.size(); ++i)
        text += fmt::format("SCCP_LOAD_SHARE_DPC 1 {} {} {}\n", i, i + 1, preferences[i]);
    return text + "SCCP_RULE 1 digits=+ to_table=1 to_route=ssn\n";
}

BOOST_AUTO_TEST_CASE(ranked_replicates_take_over_in_order_and_traffic_returns_to_the_best) {
    ConfiguredModule node{shared("0", {"rank=3", "rank=1", "rank=2 ssn=7", "rank=4"}) +
                          "SCCP_RSS 3 7 0\n"};
    BOOST_TEST(destination(node, called("1")) == 2);
    node.pause(2);
    BOOST_TEST(node.arrives(udt(0, called("1"), sender, "aa")) ==
               to_dpc(3, udt(0, "5207" + e164("1"), sender, "aa")));
    node.receive_scmg(scmg(ssp, 7, 3), 3);
    BOOST_TEST(destination(node, called("1")) == 1);
    node.resume(2);
    BOOST_TEST(destination(node, called("1")) == 2);
}

BOOST_AUTO_TEST_CASE(a_replacement_keeps_the_traffic_until_it_fails_itself) {
    ConfiguredModule node{shared("0 mode=replacement", {"rank=1", "rank=2"})};
    BOOST_TEST(destination(node, called("1")) == 1);
    node.pause(1);
    BOOST_TEST(destination(node, called("1")) == 2);
    node.resume(1);
    BOOST_TEST(destination(node, called("1")) == 2);
    node.pause(2);
    BOOST_TEST(destination(node, called("1")) == 1);
}

BOOST_AUTO_TEST_CASE(weights_divide_the_sls_values_and_a_failure_moves_only_the_failed_share) {
    ConfiguredModule node{shared("0", {"weight=50", "weight=25", "weight=25", "rank=1"})};
    const auto spread = [&] {
        std::vector<unsigned> by_sls;
        for (unsigned sls = 0; sls < 16; ++sls)
            by_sls.push_back(destination(node, called("1"), sender, peer_pc, sls, 1));
        return by_sls;
    };
    const auto before = spread();
    BOOST_TEST(std::ranges::count(before, 1U) == 8);
    BOOST_TEST(std::ranges::count(before, 2U) == 4);
    BOOST_TEST(std::ranges::count(before, 3U) == 4);
    node.pause(1);
    const auto after = spread();
    BOOST_TEST(std::ranges::count(after, 2U) == 8);
    for (std::size_t sls = 0; sls < 16; ++sls)
        BOOST_TEST((before[sls] == 1 || after[sls] == before[sls]));
}

BOOST_AUTO_TEST_CASE(a_weighted_round_robin_is_within_a_few_messages_of_its_shares) {
    ConfiguredModule node{shared("2", {"weight=70", "weight=30"})};
    int first = 0;
    for (int i = 0; i < 1000; ++i)
        first += destination(node, called("1")) == 1 ? 1 : 0;
    BOOST_TEST(std::abs(first - 700) <= 3);
}

// T1.112.4 5.2.4: the signalling point is congested
BOOST_AUTO_TEST_CASE(only_class_0_is_diverted_from_congestion_and_only_on_request) {
    for (const std::string& rules :
         {node_with_rsps() + "SCCP_RULE 1 digits=+ to_pc=1 backup_pc=2\n",
          shared("0 mode=replacement", {"rank=1", "rank=2"})}) {
        ConfiguredModule node{rules + "SCCP_SSN_OPTIONS 6 divert=1\n"};
        node.congest(1, 1);
        BOOST_TEST(destination(node, called("1")) == 2);
        BOOST_TEST(destination(node, called("1"), sender, peer_pc, 0, 1) == 1);
        BOOST_TEST(destination(node, on_gt("1", 7)) == 1);
        node.congest(2, 1);
        BOOST_TEST(destination(node, called("1")) == 1);
    }
}

BOOST_AUTO_TEST_CASE(a_refined_rule_is_made_changed_and_removed_by_message) {
    ConfiguredModule node{node_with_rsps()};
    const Hex name = "860101" + parameter(SCPXPN_GTT_FROM_DIGITS, "3434");
    node.set(SCP_MSG_GTT_ADD,
             rule(on_gt("12"), via(1, "12"), "", name + parameter(SCPXPN_GTT_EDIT, "01000139")));
    BOOST_TEST(node.arrives(udt(0, called("12"), sender, "aa")) ==
               to_dpc(1, udt(0, called("19"), sender, "aa")));
    BOOST_TEST(node.status_of(SCP_MSG_GTT_REM, parameter(8, on_gt("12")) + "00") == 6);
    BOOST_TEST(node.status_of(SCP_MSG_GTT_ADD, rule(on_gt("12"), via(1, "12"), "", "8b0102")) == 6);
    node.set(SCP_MSG_GTT_MOD, rule(on_gt("12"), via(2, "12"), "", name));
    BOOST_TEST(destination(node, called("12")) == 2);
    node.set(SCP_MSG_GTT_REM, parameter(8, on_gt("12")) + name + "00");
    BOOST_TEST(destination(node, called("12")) == 0);
}

BOOST_AUTO_TEST_SUITE_END()
