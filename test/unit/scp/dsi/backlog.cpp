// What becomes of each kind of output while a user or the MTP is not reading.
#include "test/support/fault_node.hpp"

BOOST_AUTO_TEST_SUITE(backlog)

using namespace test;
using namespace test::faults;

/// Connection data may fill the limit, and SCCP's own messages twice the limit.
constexpr unsigned limit = 16;

struct Node : FaultNode {
    explicit Node(const std::string& lines = "")
        : FaultNode(node_with("SCCP_OPTIONS backlog=16\n" + lines)) {}

    /// Stalls the MTP, and sends on that class 2 connection. Gives the DT1s that wait.
    std::string fill_mtp(unsigned id, unsigned count = limit) {
        stalled = mtp_id;
        std::string waiting;
        for (unsigned i = 0; i < count; ++i) {
            BOOST_TEST(from_user(data_request(be(i)), id) == "");
            waiting += to_dpc(peer_pc, dt1(far_end + id, be(i)));
        }
        return waiting;
    }
    /// The same, towards the user.
    std::string fill_user(unsigned id, unsigned local, unsigned count = limit) {
        stalled = user_id;
        std::string waiting;
        for (unsigned i = 0; i < count; ++i) {
            BOOST_TEST(from_peer(dt1(local, be(i))) == "");
            waiting += on_connection(id, data_indication(be(i)));
        }
        return waiting;
    }
};

/// The user data of DT1s, with a bar at the end of each NSDU.
std::string nsdus_in(const std::string& lines) {
    std::string data;
    for (std::size_t at = 0; at < lines.size(); at = lines.find('\n', at) + 1) {
        const Hex message = lines.substr(at + 31, lines.find('\n', at) - at - 31);
        if (message.starts_with("06")) data += message.substr(14) + (message[9] == '0' ? "|" : "");
    }
    return data;
}

BOOST_FIXTURE_TEST_CASE(messages_wait_in_order_for_an_empty_pool_and_none_is_lost, FaultNode) {
    const unsigned local = open(1);
    std::string for_mtp;
    std::string for_user;
    pool_empty = true;
    for (unsigned i = 0; i < 150; ++i) {
        BOOST_TEST(in_turn({from_user(outward(be(i))), from_user(data_request(be(i)), 1),
                            from_peer(inward(be(i))), from_peer(dt1(local, be(i)))}) == "");
        for_mtp += outward_udt(be(i)) + to_dpc(peer_pc, dt1(far_end + 1, be(i)));
        for_user += inward_indication(be(i)) + on_connection(1, data_indication(be(i)));
    }
    pool_empty = false;
    stalled = user_id;
    BOOST_TEST(from_user(outward("ff")) == for_mtp + outward_udt("ff"));
    stalled.reset();
    BOOST_TEST(from_peer(inward("ff")) == for_user + inward_indication("ff"));
    BOOST_TEST(ask(SCPX_MSG_R_LOSSES, zeros(SCPXML_LOSSES)).parameters == zeros(SCPXML_LOSSES));
}

BOOST_FIXTURE_TEST_CASE(a_user_that_is_not_reading_holds_up_no_other_module, Node) {
    add_user(9, second_user_id);
    fill_user(1, open(1));
    BOOST_TEST(from_peer(udt(0, on_ssn(9), far_user, "aa")) ==
               to_user(unitdata_indication(on_ssn(9), far_user, "aa"), second_user_id));
    BOOST_TEST(from_user(outward("bb")) == outward_udt("bb"));
}

BOOST_FIXTURE_TEST_CASE(each_priority_has_its_share_and_is_returned_beyond_it, Node) {
    stalled = mtp_id;
    std::string waiting;
    unsigned count = 0;
    for (const auto& [priority, share] : {std::pair{0U, 4U}, {1U, 8U}, {2U, 12U}, {3U, 14U}}) {
        for (; count < share; ++count) {
            BOOST_TEST(from_user(outward(be(count), "0301" + be(priority))) == "");
            waiting += outward_udt(be(count));
        }
        BOOST_TEST(from_user(outward("ee", "0301" + be(priority))) ==
                   outward_notice(return_network_congestion, "ee"));
    }
    BOOST_TEST(losses(SCPXMO_LOSSES_shed) == 4U);
    BOOST_TEST(drain() == waiting);
    BOOST_TEST(from_user(outward("aa", "030100")) == outward_udt("aa"));
}

BOOST_FIXTURE_TEST_CASE(a_user_with_a_full_backlog_gets_no_unitdata_and_no_new_connection, Node) {
    const std::string waiting = fill_user(1, open(1));
    BOOST_TEST(has(from_peer(inward("aa")), inward_udts(return_subsystem_congestion, "aa")));
    BOOST_TEST(has(from_peer(cr(7, 2, on_ssn(8))), to_dpc(peer_pc, cref(7, 11))));
    BOOST_TEST(losses(SCPXMO_LOSSES_shed) == 2U);
    BOOST_TEST(drain() == waiting);
}

BOOST_FIXTURE_TEST_CASE(a_segmented_n_unitdata_goes_whole_or_not_at_all, Node) {
    const Hex data = pattern(1000);
    open(1);
    const std::string waiting = fill_mtp(1, 13); // one short of priority 3's share
    BOOST_TEST(from_user(outward(data, "030103")) == "");
    BOOST_TEST(from_user(outward(data, "030103")).starts_with("d1d t8742 i0000 s00 p03070106"));

    const std::string all = drain();
    BOOST_TEST_REQUIRE(all.starts_with(waiting));
    const Hex calling = on_ssn(own_pc, 8);
    std::string segments;
    for (unsigned i = 0; i < 5; ++i)
        segments += to_dpc(peer_pc, xudt(0x81, 15, on_ssn(6), calling, data.substr(400 * i, 400),
                                         segment((i == 0 ? 0x80 : 0) + 4 - i, 0)));
    BOOST_TEST(all.substr(waiting.size()) == segments);
}

BOOST_FIXTURE_TEST_CASE(a_split_n_data_goes_whole_or_not_at_all, Node) {
    const unsigned local = open(1);
    const std::string waiting = fill_mtp(1, limit - 1);
    BOOST_TEST(from_user(data_request(pattern(600)), 1) == "");
    BOOST_TEST(from_user(data_request(pattern(600, 1)), 1) == disconnected(1, 4));
    const std::string all = drain();
    BOOST_TEST(nsdus_in(all) == nsdus_in(waiting) + pattern(600) + "|");
    BOOST_TEST(
        all.ends_with(to_dpc(peer_pc, rlsd(far_end + 1, local, release_network_congestion))));
}

BOOST_FIXTURE_TEST_CASE(class_2_is_released_when_the_mtp_backlog_is_full, Node) {
    const unsigned local = open(1);
    const std::string waiting = fill_mtp(1);
    BOOST_TEST(from_user(data_request("ee"), 1) == disconnected(1, 4));
    BOOST_TEST(from_user(data_request("ff"), 1) == "");
    BOOST_TEST(drain() ==
               waiting + to_dpc(peer_pc, rlsd(far_end + 1, local, release_network_congestion)));
}

BOOST_FIXTURE_TEST_CASE(class_2_is_released_when_the_user_backlog_is_full, Node) {
    const unsigned local = open(1);
    const std::string waiting = fill_user(1, local);
    BOOST_TEST(from_peer(dt1(local, "ee")) ==
               to_dpc(peer_pc, rlsd(far_end + 1, local, release_end_user_congestion)));
    BOOST_TEST(from_peer(dt1(local, "ff")) == "");
    BOOST_TEST(drain() == waiting + disconnected(1, SCPNDREL_End_User_Congestion));
}

const std::string congestion_reset = on_connection(
    2, "0d1601" + be(by_provider) + "1101" + be(SCPNR_network_service_provider_congestion) + "00");

BOOST_FIXTURE_TEST_CASE(class_3_is_reset_when_the_mtp_backlog_is_full, Node) {
    open(1);
    const unsigned local = open(2, 4);
    const std::string waiting = fill_mtp(1);
    BOOST_TEST(from_user(data_request("ee"), 2) == congestion_reset);
    BOOST_TEST(drain() ==
               waiting + to_dpc(peer_pc, rsr(far_end + 2, local, reset_network_congestion)));
    from_peer(rsc(local, far_end + 2));
    from_user("0e00", 2);
    BOOST_TEST(from_user(data_request("aa"), 2) == to_dpc(peer_pc, dt2(far_end + 2, 0, 0, "aa")));
}

BOOST_FIXTURE_TEST_CASE(class_3_is_reset_when_the_user_backlog_is_full, Node) {
    const unsigned local = open(2, 4);
    const std::string waiting = fill_user(1, open(1));
    BOOST_TEST(from_peer(dt2(local, 0, 0, "ee")) ==
               to_dpc(peer_pc, rsr(far_end + 2, local, reset_network_congestion)));
    BOOST_TEST(drain() == waiting + congestion_reset);
    from_peer(rsc(local, far_end + 2));
    from_user("0e00", 2);
    BOOST_TEST(from_peer(dt2(local, 0, 0, "aa")) == on_connection(2, data_indication("aa")));
}

BOOST_FIXTURE_TEST_CASE(every_rlsd_is_owed_beyond_the_limit, Node) {
    std::string releases;
    for (unsigned id = 0; id < 32; ++id)
        releases += to_dpc(peer_pc, rlsd(far_end + id, open(id), release_subsystem_failure));
    const std::string waiting = fill_mtp(1);
    BOOST_TEST(n_state(out_of_service) == "");
    BOOST_TEST(read_backlog().messages == limit);
    BOOST_TEST(read_backlog().owed_ends == 32U);
    const std::string all = drain();
    BOOST_TEST_REQUIRE(all.starts_with(waiting));
    BOOST_TEST(sorted(all.substr(waiting.size())) == sorted(releases));
}

BOOST_FIXTURE_TEST_CASE(every_n_disconnect_is_owed_beyond_the_limit, Node) {
    std::vector<unsigned> locals;
    for (unsigned id = 0; id < 32; ++id)
        locals.push_back(open(id));
    std::string waiting = fill_user(1, locals[1]);
    for (unsigned id = 0; id < 32; ++id) {
        BOOST_TEST(from_peer(rlsd(locals[id], far_end + id, 0)) ==
                   to_dpc(peer_pc, rlc(far_end + id, locals[id])));
        waiting += on_connection(id, disconnect_indication(by_user, 0));
    }
    BOOST_TEST(drain() == waiting);
}

BOOST_FIXTURE_TEST_CASE(an_outgoing_id_is_not_reused_until_its_n_disconnect_is_sent, Node) {
    const unsigned local = open(1);
    stalled = user_id;
    from_peer(rlsd(local, far_end + 1, 0));
    BOOST_TEST(from_user(connect_request(far_user), 1) == "");
    BOOST_TEST(drain() == on_connection(1, disconnect_indication(by_user, 0)));
    BOOST_TEST(open(1) != local);
}

BOOST_AUTO_TEST_CASE(an_incoming_id_is_not_reused_until_its_n_disconnect_is_sent) {
    FaultNode node{itu_node("0", "num_uc=4 min_id=0 base_id=2 top_id=3 max_id=3")};
    const auto [id, local] = node.accept(7);
    node.accept(8);
    node.stalled = user_id;
    node.from_peer(rlsd(local, 7, 0));
    BOOST_TEST(node.from_peer(cr(9, 2, on_ssn(8))) == to_dpc(peer_pc, cref(9, 7)));
    BOOST_TEST(node.drain() == on_connection(id, disconnect_indication(by_user, 0)));
    BOOST_TEST(node.accept(9).first == id);
}

BOOST_AUTO_TEST_CASE(n_state_is_owed_and_the_last_indication_is_true) {
    Node node{"SCCP_RSS 200 6 0\nSCCP_CONC_LSS 8 RSS 200 6\n"};
    node.stalled = user_id;
    for (unsigned i = 0; i < 5000; ++i) {
        node.receive_scmg(scmg(i % 2 == 0 ? ssp : ssa, 6, peer_pc));
        if (i % 10 == 0) node.tick();
    }
    node.receive_scmg(scmg(ssp, 6, peer_pc));
    const BacklogReading reading = node.read_backlog();
    BOOST_TEST(reading.messages == 2 * limit);
    BOOST_TEST((reading.owed_states > 0 && reading.owed_states < 2500), reading.owed_states);
    const std::string all = in_turn({node.drain(), traffic_in(node.tick(200))});
    BOOST_TEST(all.ends_with(status_to(user_id, 8, "02 02 06 c800 00")));
    BOOST_TEST(node.read_backlog().owed_states == 0U);
}

BOOST_AUTO_TEST_CASE(n_inform_is_owed_and_the_last_indication_is_true) {
    Node node{"SCCP_CO_OPTIONS 8 " + std::to_string(SCPXCOF_KEEP | SCPXCOF_INFORM) + "\n"};
    const std::string waiting = node.fill_user(1, node.open(1));
    for (unsigned i = 0; i < 100; ++i) {
        node.pause(peer_pc);
        node.resume(peer_pc);
    }
    node.pause(peer_pc);
    BOOST_TEST(node.read_backlog().messages == limit);
    BOOST_TEST(node.drain() == waiting + on_connection(1, "13 810101 00"));
}

BOOST_AUTO_TEST_CASE(ssp_is_owed_and_no_earlier_ssa_follows_it) {
    Node node;
    node.add_concerned_point(peer_pc);
    node.stalled = mtp_id;
    for (unsigned i = 0; i < 2 * limit; ++i)
        node.receive_scmg(scmg(sst, 8, own_pc));
    for (const Hex& state : {out_of_service, in_service, out_of_service})
        node.n_state(state);
    BOOST_TEST(node.read_backlog().messages == 2 * limit);
    BOOST_TEST(node.read_backlog().owed_states == 1U);
    const std::string all = node.drain();
    BOOST_TEST(count_of(all) == 2 * limit + 1);
    BOOST_TEST(all.ends_with(scmg_for(peer_pc, scmg(ssp, 8, own_pc))));
    BOOST_TEST(node.tick(10) == "");
}

BOOST_FIXTURE_TEST_CASE(r_backlog_gives_the_limit_and_each_modules_backlog, Node) {
    BOOST_TEST(FaultNode{}.read_backlog().limit == 65536U);
    const unsigned local = open(1);
    pool_empty = true;
    for (const char* data : {"aa", "bb", "cc"})
        from_user(outward(data));
    from_peer(dt1(local, "dd"));
    from_peer(rlsd(local, far_end + 1, 0));
    const auto answer = [&](unsigned first_module) {
        return ask(SCPX_MSG_R_BACKLOG, zeros(SCPXML_R_BACKLOG), first_module).parameters;
    };
    const Hex head = hex("00000010 00000000 00000000 00");
    BOOST_TEST(answer(0) == head + hex("001d 00000001 00000001"));
    BOOST_TEST(answer(user_id + 1) == head + hex("0022 00000003 00000001"));
    BOOST_TEST(answer(mtp_id + 1) == head + "0100" + zeros(8));
    drain();
    BOOST_TEST(answer(0) == head + "0100" + zeros(8));
    BOOST_TEST(status_of(SCPX_MSG_R_BACKLOG, zeros(SCPXML_R_BACKLOG - 1)) != 0U);
}

BOOST_FIXTURE_TEST_CASE(nothing_waits_for_a_module_that_has_no_queue, Node) {
    const unsigned local = open(1);
    unreachable = user_id;
    BOOST_TEST(from_peer(inward("aa")) == inward_udts(return_unqualified, "aa"));
    BOOST_TEST(from_peer(cr(7, 2, on_ssn(8))) == to_dpc(peer_pc, cref(7, refusal_sccp_failure)));
    BOOST_TEST(from_peer(dt1(local, "bb")) ==
               to_dpc(peer_pc, rlsd(far_end + 1, local, release_sccp_failure)));
    unreachable = mtp_id;
    BOOST_TEST(from_user(outward("cc")) == outward_notice(return_unqualified, "cc"));
    BOOST_TEST(from_user(connect_request(far_user), 2).starts_with("d1d t8742 i0002 s00 p11"));
    BOOST_TEST(read_backlog().module == 256U);
    BOOST_TEST(losses(SCPXMO_LOSSES_not_sent) == 6U); // N-DISCONNECT for id 1 too
}

BOOST_AUTO_TEST_CASE(with_no_long_buffers_a_long_indication_fails_and_holds_nothing_up) {
    Node node{"SCCP_CO_OPTIONS 8 " + std::to_string(SCPXCOF_JOIN) + "\n"};
    const unsigned local = node.open(1);
    node.max_length = 320;
    const auto part = [&](unsigned flags) {
        return node.from_peer(xudt(0x81, 9, on_ssn(8), far_user, pattern(200), segment(flags, 1)));
    };
    BOOST_TEST(part(0x81) == "");
    const std::string returned = part(0x00);
    BOOST_TEST(parameters_of(returned).substr(10, 4) == "1209"); // error in local processing

    node.from_peer(dt1(local, pattern(200), true));
    BOOST_TEST(node.from_peer(dt1(local, pattern(200))) ==
               disconnected(1) + to_dpc(peer_pc, rlsd(far_end + 1, local, release_sccp_failure)));
    BOOST_TEST(node.from_peer(inward("aa")) == inward_indication("aa"));
    BOOST_TEST(node.losses(SCPXMO_LOSSES_no_buffer) == 2U);
}

BOOST_FIXTURE_TEST_CASE(class_2_is_released_if_a_pause_may_have_cost_it_data, Node) {
    constexpr unsigned release_mtp_failure = 10, t_rel = 200;
    open(1);
    from_user(data_request("aa"), 1);
    tick(600);
    open(2, 4);
    from_user(data_request("aa"), 2);
    const unsigned sender = open(3), receiver = open(4);
    from_user(data_request("aa"), 3);
    from_peer(dt1(receiver, "aa", true));

    BOOST_TEST(traffic_in(pause(peer_pc)) == disconnected(3) + disconnected(4));
    resume(peer_pc);
    BOOST_TEST(from_peer(dt1(receiver, "bb")) == "");
    BOOST_TEST(nsdus_in(from_user(data_request("cc"), 1)) == "cc|");
    BOOST_TEST(traffic_in(tick(t_rel)) ==
               to_dpc(peer_pc, rlsd(far_end + 3, sender, release_mtp_failure)) +
                   to_dpc(peer_pc, rlsd(far_end + 4, receiver, release_mtp_failure)));
}

BOOST_AUTO_TEST_CASE(a_kept_class_2_connection_holds_its_data_until_mtp_resume) {
    Node node{"SCCP_CO_OPTIONS 8 " + std::to_string(SCPXCOF_KEEP) + "\n"};
    node.open(1);
    BOOST_TEST(node.from_user(data_request("aa", "1b0101"), 1) ==
               to_dpc(peer_pc, dt1(far_end + 1, "aa", true)));
    node.pause(peer_pc);
    BOOST_TEST(node.from_user(data_request("bb"), 1) == "");
    BOOST_TEST(node.from_user(data_request(pattern(600)), 1) == "");
    BOOST_TEST(nsdus_in(traffic_in(node.resume(peer_pc))) == "bb|" + pattern(600) + "|");
    BOOST_TEST(nsdus_in(node.from_user(data_request("cc"), 1)) == "cc|");
}

const std::string permanent = "SCCP_PERMANENT 5 8 200 31 " + std::to_string(far_end + 5) + " 2\n";

BOOST_AUTO_TEST_CASE(a_permanent_class_2_connection_sends_an_nsdu_whole_or_not_at_all) {
    Node node{permanent};
    const auto part = [&](const Hex& data, bool more) {
        return node.from_user(data_request(data, more ? "1b0101" : ""), 5);
    };
    const std::string waiting = node.fill_mtp(5, limit - 1);
    BOOST_TEST(in_turn({part("a1", true), part("a2", true), part("a3", false), part("b1", true)}) ==
               "");
    BOOST_TEST(nsdus_in(node.drain()) == nsdus_in(waiting) + "a1a2a3|");
    BOOST_TEST(in_turn({part("b2", true), part("b3", false)}) == "");
    BOOST_TEST(nsdus_in(part("c1", false)) == "c1|");
}

BOOST_AUTO_TEST_CASE(a_permanent_class_2_connection_delivers_an_nsdu_whole_or_not_at_all) {
    Node node{permanent};
    const auto part = [&](const Hex& data, bool more) {
        return node.from_peer(dt1(31, data, more));
    };
    const std::string waiting = node.fill_user(5, 31, limit - 1);
    BOOST_TEST(in_turn({part("a1", true), part("a2", false), part("b1", true)}) == "");
    BOOST_TEST(node.drain() == waiting + on_connection(5, data_indication("a1", true)) +
                                   on_connection(5, data_indication("a2")));
    BOOST_TEST(in_turn({part("b2", true), part("b3", false)}) == "");
    BOOST_TEST(part("c1", false) == on_connection(5, data_indication("c1")));
}

BOOST_AUTO_TEST_CASE(the_start_of_a_discarded_nsdu_is_not_joined_to_the_next) {
    Node node{"SCCP_CO_OPTIONS 8 " + std::to_string(SCPXCOF_JOIN) + "\n" + permanent};
    node.from_peer(dt1(31, "a1", true));
    node.from_peer(dt1(31, ""));
    BOOST_TEST(node.from_peer(dt1(31, "b1")) == on_connection(5, data_indication("b1")));

    node.from_peer(dt1(31, "c1", true));
    node.n_state(out_of_service);
    node.from_peer(dt1(31, "c2"));
    node.n_state(in_service);
    BOOST_TEST(node.from_peer(dt1(31, "d1")) == on_connection(5, data_indication("d1")));
}

BOOST_FIXTURE_TEST_CASE(a_user_whose_heartbeat_is_late_gets_n_disconnect, Node) {
    set(SCPX_MSG_MOD_SSR, lss(8, user_id, SSRF_HBT));
    n_state(in_service);
    const unsigned local = open(1);
    BOOST_TEST(traffic_in(tick(299)) == "");
    BOOST_TEST(traffic_in(tick()) ==
               disconnected(1) +
                   to_dpc(peer_pc, rlsd(far_end + 1, local, release_subsystem_failure)));
}

BOOST_AUTO_TEST_SUITE_END()
