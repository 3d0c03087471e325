// A primary and a backup whose roles change by command.
#include "scp/dsi/role_fields.hpp"
#include "test/support/module_pair.hpp"

#include <boost/test/unit_test.hpp>

#include <random>

BOOST_AUTO_TEST_SUITE(standby)

using namespace test;

const std::string node_text = paired_node(0) + "SCCP_OPTIONS standby=command\nSCCP_RSS 200 6 0\n";
constexpr unsigned far_end = 0x0a0b0c;

Octets pair_state(ConfiguredModule& node) {
    return octets(node.ask(SCPX_MSG_ROLE, zeros(SCPXML_ROLE)).parameters);
}
bool is_primary(ConfiguredModule& node) {
    return pair_state(node)[0] == SCPXRL_PRIMARY;
}
bool is_in_step(ConfiguredModule& node) {
    return (pair_state(node)[1] & SCPXRF_IN_STEP) != 0;
}
unsigned refusal_of(ConfiguredModule& node, unsigned role, bool force = false) {
    return octets(node.ask(SCPX_MSG_ROLE, zeros(SCPXML_ROLE), role, force ? 1 : 0).parameters)[2];
}

/// Every item of the configuration that is mirrored, with its place, but not its state.
std::string configuration_of(ConfiguredModule& node) {
    std::string all;
    for (unsigned kind = 0; kind <= SCPXIK_OPTIONS; ++kind)
        for (std::uint64_t from = kind == 0 ? 1 : 0;;) {
            const Hex item = node.ask(SCPX_MSG_R_ITEM, be(from, 8) + zeros(8), kind).parameters;
            if (item.substr(16, 4) == "0000" || (kind == 0 && from != 1)) break;
            all += item.substr(0, 24) + item.substr(2 * SCPXML_R_ITEM) + "\n";
            from = std::stoull(item.substr(0, 16), nullptr, 16) + 1;
        }
    return all;
}

/// Those that are up, as an audit gives them.
std::string connections_of(ConfiguredModule& node) {
    std::string all;
    for (Hex from = zeros(4);;) {
        const Hex item = node.ask(SCPX_MSG_R_CONN, from).parameters;
        const unsigned state = octets(item)[16];
        if (state == SCPXCS_NONE) return all;
        if (state >= SCPXCS_ESTABLISHED && state < SCPXCS_RELEASING) all += item.substr(32) + "\n";
        from = item.substr(0, 8);
    }
}

/// `a` is the primary, and `b` in step.
struct Standby : ModulePair {
    explicit Standby(const std::string& more = "")
        : ModulePair(node_text + more, node_text + more) {
        tick(8);
        if (!is_primary(*a)) std::swap(a, b);
        BOOST_TEST_REQUIRE((is_primary(*a) && !is_primary(*b) && is_in_step(*a) && is_in_step(*b)));
        take();
    }

    /// Gives the local reference.
    unsigned open(ConfiguredModule& node, unsigned id, unsigned credit = 0) {
        const std::string request =
            give(node, SCP_MSG_TX_REQ,
                 connect_request(on_ssn(peer_pc, 6), credit != 0 ? with_credit(credit) : ""), id);
        const Octets msu = octets(parameters_of(request.substr(2)));
        const unsigned local = msu[6] | msu[7] << 8U | msu[8] << 16U;
        arrives(node, credit != 0 ? cc(local, far_end + id, 3, "0901" + be(credit))
                                  : cc(local, far_end + id));
        return local;
    }

    /// The primary is gone, and the operator says so.
    void fail_over() {
        cut = true;
        tick(30);
        take();
        BOOST_TEST_REQUIRE(refusal_of(*b, SCPXRL_PRIMARY, true) == 0);
        settle();
    }
};

BOOST_AUTO_TEST_CASE(a_node_that_hears_no_partner_waits_to_be_told) {
    ConfiguredModule node{node_text};
    node.tick(1000);
    BOOST_TEST(refusal_of(node, SCPXRL_PRIMARY) == SCPXRR_OFFLINE);
    BOOST_TEST(node.asks(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa", return_option)) ==
               to_user(notice_indication(5, on_ssn(8), on_ssn(peer_pc, 6), "aa")));
    BOOST_TEST(refusal_of(node, SCPXRL_PRIMARY, true) == 0);
    BOOST_TEST(is_primary(node));
    ConfiguredModule alone{itu_node()};
    BOOST_TEST(refusal_of(alone, SCPXRL_PRIMARY) == SCPXRR_NO_STANDBY);
    BOOST_TEST(alone.status_of(SCPX_MSG_OPTIONS, "b7010200") == SCPE_BAD_PARAM);
}

BOOST_AUTO_TEST_CASE(connections_go_on_at_the_backup_with_their_ids_and_numbers) {
    Standby pair;
    const unsigned plain = pair.open(*pair.a, 1);
    const unsigned numbered = pair.open(*pair.a, 2, 4);
    pair.arrives(*pair.a, dt2(numbered, 0, 0, "aa"));
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("bb"), 2);
    pair.arrives(*pair.a, cr(9, 2, on_ssn(8)));
    pair.give(*pair.a, SCP_MSG_TX_REQ, "0600", 100);
    pair.arrives(*pair.a, rlsd(pair.open(*pair.a, 3), far_end + 3, 0));
    BOOST_TEST(connections_of(*pair.b) == connections_of(*pair.a));
    BOOST_TEST(std::ranges::count(connections_of(*pair.b), '\n') == 3);

    pair.fail_over();
    BOOST_TEST(pair.arrives(*pair.b, dt1(plain, "cc")) ==
               "b " + to_user(data_indication("cc"), user_id, 1));
    BOOST_TEST(pair.arrives(*pair.b, dt2(numbered, 1, 1, "dd")) ==
               "b " + to_user(data_indication("dd"), user_id, 2));
    BOOST_TEST(pair.give(*pair.b, SCP_MSG_TX_REQ, data_request("ee"), 2)
                   .ends_with(dt2(far_end + 2, 1, 2, "ee") + "\n"));
    BOOST_TEST(pair.arrives(*pair.b, cr(10, 2, on_ssn(8)))
                   .starts_with("b d1d t8742 i0065")); // 100 is taken
}

BOOST_AUTO_TEST_CASE(a_relayed_connection_and_a_permanent_one_go_on_too) {
    Standby pair{"SCCP_RULE 1 digits=1+ to_pc=300\nSCCP_PERMANENT 5 8 200 31 7 3 2\n"};
    pair.arrives(*pair.a, dt2(31, 0, 0, "aa"));
    const Octets onward =
        octets(parameters_of(pair.arrives(*pair.a, cr(9, 2, on_title("1"))).substr(2)));
    const unsigned second = onward[6] | onward[7] << 8U | onward[8] << 16U;
    pair.arrives(*pair.a, cc(second, 11), other_pc);
    pair.fail_over();
    BOOST_TEST(pair.arrives(*pair.b, dt1(second, "bb"), other_pc).ends_with(dt1(9, "bb") + "\n"));
    BOOST_TEST(pair.arrives(*pair.b, dt2(31, 1, 0, "cc"))
                   .starts_with("b " + to_user(data_indication("cc"), user_id, 5)));
}

BOOST_AUTO_TEST_CASE(class_3_data_that_was_lost_with_the_primary_causes_a_reset) {
    Standby pair;
    const unsigned waiting = pair.open(*pair.a, 1, 1);
    const unsigned stale = pair.open(*pair.a, 2, 4);
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("aa"), 1);
    pair.give(*pair.a, SCP_MSG_TX_REQ, data_request("bb"), 1); // the window is full
    pair.cut = true;
    pair.arrives(*pair.a, dt2(stale, 0, 0, "aa"));
    pair.fail_over();
    const std::string at_once = pair.take();
    BOOST_TEST(at_once.find(rsr(far_end + 1, waiting, 8)) != std::string::npos, at_once);
    BOOST_TEST(at_once.find("b d1d t8742 i0001 s00 p0d") != std::string::npos);
    BOOST_TEST(
        pair.arrives(*pair.b, dt2(stale, 1, 0, "bb")).find("0d" + ref(far_end + 2) + ref(stale)) !=
        std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_backup_sends_nothing_and_its_timers_begin_when_it_takes_over) {
    Standby pair{"SCCP_TIMER T_ias 32\nSCCP_TIMER T_iar 1000\nSCCP_CO_OPTIONS 8 2\n"};
    const unsigned local = pair.open(*pair.a, 1);
    pair.arrives(*pair.a, udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 6, peer_pc)));
    pair.give(*pair.b, MTP_MSG_PAUSE, be(peer_pc, 4));
    pair.give(*pair.b, MTP_MSG_RESUME, be(peer_pc, 4));
    pair.tick(900);
    BOOST_TEST(pair.take().find("b d22") == std::string::npos);
    pair.fail_over();
    pair.b->take();
    BOOST_TEST(pair.b->tick(16).find(it(far_end + 1, local)) != std::string::npos);
}

BOOST_AUTO_TEST_CASE(a_backup_passes_traffic_to_the_primary_and_starts_no_connection) {
    Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) ==
               "a " + to_user(data_indication("aa"), user_id, 1));
    BOOST_TEST(
        pair.give(*pair.b, SCP_MSG_TX_REQ, unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa"))
            .starts_with("a d22"));
    BOOST_TEST(pair.give(*pair.b, SCP_MSG_TX_REQ, connect_request(on_ssn(peer_pc, 6)), 2)
                   .starts_with("b d1d t8742 i0002 s00 p11"));
    pair.cut = true;
    pair.tick(30);
    pair.take();
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) == "");
    BOOST_TEST(pair.arrives(*pair.b, rlsd(local, far_end + 1, 0)) == "");
}

BOOST_AUTO_TEST_CASE(a_switch_over_keeps_traffic_in_order_and_tells_users_first) {
    const auto role = [](unsigned value) {
        return status_to(user_id, 8, "02c508" + le(own_pc, 4) + be(value) + "0000");
    };
    BOOST_TEST(ConfiguredModule{itu_node("0x0100") + "SCCP_SSN_OPTIONS 8 role=1\n"}.at_start ==
               role(0));
    Standby pair{"SCCP_SSN_OPTIONS 8 role=1\n"};
    const unsigned local = pair.open(*pair.a, 1);
    pair.give(*pair.a, SCP_MSG_TX_REQ, connect_request(on_ssn(peer_pc, 6)), 2); // never answered
    BOOST_TEST(refusal_of(*pair.b, SCPXRL_PRIMARY) == 0);
    pair.b->post(API_MSG_RX_IND, label(own_pc, peer_pc) + dt1(local, "aa"));
    pair.pass(*pair.b, *pair.a);
    pair.a->post(API_MSG_RX_IND, label(own_pc, peer_pc) + dt1(local, "bb"));
    pair.settle();
    const auto data = [](const Hex& text) {
        return "b " + to_user(data_indication(text), user_id, 1);
    };
    const std::string all = pair.take();
    BOOST_TEST(all.starts_with("a d1d t8742 i0002 s00 p11"), all);
    BOOST_TEST(all.ends_with("a " + role(2) + "b " + role(1) + data("aa") + data("bb")), all);

    pair.tick();
    BOOST_TEST(refusal_of(*pair.b, SCPXRL_BACKUP) == 0);
    pair.settle();
    BOOST_TEST((is_primary(*pair.a) && !is_primary(*pair.b)));
}

BOOST_AUTO_TEST_CASE(changes_of_configuration_and_state_are_mirrored_and_a_backup_takes_none) {
    Standby pair;
    for (const auto& [type, area] : std::vector<std::pair<unsigned, Hex>>{
             {SCP_MSG_CNF_SSR, lss(9, second_user_id)},
             {SCP_MSG_GTT_ADD, rule(on_title("1"), via(peer_pc, "1"))},
             {SCP_MSG_GTT_ADD, rule(on_title("2"), via(peer_pc, "2"))},
             {SCP_MSG_GTT_REM, parameter(8, on_title("1")) + "00"},
             {SCP_MSG_GTT_MOD, rule(on_title("2"), via(other_pc, "3"))},
             {SCPX_MSG_OPTIONS, "b70102 a00101 00"}})
        pair.a->set(type, area);
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, in_service, 9);
    pair.arrives(*pair.a, udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 6, peer_pc)));
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, out_of_service, 8);
    BOOST_TEST(configuration_of(*pair.b) == configuration_of(*pair.a));
    BOOST_TEST(pair.b->status_of(SCP_MSG_CNF_SSR, rsp(400)) == SCPE_BAD_MSG);
    BOOST_TEST(pair.b->console.find("change it there") != std::string::npos);

    pair.fail_over();
    BOOST_TEST(pair.b->asks(unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa")).find("d22") ==
               std::string::npos);
    BOOST_TEST(pair.arrives(*pair.b, udt(0, on_ssn(9), on_ssn(6), "aa")).starts_with("b d2d"));
    BOOST_TEST(pair.arrives(*pair.b, udt(0, on_ssn(8), on_ssn(6), "aa"))
                   .starts_with("b d1d")); // its own user is there
}

BOOST_AUTO_TEST_CASE(a_backup_keeps_its_old_copy_until_the_new_one_is_whole) {
    Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    pair.cut = true;
    pair.tick(30);
    for (unsigned i = 0; i < 2000; ++i)
        pair.a->set(SCP_MSG_GTT_ADD, rule(on_title(std::to_string(10000 + i)), via(peer_pc, "1")));
    pair.cut = false;
    unsigned passed = 0;
    pair.loses = [&](const Sent& message) {
        return pair.cut = pair.cut || (message.type == SCPX_MSG_MIRROR && ++passed == 100);
    };
    pair.tick(3);
    BOOST_TEST((passed == 100 && !is_in_step(*pair.b)));
    pair.fail_over();
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) ==
               "b " + to_user(data_indication("aa"), user_id, 1));
}

BOOST_AUTO_TEST_CASE(after_a_forced_take_over_the_older_primary_gives_way) {
    Standby pair;
    pair.fail_over();
    pair.open(*pair.b, 1);
    pair.open(*pair.a, 2);
    pair.cut = false;
    pair.tick(3);
    BOOST_TEST((is_primary(*pair.b) && !is_primary(*pair.a)));
    BOOST_TEST(connections_of(*pair.a) == connections_of(*pair.b));
}

BOOST_AUTO_TEST_CASE(a_primary_that_restarts_does_not_displace_the_one_with_the_connections) {
    Standby pair;
    pair.open(*pair.a, 1);
    const std::string before = connections_of(*pair.a);
    pair.a = std::make_unique<ConfiguredModule>(node_text);
    pair.tick(8);
    BOOST_TEST((is_primary(*pair.b) && is_in_step(*pair.a)));
    BOOST_TEST(connections_of(*pair.a) == before);
}

BOOST_AUTO_TEST_CASE(
    one_that_is_switched_to_standby_under_traffic_keeps_serving_but_displaces_nobody) {
    for (int attempt = 0; attempt < 8; ++attempt) { // the last word in a tie is a random number's
        Standby pair;
        pair.open(*pair.a, 1);
        pair.b = std::make_unique<ConfiguredModule>(paired_node(0));
        pair.b->set(SCPX_MSG_OPTIONS, "b7010200");
        BOOST_TEST(is_primary(*pair.b));
        pair.tick(10);
        BOOST_TEST(
            (is_primary(*pair.a) && is_in_step(*pair.b) && !connections_of(*pair.b).empty()));
    }
}

BOOST_AUTO_TEST_CASE(a_permanent_connection_that_has_outlived_its_point_is_copied) {
    Standby pair{"SCCP_PERMANENT 5 8 300 31 7 2\n"};
    pair.a->set(SCP_MSG_END_SSR, rsp(other_pc));
    pair.b = std::make_unique<ConfiguredModule>(node_text);
    pair.tick(10);
    BOOST_TEST((is_in_step(*pair.b) && configuration_of(*pair.b) == configuration_of(*pair.a)));
}

BOOST_AUTO_TEST_CASE(the_guard_time_of_a_restart_ends_with_the_role) {
    Standby pair;
    pair.a->set(SCP_MSG_RESTART);
    refusal_of(*pair.b, SCPXRL_PRIMARY);
    pair.tick(2);
    pair.take();
    const unsigned local = pair.open(*pair.b, 1);
    refusal_of(*pair.a, SCPXRL_PRIMARY);
    pair.tick(2);
    pair.take();
    BOOST_TEST(pair.arrives(*pair.a, dt1(local, "aa")) ==
               "a " + to_user(data_indication("aa"), user_id, 1));
}

BOOST_AUTO_TEST_CASE(a_subsystem_that_returns_with_its_point_does_so_at_the_backup) {
    Standby pair{"SCCP_RSS 300 7 " + std::to_string(SSRF_RSS_AVAIL) + "\n"};
    pair.arrives(*pair.a, udt(0, on_ssn(1), on_ssn(1), scmg(ssp, 7, other_pc)));
    pair.give(*pair.a, MTP_MSG_PAUSE, be(other_pc, 4));
    pair.give(*pair.a, MTP_MSG_RESUME, be(other_pc, 4));
    pair.fail_over();
    BOOST_TEST(
        pair.b->asks(unitdata_request(on_ssn(other_pc, 7), on_ssn(8), "aa")).starts_with("d22"));
}

/// With standby=network. Each side's m3ua is played here, and answers at every tick unless it is
/// hung.
struct ByNetwork : ModulePair {
    using Standing = sccp::dsi::Standing;
    static std::string text() { return paired_node(0) + "SCCP_OPTIONS standby=network\n"; }

    ByNetwork() : ModulePair(text(), text()) {
        run(40, Standing::vacant, std::nullopt);
        run(10, Standing::active, Standing::occupied);
        BOOST_TEST_REQUIRE((is_primary(*a) && is_in_step(*b)));
    }
    void run(unsigned ticks, std::optional<Standing> of_a, std::optional<Standing> of_b) {
        for (take(); ticks-- > 0; tick())
            for (const auto& [node, standing] : {std::pair{a.get(), of_a}, {b.get(), of_b}})
                if (standing) node->post(SCPX_MSG_STANDING, "", 0, sccp::raw(*standing));
    }
    static bool would_serve(const ConfiguredModule& node) {
        return std::find_if(node.sent.rbegin(), node.sent.rend(), [](const Sent& message) {
                   return message.type == SCPX_MSG_WISH;
               })->status != 0;
    }
};

BOOST_AUTO_TEST_CASE(after_an_outage_the_one_with_the_connections_is_waited_for_but_not_for_ever) {
    using enum ByNetwork::Standing;
    ByNetwork pair;
    pair.run(5, down, down);
    pair.b = std::make_unique<ConfiguredModule>(ByNetwork::text());
    pair.run(200, down, down);
    pair.run(70, down, vacant);
    BOOST_TEST(!ByNetwork::would_serve(*pair.b));
    pair.run(40, down, vacant);
    BOOST_TEST(ByNetwork::would_serve(*pair.b));
    pair.run(2, vacant, vacant);
    BOOST_TEST((ByNetwork::would_serve(*pair.a) && !ByNetwork::would_serve(*pair.b)));
}

BOOST_AUTO_TEST_CASE(a_primary_whose_links_task_is_hung_gives_way) {
    using enum ByNetwork::Standing;
    ByNetwork pair;
    pair.b = std::make_unique<ConfiguredModule>(ByNetwork::text());
    pair.run(150, std::nullopt, vacant);
    BOOST_TEST((!is_primary(*pair.a) && ByNetwork::would_serve(*pair.b)));
}

BOOST_AUTO_TEST_CASE(partners_whose_config_differs_say_so_and_mirror_nothing) {
    ModulePair pair{node_text, paired_node(1) + "SCCP_OPTIONS standby=command\n"};
    pair.tick(20);
    BOOST_TEST((is_primary(*pair.a) != is_primary(*pair.b) && !is_in_step(*pair.a)));
    BOOST_TEST(pair.a->console.find("another SCCP_CONFIG") != std::string::npos);
}

/// Cuts, losses, late delivery, restarts and switch-overs at random, with connections and rules
/// coming and going. Nobody is ever forced.
BOOST_AUTO_TEST_CASE(there_is_never_a_second_primary_and_the_copy_comes_right) {
    for (unsigned seed = 0; seed < 12; ++seed) {
        std::mt19937 random{seed};
        Standby pair;
        pair.loses = [&](const Sent&) { return random() % 40 == 0; };
        for (unsigned step = 0; step < 500; ++step) {
            ConfiguredModule& one = random() % 2 == 0 ? *pair.a : *pair.b;
            const unsigned id = random() % 12;
            const unsigned local = (random() % 16) << 20U | random() % 8;
            const Hex title = on_title(std::to_string(id));
            switch (random() % 16) {
            case 0: pair.cut = random() % 3 == 0; break;
            case 1: refusal_of(one, 1 + random() % 2); break;
            case 2: pair.tick(random() % 4 == 0 ? 35 : 1); break;
            case 3: one.post(SCP_MSG_GTT_ADD, rule(title, via(peer_pc, "1"))); break;
            case 4: one.post(SCP_MSG_GTT_REM, parameter(8, title) + "00"); break;
            case 5:
                one.post(id % 2 == 0 ? SCP_MSG_CNF_SSR : SCP_MSG_END_SSR, rsp(400 + id / 4));
                break;
            case 6:
            case 7:
                one.post(API_MSG_RX_IND, label(own_pc, peer_pc) + cr(step, 2 + id % 2, on_ssn(8)));
                break;
            case 8:
            case 9: one.post(SCP_MSG_TX_REQ, "060e010100", 100 + random() % 24); break;
            case 10:
                one.post(SCP_MSG_TX_REQ, id < 4 ? "1000" : data_request("aa"), 100 + random() % 24);
                break;
            case 11: one.post(API_MSG_RX_IND, label(own_pc, peer_pc) + err(local, 0)); break;
            case 12:
                if (id == 0)
                    (random() % 2 == 0 ? pair.a : pair.b) =
                        std::make_unique<ConfiguredModule>(node_text);
                break;
            case 13: pair.pass(*pair.a, *pair.b); break;
            default: pair.pass(*pair.b, *pair.a);
            }
            for (auto* node : {pair.a.get(), pair.b.get()})
                std::erase_if(node->sent,
                              [](const Sent& message) { return message.to != partner_id; });
            BOOST_TEST_REQUIRE(!(is_primary(*pair.a) && is_primary(*pair.b)),
                               "seed " << seed << ", step " << step);
        }
        pair.cut = false;
        pair.loses = nullptr;
        pair.tick(80);
        BOOST_TEST((is_primary(*pair.a) != is_primary(*pair.b) && is_in_step(*pair.a) &&
                    is_in_step(*pair.b)),
                   "seed " << seed);
        BOOST_TEST(configuration_of(*pair.a) == configuration_of(*pair.b));
        BOOST_TEST(connections_of(*pair.a) == connections_of(*pair.b));
    }
}

BOOST_AUTO_TEST_SUITE_END()
