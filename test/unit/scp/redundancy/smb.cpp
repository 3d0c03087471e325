// SCCP management broadcast (DSI manual 2.10, 7.1, 7.2 and 7.20 to 7.22).
#include "test/support/module_pair.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(smb)

using namespace test;

std::string instance(unsigned number, unsigned flags, const std::string& more = "") {
    return paired_node(number,
                       fmt::format("options={} smb_flags={}", SCPF_SMB | SCPF_XMPRIM, flags)) +
           "SCCP_RSS 200 6 0\n" + more;
}
struct Pair : ModulePair {
    explicit Pair(unsigned flags, const std::string& more = "")
        : ModulePair(instance(1, flags, more), instance(2, flags, more)) {}
    /// The first heartbeats have been answered.
    Pair& online() {
        tick();
        dequeue_sent();
        return *this;
    }
};

std::string smb_indication(unsigned type, unsigned ssn, unsigned pc, unsigned last = 0) {
    return Sent{partner_id, 0x0763, 0, 1, be(type) + be(ssn) + le(pc, 2) + be(last)}.line();
}
Hex management(Scmg type, unsigned ssn, unsigned pc) {
    return udt(0, on_ssn(1), on_ssn(1), scmg(type, ssn, pc));
}
const Hex to_remote = unitdata_request(on_ssn(peer_pc, 6), on_ssn(8), "aa");
bool reaches_remote(ConfiguredModule& node) {
    return !node.user_requests(to_remote).empty();
}

BOOST_AUTO_TEST_CASE(each_flag_broadcasts_its_own_changes_and_no_others) {
    const auto all_with = [](unsigned flags) {
        ConfiguredModule node{instance(1, flags)};
        node.post(MTP_MSG_STATUS, be(other_pc, 4) + "00020000", 0, 2);
        node.post(MTP_MSG_PAUSE, be(other_pc, 4));
        node.post(MTP_MSG_RESUME, be(other_pc, 4));
        node.post(SCP_MSG_SCMG_REQ, "010700000003", 8);
        node.post(SCP_MSG_SCMG_REQ, "010700000000", 8);
        node.post(SCP_MSG_SCMG_REQ, out_of_service, 8);
        node.post(API_MSG_RX_IND, label(own_pc, peer_pc) + management(ssp, 6, peer_pc));
        for (int i = 0; i < 300; ++i)
            node.post(TIM_MSG_TM_EXP, "00000000");
        std::erase_if(node.sent, [](const Sent& message) { return message.to != partner_id; });
        return node.dequeue_sent();
    };
    BOOST_TEST(all_with(0) == "");
    BOOST_TEST(all_with(SMBF_BPCA) ==
               smb_indication(129, 0, other_pc) + smb_indication(128, 0, other_pc));
    BOOST_TEST(all_with(SMBF_BPCS) == smb_indication(130, 0, other_pc, 2));
    BOOST_TEST(all_with(SMBF_BSSA) == smb_indication(2, 8, own_pc) + smb_indication(2, 6, peer_pc));
    BOOST_TEST(all_with(SMBF_BSSS) ==
               smb_indication(7, 8, own_pc, 3) + smb_indication(7, 8, own_pc, 0));
    BOOST_TEST(all_with(SMBF_BTSI) == smb_indication(3, 6, peer_pc));
}

BOOST_AUTO_TEST_CASE(without_scpf_smb_no_broadcast_is_sent_or_accepted) {
    ConfiguredModule node{paired_node(1, fmt::format("smb_flags={}", all_smb_flags))};
    BOOST_TEST(in_turn({node.pause(peer_pc), node.tick(20)}) == "");
    BOOST_TEST(node.give(SCP_MSG_SMB_HEARTBEAT, "", 0, 1) ==
               software_event(SCPSWE_BAD_MSG, 0x7757));
}

BOOST_AUTO_TEST_CASE(the_partner_applies_the_state_and_sends_n_state_only_with_lbcs) {
    const std::string concerned = "SCCP_CONC_LSS 8 RSS 200 6\nSCCP_CONC_LSS 8 RSP 300\n";
    const std::string out = status_to(user_id, 8, "020206" + le(peer_pc, 4) + "000000");
    Pair without_lbcs{SMBF_BPCA | SMBF_BSSA, concerned};
    BOOST_TEST(without_lbcs.arrives(*without_lbcs.a, management(ssp, 6, peer_pc)) == "a " + out);
    BOOST_TEST(!reaches_remote(*without_lbcs.b));
    without_lbcs.arrives(*without_lbcs.b, management(ssa, 6, peer_pc));
    BOOST_TEST(reaches_remote(*without_lbcs.a));
    without_lbcs.give(*without_lbcs.a, MTP_MSG_PAUSE, be(peer_pc, 4));
    BOOST_TEST(!reaches_remote(*without_lbcs.b));

    Pair with_lbcs{SMBF_BPCA | SMBF_BSSA | SMBF_LBCS, concerned};
    BOOST_TEST(with_lbcs.arrives(*with_lbcs.a, management(ssp, 6, peer_pc)) ==
               "a " + out + "b " + out);
}

BOOST_AUTO_TEST_CASE(only_the_instance_that_got_n_state_sends_ssp) {
    Pair pair{SMBF_BSSA};
    for (auto* node : {pair.a.get(), pair.b.get()})
        node->set(SCP_MSG_ADD_CONC, concern(lss(8), rsp(peer_pc)));
    BOOST_TEST(pair.give(*pair.a, SCP_MSG_SCMG_REQ, out_of_service, 8) ==
               "a " + scmg_to(peer_pc, scmg(ssp, 8, own_pc)));
    BOOST_TEST(pair.arrives(*pair.b, management(sst, 8, own_pc)) == "");
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, in_service, 8);
    BOOST_TEST(pair.arrives(*pair.b, management(sst, 8, own_pc)) ==
               "b " + scmg_to(peer_pc, scmg(ssa, 8, own_pc)));
}

BOOST_AUTO_TEST_CASE(t_bpa_lets_one_instance_send_sst_for_both_until_it_fails) {
    const std::string sst_sent = scmg_to(peer_pc, scmg(sst, 6, peer_pc));
    Pair pair{SMBF_BSSA | SMBF_BTSI, "SCCP_TIMER T_stat_info 20\nSCCP_TIMER T_bpa 7\n"};
    pair.arrives(*pair.a, management(ssp, 6, peer_pc));
    pair.tick(40);
    BOOST_TEST(pair.dequeue_sent() == "a " + sst_sent + "a " + sst_sent);
    BOOST_TEST(pair.b->tick(26) == "");
    BOOST_TEST(pair.b->tick().ends_with(sst_sent));
}

BOOST_AUTO_TEST_CASE(t_bpa_lengthens_congestion_and_the_users_heartbeat_at_the_other_instance) {
    ConfiguredModule node{instance(
        2, SMBF_LBCS,
        "SCCP_CONC_LSS 8 RSP 200\nSCCP_LSS 9 0x2d 1\nSCCP_TIMER T_hbt 50\nSCCP_TIMER T_bpa 10\n")};
    const auto level = [](unsigned value) {
        return status_to(user_id, 8, "058200" + le(peer_pc, 4) + be(value) + "0000");
    };
    BOOST_TEST(node.give(SCP_MSG_SMB_IND, "8200" + le(peer_pc, 2) + "01", 0, 1) == level(1));
    node.give(SCP_MSG_SMB_IND, "0109" + le(own_pc, 2) + "00", 0, 1);
    BOOST_TEST(node.tick(29) == "");
    BOOST_TEST(node.tick() == level(0));
    node.tick(29);
    BOOST_TEST(node.arrives(management(sst, 9, own_pc)) != "");
    node.tick();
    BOOST_TEST(node.arrives(management(sst, 9, own_pc)) == "");
}

BOOST_AUTO_TEST_CASE(sog_reaches_the_instance_that_sent_the_sor) {
    Pair pair{SMBF_BSSA};
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, be(SCPMPT_NCOORD_REQ) + "0408" + le(peer_pc, 2) + "00", 8);
    BOOST_TEST(pair.arrives(*pair.b, management(sog, 8, own_pc))
                   .ends_with("a " + maintenance(SCPEV_SOR_GRANT, "", 8)));
}

BOOST_AUTO_TEST_CASE(a_restarted_instance_recovers_the_states) {
    ConfiguredModule alone{instance(1, SMBF_REQB_RSS)};
    alone.pause(peer_pc);
    BOOST_TEST(alone.resume(peer_pc) ==
               (Sent{partner_id, 0x774d, 0, 0, "00020000" + be(peer_pc, 4) + "06"}.line()));

    Pair pair{SMBF_REQB_RSS};
    pair.give(*pair.b, MTP_MSG_PAUSE, be(peer_pc, 4));
    pair.give(*pair.b, MTP_MSG_RESUME, be(peer_pc, 4));
    BOOST_TEST(reaches_remote(*pair.b)); // with no wait for an SST

    // With heartbeats an instance also asks when the partner comes online, which may be after
    // MTP-RESUME.
    Pair late{SMBF_BMTP_NORT | SMBF_REQB_RSS};
    late.a->arrives(management(ssp, 6, peer_pc));
    late.tick(2);
    late.dequeue_sent();
    BOOST_TEST(!reaches_remote(*late.b));
}

BOOST_AUTO_TEST_CASE(states_converge_after_a_cut_and_no_default_overrides_a_user) {
    const Hex message = udt(0, on_ssn(8), on_ssn(6), "aa");
    Pair pair{SMBF_BSSA | SMBF_REQB_RSS | SMBF_BCO_MTP};
    pair.online().give(*pair.a, SCP_MSG_SCMG_REQ, out_of_service, 8);
    pair.cut = true;
    pair.tick(30);
    pair.give(*pair.a, SCP_MSG_SCMG_REQ, in_service, 8);
    BOOST_TEST(!pair.b->arrives(message).starts_with("d1d"));
    pair.cut = false;
    pair.tick(12);
    pair.dequeue_sent();
    BOOST_TEST(pair.b->arrives(message).starts_with("d1d"));

    pair.b->set(SCP_MSG_CNF_SSR, lss(9));
    BOOST_TEST(pair.b->give(SCP_MSG_SMB_SSR, "000300000000006409") == "");
}

BOOST_AUTO_TEST_CASE(heartbeats_run_only_when_they_are_needed_and_give_events) {
    const std::string request = Sent{partner_id, 0x7757, 0, 1, ""}.line();
    BOOST_TEST(ConfiguredModule{instance(1, SMBF_BPCA | SMBF_BPCS | SMBF_BSSA | SMBF_BSSS |
                                                SMBF_BTSI | SMBF_REQB_RSS | SMBF_LBCS)}
                   .tick(50) == "");
    BOOST_TEST(ConfiguredModule{instance(1, SMBF_BMTP_NORT)}.tick(20) == request + request);
    BOOST_TEST(ConfiguredModule{instance(1, SMBF_BCO_MTP)}.tick() == request);
    BOOST_TEST(
        ConfiguredModule{instance(1, 0, "SCCP_RULE 1 digits=1+ to_pc=200 options=1\n")}.tick() ==
        request);
    BOOST_TEST(ConfiguredModule{instance(1, 0)}.give(0x7757, "", 0, 1) ==
               (Sent{partner_id, 0x7757, 0, 0, ""}.line()));

    Pair pair{SMBF_BMTP_NORT};
    pair.tick();
    BOOST_TEST(pair.dequeue_sent() == "a " + maintenance(19) + "b " + maintenance(19));
    pair.cut = true;
    pair.tick(29);
    BOOST_TEST(pair.dequeue_sent() == "");
    pair.tick();
    BOOST_TEST(pair.dequeue_sent() == "a " + maintenance(20) + "b " + maintenance(20));
    pair.cut = false;
    pair.tick(10);
    BOOST_TEST(pair.dequeue_sent() == "a " + maintenance(19) + "b " + maintenance(19));
}

BOOST_AUTO_TEST_CASE(an_unroutable_message_goes_to_an_online_partner_once) {
    const Hex message = udt(0x80, on_ssn(9), on_ssn(6), "aa");
    const std::string returned = to_dpc(peer_pc, udts(4, on_ssn(6), on_ssn(own_pc, 0), "aa"));
    Pair pair{SMBF_BMTP_NORT, "SCCP_RULE 1 from_pc=300 action=refuse\n"};
    BOOST_TEST(pair.arrives(*pair.a, message).ends_with("a " + returned));
    const std::string neither = pair.online().arrives(*pair.a, message);
    BOOST_TEST((neither.starts_with("b ") && neither.ends_with("b " + returned)), neither);

    pair.b->add_user(9, second_user_id);
    BOOST_TEST(
        pair.arrives(*pair.a, message) ==
        "b " + to_user(unitdata_indication(on_ssn(9), on_ssn(peer_pc, 6), "aa"), second_user_id));
    BOOST_TEST(pair.arrives(*pair.a, message, other_pc).find("b ") ==
               std::string::npos); // the message is screened
    BOOST_TEST(pair.give(*pair.a, SCP_MSG_TX_REQ, unitdata_request(on_ssn(9), on_ssn(8), "aa"))
                   .starts_with("a "));
}

BOOST_AUTO_TEST_CASE(a_segment_follows_the_first_to_its_instance) {
    const std::string fields =
        fmt::format("options={} ext_options={} smb_flags={}", SCPF_SMB | SCPF_XMPRIM,
                    SCPXF_SEGMENTATION, SMBF_BMTP_NORT);
    ModulePair pair{paired_node(1, fields), paired_node(2, fields)};
    pair.tick();
    pair.arrives(*pair.a, xudt(1, 5, on_ssn(8), on_ssn(6), "aa", segment(0x81, 7)));
    const std::string whole =
        pair.arrives(*pair.b, xudt(1, 5, on_ssn(8), on_ssn(6), "bb", segment(0, 7)));
    BOOST_TEST((whole.starts_with("a d1d") && whole.find(user_data("aabb")) != std::string::npos),
               whole);
}

BOOST_AUTO_TEST_CASE(a_rule_may_name_the_partner_as_its_backup) {
    Pair pair{0, "SCCP_RULE 1 digits=1+ to_pc=200 options=1\nSCCP_RULE 2 digits=2+ to_pc=200\n"};
    pair.online().give(*pair.a, MTP_MSG_PAUSE, be(peer_pc, 4));
    BOOST_TEST(pair.give(*pair.a, SCP_MSG_TX_REQ, unitdata_request(on_gt("12"), on_ssn(8), "aa")) ==
               "b " + to_dpc(peer_pc, udt(0, on_gt("12"), on_ssn(own_pc, 8), "aa")));
    BOOST_TEST(pair.arrives(*pair.a, udt(0, on_gt("12"), on_gt("9"), "aa"), other_pc) ==
               "b " + to_dpc(peer_pc, udt(0, on_gt("12"), on_gt("9"), "aa")));
    BOOST_TEST(pair.give(*pair.a, SCP_MSG_TX_REQ, unitdata_request(on_gt("22"), on_ssn(8), "aa"))
                   .starts_with("a ddf t0761"));
}

BOOST_AUTO_TEST_CASE(a_connections_messages_go_to_its_instance_once) {
    constexpr unsigned of_second = 0x102000;
    Pair pair{SMBF_BCO_MTP};
    pair.online().give(*pair.b, SCP_MSG_TX_REQ, connect_request(on_ssn(peer_pc, 6)), 1);
    BOOST_TEST(pair.arrives(*pair.a, cc(of_second, 7)).starts_with("b d1d t8742 i0001 s00 p07"));
    BOOST_TEST(pair.arrives(*pair.a, dt1(of_second, "aa")) ==
               "b " + to_user(data_indication("aa"), user_id, 1));
    BOOST_TEST(pair.arrives(*pair.a, rlsd(0x103000, 7, 0)) ==
               "b " + to_dpc(peer_pc, rlc(7, 0x103000)));
    BOOST_TEST(pair.arrives(*pair.a, rlsd(0x101000, 7, 0)) ==
               "a " + to_dpc(peer_pc, rlc(7, 0x101000)));
    Pair without{SMBF_BMTP_NORT};
    BOOST_TEST(without.online().arrives(*without.a, rlsd(of_second, 7, 0)).starts_with("a "));
}

BOOST_AUTO_TEST_CASE(each_trace_bit_shows_its_own_messages) {
    const auto traced = [](const std::string& masks) {
        Pair pair{SMBF_BSSA | SMBF_BMTP_NORT, "SCCP_TRACE " + masks + " 0\n"};
        pair.online().a->post(API_MSG_RX_IND, label(own_pc, peer_pc) + management(ssp, 6, peer_pc));
        pair.a->post(API_MSG_RX_IND, label(own_pc, peer_pc) + udt(0, on_ssn(9), on_ssn(6), "aa"));
        pair.settle();
        std::string types;
        for (const auto& [name, node] : {std::pair{"a", pair.a.get()}, {"b", pair.b.get()}})
            for (const Sent& message : node->sent)
                if (message.type == MGT_MSG_TRACE_EV)
                    types += name + message.parameters.substr(8, 4);
        return types;
    };
    BOOST_TEST(traced("4 0") == "a0763");
    BOOST_TEST(traced("8 0") == "a0777");
    BOOST_TEST(traced("0 8") == "b0763");
    BOOST_TEST(traced("0 0x10") == "b0777");
}

BOOST_AUTO_TEST_CASE(a_partner_in_config_txt_enables_smb) {
    ConfiguredModule node{"SCCP_CONFIG 100 8 " + option_word(SCPF_XMPRIM) +
                          " 0 0x53 1\nSCCP_LSS 8 0x1d 0\nSCCP_RSP 200 0\n"};
    BOOST_TEST(node.give(SCP_MSG_SCMG_REQ, in_service, 8) == smb_indication(1, 8, own_pc));
    BOOST_TEST(node.pause(peer_pc) == "");
}

BOOST_AUTO_TEST_CASE(a_malformed_broadcast_is_refused) {
    ConfiguredModule node{instance(1, 0)};
    for (const char* wrong :
         {"", "0206c800", "0006c80000", "0906c80000", "0200c80000", "0206c80000000000"})
        BOOST_TEST(node.give(SCP_MSG_SMB_IND, wrong) == software_event(SCPSWE_FMT_ERR), wrong);
    BOOST_TEST(node.status_of(SCP_MSG_SMB_SSR, "00020000000000c807") == SCPE_BAD_PARAM);
    BOOST_TEST(reaches_remote(node));
}

BOOST_AUTO_TEST_SUITE_END()
