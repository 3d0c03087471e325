// A restart of the task, which its users and its MTP outlive (T1.112.4 3.8).
#include "test/support/fault_node.hpp"
#include "test/support/standby_pair.hpp"

#include <random>
#include <set>

BOOST_AUTO_TEST_SUITE(task_restart)

using namespace test;
using namespace test::faults;

constexpr unsigned t_guard = 9600;
constexpr unsigned num_uc = 32;

std::string released(unsigned remote, unsigned local) {
    return to_dpc(peer_pc, rlsd(remote, local, release_sccp_failure));
}

/// Opens and releases connections until each section has gone through its 16 sequence numbers.
bool ever_assigns(FaultNode& node, unsigned reference) {
    bool assigned = false;
    for (unsigned i = 0; i < 16 * num_uc; ++i) {
        const unsigned local = node.open(99);
        node.from_peer(rlsd(local, far_end + 99, 0));
        assigned = assigned || local == reference;
    }
    return assigned;
}

BOOST_FIXTURE_TEST_CASE(both_ends_of_each_old_connection_are_released_once, FaultNode) {
    const unsigned outgoing = open(1);
    const auto [id, incoming] = accept(7);
    from_user(connect_request(far_user), 2); // the peer's reference is not known
    from_peer(rlsd(open(3), far_end + 3, 0));
    BOOST_TEST(sorted(restart_and_load()) ==
               sorted(released(far_end + 1, outgoing) + released(7, incoming) + disconnected(1) +
                      disconnected(2) + disconnected(id)));
    from_peer(rlc(outgoing, far_end + 1));
    from_peer(rlc(incoming, 7));
    BOOST_TEST(restart_and_load() == "");
}

BOOST_FIXTURE_TEST_CASE(a_new_connection_gets_no_message_of_an_old_connection, FaultNode) {
    const auto [old_id, old_local] = accept(7);
    restart_and_load();
    const auto [id, local] = accept(8);
    BOOST_TEST(id != old_id);
    BOOST_TEST(local != old_local);
    BOOST_TEST(from_peer(dt1(old_local, "aa")) == "");
    BOOST_TEST(from_user(data_request("bb"), old_id) == "");
    BOOST_TEST(from_peer(rlsd(old_local, 7, 0)) == to_dpc(peer_pc, rlc(7, old_local)));
    BOOST_TEST(from_peer(dt1(local, "cc")) == on_connection(id, data_indication("cc")));
}

BOOST_FIXTURE_TEST_CASE(a_release_that_was_in_the_backlog_is_sent_after_the_restart, FaultNode) {
    const unsigned first = open(1);
    const unsigned second = open(2);
    pool_empty = true;
    from_peer(rlsd(first, far_end + 1, 0));
    from_user("1000", 2);
    from_peer(cr(7, 2, on_ssn(8))); // the user never gets this N-CONNECT
    restart();
    pool_empty = false;
    const std::string all = load();
    BOOST_TEST(count_of(all) == 3U, all);
    BOOST_TEST((has(all, disconnected(1)) && has(all, released(far_end + 2, second))), all);
    BOOST_TEST(has(all, "04" + ref(7)), all);
    BOOST_TEST(losses(SCPXMO_LOSSES_at_restart) == 1U); // the N-CONNECT indication
}

BOOST_FIXTURE_TEST_CASE(rlsd_waits_until_the_signalling_point_is_accessible, FaultNode) {
    const unsigned local = open(1);
    pause(peer_pc);
    const std::string at_once = restart_and_load();
    BOOST_TEST((has(at_once, disconnected(1)) && !has(at_once, "d22 tcf00")), at_once);
    BOOST_TEST(traffic_in(resume(peer_pc)) == released(far_end + 1, local));
    BOOST_TEST(in_turn({pause(peer_pc), resume(peer_pc)}) == "");
}

BOOST_FIXTURE_TEST_CASE(an_old_reference_is_guarded_until_its_rlc, FaultNode) {
    const unsigned local = open(1);
    restart_and_load();
    from_peer(rlc(local, far_end + 2));
    from_peer(rlc(local, far_end + 1), other_pc);
    BOOST_TEST(!ever_assigns(*this, local));
    from_peer(rlc(local, far_end + 1));
    BOOST_TEST(ever_assigns(*this, local));
}

BOOST_FIXTURE_TEST_CASE(an_old_reference_is_guarded_until_t_guard_expires, FaultNode) {
    const unsigned local = open(1);
    restart_and_load();
    tick(t_guard - 1);
    BOOST_TEST(!ever_assigns(*this, local));
    tick();
    BOOST_TEST(ever_assigns(*this, local));
}

BOOST_FIXTURE_TEST_CASE(all_connections_can_be_opened_at_once_with_new_references, FaultNode) {
    std::set<unsigned> references;
    for (unsigned run = 1; run <= 3; ++run) {
        for (unsigned id = 0; id < num_uc; ++id)
            references.insert(open(id));
        BOOST_TEST(references.size() == run * num_uc);
        restart_and_load();
    }
}

BOOST_AUTO_TEST_CASE(remote_states_are_restored_and_indicated_again) {
    FaultNode node{node_with("SCCP_RSS 200 6 0\nSCCP_CONC_LSS 8 RSS 200 6\n"
                             "SCCP_CONC_LSS 8 RSP 300\n")};
    const auto indication = [](const Hex& primitive) { return status_to(user_id, 8, primitive); };
    node.receive_scmg(scmg(ssp, 6, peer_pc));
    node.pause(other_pc);
    BOOST_TEST(sorted(node.restart_and_load()) ==
               sorted(indication("02 02 06 c800 00") + indication("05 81 00 2c01 00") +
                      scmg_for(peer_pc, scmg(sst, 6, peer_pc)) +
                      Sent{mtp_id, MTP_MSG_UPDATE_L4, 0, 0, be(other_pc, 4)}.line()));
    BOOST_TEST(node.from_user(outward("aa")) == outward_notice(3, "aa"));
    BOOST_TEST(node.from_user(unitdata_request(on_ssn(other_pc, 6), on_ssn(8), "aa")) == "");
    BOOST_TEST(node.receive_scmg(scmg(ssa, 6, peer_pc)) == indication("02 01 06 c800 00"));

    // An indication that is lost with the task
    node.stalled = user_id;
    node.resume(other_pc);
    node.restart();
    node.stalled.reset();
    BOOST_TEST(node.load() == indication("05 80 00 2c01 00") + indication("02 01 06 c800 00"));
}

BOOST_AUTO_TEST_CASE(a_congestion_level_that_was_indicated_is_indicated_as_0) {
    FaultNode node{node_with("SCCP_CONC_LSS 8 RSP 200\n")};
    node.congest(peer_pc, 2);
    BOOST_TEST(node.restart_and_load() == status_to(user_id, 8, "05 82 00 c800 00"));
}

BOOST_AUTO_TEST_CASE(a_subsystem_that_left_service_stays_out_though_the_file_puts_it_in) {
    FaultNode node;
    node.add_concerned_point(other_pc);
    node.n_state(out_of_service);
    for (int run = 0; run < 2; ++run) {
        BOOST_TEST(node.restart_and_load() == scmg_for(other_pc, scmg(ssp, 8, own_pc)));
        BOOST_TEST(has(node.from_peer(inward("aa")), inward_udts(3, "aa")));
    }
    node.n_state(in_service);
    BOOST_TEST(node.restart_and_load() == scmg_for(other_pc, scmg(ssa, 8, own_pc)));
    BOOST_TEST(node.from_peer(inward("aa")) == inward_indication("aa"));
}

BOOST_FIXTURE_TEST_CASE(a_second_restart_during_the_load_forgets_nothing, FaultNode) {
    for (std::size_t loaded = 0; loaded < requests.size(); ++loaded) {
        n_state(in_service);
        const unsigned local = open(1);
        restart();
        BOOST_TEST(in_turn({load(0, loaded), from_user(connect_request(far_user), 2),
                            n_state(out_of_service)}) == "");
        BOOST_TEST(sorted(restart_and_load()) ==
                   sorted(released(far_end + 1, local) + disconnected(1) + disconnected(2)));
        BOOST_TEST(has(from_peer(inward("aa")), inward_udts(3, "aa")));
        from_peer(rlc(local, far_end + 1));
    }
}

BOOST_FIXTURE_TEST_CASE(a_user_that_reuses_its_id_during_the_load_gets_no_n_disconnect, FaultNode) {
    const unsigned old_local = open(1);
    restart();
    from_user("1000", 1);
    from_user(connect_request(far_user), 1);
    const std::string all = load();
    BOOST_TEST_REQUIRE((count_of(all) == 2 && all.ends_with(released(far_end + 1, old_local))),
                       all);
    const unsigned local = reference_in(all.substr(0, all.find('\n') + 1), 6);
    BOOST_TEST(local != old_local);
    BOOST_TEST(from_peer(cc(local, 7)) == on_connection(1, "0700"));
}

BOOST_AUTO_TEST_CASE(a_damaged_journal_harms_no_new_traffic) {
    const Requests requests = requests_of(node_with("SCCP_RSS 300 6 0\n"));
    for (unsigned seed = 0; seed < 60; ++seed) {
        std::mt19937_64 random{seed};
        JournalMemory journal;
        TestModule node{journal, false};
        load_into(node, requests);
        // Randomises the whole journal, or all but its version, or that with a valid kind in each
        // record.
        for (std::size_t i = seed % 3 == 0 ? 0 : 1; i < journal.words.size(); ++i) {
            journal.words[i] = random();
            if (seed % 3 == 2 && i % 2 == 1)
                journal.words[i] = (journal.words[i] & 0x00ffffff0101ff00U) | random() % 4;
        }
        node.restart();
        load_into(node, requests);
        node.tick();
        BOOST_TEST_INFO_SCOPE("seed " << seed);
        BOOST_TEST(traffic_in(node.receive(inward("aa"))) == inward_indication("aa"));
        const std::string offer = traffic_in(node.receive(cr(7, 2, on_ssn(8))));
        const auto id = static_cast<unsigned>(std::stoul(offer.substr(11, 4), nullptr, 16));
        const unsigned local = reference_in(traffic_in(node.request("0600", id)), 9);
        BOOST_TEST(node.receive(dt1(local, "bb")) == on_connection(id, data_indication("bb")));
    }
}

BOOST_AUTO_TEST_CASE(a_first_start_and_a_reset_send_nothing_but_guard_the_references) {
    for (const bool by_reset : {false, true}) {
        FaultNode node{node_with("SCCP_CONC_LSS 8 RSP 300\n")};
        const unsigned local = node.open(1);
        node.pause(other_pc);
        by_reset ? node.set(SCP_MSG_RESET) : node.restart(false);
        BOOST_TEST(node.load() == "");
        BOOST_TEST(node.from_user(unitdata_request(on_ssn(other_pc, 6), on_ssn(8), "aa"))
                       .starts_with("d22"));
        BOOST_TEST(!ever_assigns(node, local));
        BOOST_TEST(traffic_in(node.tick(t_guard)) == "");
        BOOST_TEST(ever_assigns(node, local));
    }
}

/// The two XUDTs of an N-UNITDATA, as MSUs.
std::array<Hex, 2> segments_of(FaultNode& node, const Hex& data) {
    const std::string lines = node.from_user(outward(data));
    const std::size_t second = lines.find('\n') + 1;
    return {parameters_of(lines.substr(0, second)), parameters_of(lines.substr(second))};
}

void check_interleaved(const std::array<Hex, 2>& first, const std::array<Hex, 2>& second) {
    ConfiguredModule receiver{"SCCP_CONFIG 200 8 " + option_word(0, SCPXF_SEGMENTATION) +
                              " 1 maint_id=0xdf\nSCCP_LSS 6 0x2d 0\n"
                              "SCCP_RSP 100 0\n"};
    BOOST_TEST(in_turn({receiver.msu(first[0]), receiver.msu(second[0])}) == "");
    BOOST_TEST(has(receiver.msu(first[1]), user_data(pattern(300, 1))));
    BOOST_TEST(has(receiver.msu(second[1]), user_data(pattern(300, 2))));
}

BOOST_AUTO_TEST_CASE(segmentation_references_differ_between_instances) {
    FaultNode first{node_with("", "sccp_instance=0")};
    FaultNode second{node_with("", "sccp_instance=1")};
    check_interleaved(segments_of(first, pattern(300, 1)), segments_of(second, pattern(300, 2)));
}

BOOST_FIXTURE_TEST_CASE(segmentation_references_differ_after_a_restart, FaultNode) {
    const auto first = segments_of(*this, pattern(300, 1));
    restart_and_load();
    check_interleaved(first, segments_of(*this, pattern(300, 2)));
}

BOOST_AUTO_TEST_CASE(a_restarted_primary_releases_nothing_that_its_partner_has_kept) {
    for (const bool has_taken_over : {true, false}) {
        standby_pair::Standby pair;
        const unsigned local = pair.open(*pair.a, 1);
        if (has_taken_over) pair.fail_over();
        pair.a->restart();
        load_into(*pair.a, requests_of(standby_pair::node_text));
        pair.tick(50);
        pair.cut = false;
        pair.tick(50);
        const std::string all = pair.dequeue_sent();
        BOOST_TEST((!has(all, "a d22") && !has(all, "d1d")), all);
        BOOST_TEST(!has(all, "04" + ref(standby_pair::far_end + 1)), all);
        BOOST_TEST((standby_pair::is_primary(*pair.b) && standby_pair::is_in_step(*pair.a)));
        const std::string data = on_connection(1, data_indication("aa"));
        BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) == "b " + data);

        standby_pair::refusal_of(*pair.a, SCPXRL_PRIMARY);
        pair.tick(2);
        BOOST_TEST(!has(pair.dequeue_sent(), "d1d"));
        BOOST_TEST(pair.arrives(*pair.a, dt1(local, "aa")) == "a " + data);
    }
}

BOOST_AUTO_TEST_CASE(
    a_restarted_primary_sends_n_disconnect_for_a_connection_that_was_not_mirrored) {
    standby_pair::Standby pair;
    pair.open(*pair.a, 1);
    pair.give(*pair.a, SCP_MSG_TX_REQ, connect_request(far_user), 2);
    pair.a->restart();
    load_into(*pair.a, requests_of(standby_pair::node_text));
    pair.tick(50);
    BOOST_TEST(traffic_in(pair.a->dequeue_sent()) == disconnected(2));
}

BOOST_AUTO_TEST_CASE(a_restarted_primary_that_must_serve_alone_releases_its_connections) {
    standby_pair::Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    pair.cut = true;
    pair.a->restart();
    load_into(*pair.a, requests_of(standby_pair::node_text));
    pair.tick(50);
    BOOST_TEST(traffic_in(pair.a->dequeue_sent()) == "");
    standby_pair::refusal_of(*pair.a, SCPXRL_PRIMARY, true);
    pair.settle();
    BOOST_TEST(traffic_in(pair.a->dequeue_sent()) ==
               released(standby_pair::far_end + 1, local) + disconnected(1));
}

BOOST_AUTO_TEST_CASE(a_backup_that_restarts_with_its_primary_guards_the_references_of_its_copy) {
    standby_pair::Standby pair;
    const unsigned local = pair.open(*pair.a, 1);
    pair.cut = true;
    pair.b->restart();
    load_into(*pair.b, requests_of(standby_pair::node_text));
    pair.fail_over();
    BOOST_TEST(traffic_in(pair.b->dequeue_sent()) == released(standby_pair::far_end + 1, local));
    BOOST_TEST(pair.open(*pair.b, 1) != local);
    BOOST_TEST(pair.arrives(*pair.b, dt1(local, "aa")) == "");
}

// T1.112.4 3.8.2.1 (3): permanent connections are re-established after a restart. Reset cause 8 is
// network operational.
BOOST_AUTO_TEST_CASE(a_permanent_class_3_connection_is_reset) {
    FaultNode node{node_with("SCCP_PERMANENT 5 8 200 31 7 3 4\n")};
    const std::string all = node.restart_and_load();
    BOOST_TEST(count_of(all) == 2U, all);
    BOOST_TEST(has(all, to_dpc(peer_pc, rsr(7, 31, 8))), all);
    BOOST_TEST(has(all, "d1d t8742 i0005 s00 p0d"), all);
}

BOOST_AUTO_TEST_SUITE_END()
