// Several networks in one module, and traffic between them.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(networks)

using namespace test;

constexpr unsigned ansi_mtp = 0x82;
constexpr unsigned own_ansi = ansi::pc(9, 1, 1);
constexpr unsigned ansi_peer = ansi::pc(9, 1, 2);
constexpr unsigned in_network_1 = 1U << 24U;

std::string gateway(const std::string& fields = "") {
    return itu_node(option_word(SCPF_XMPRIM), fields) +
           "SCCP_NETWORK 1 variant=ansi pc=9-1-1 mtp_id=0x82\nSCCP_RSP 1:9-1-2 0\nSCCP_RSS 1:9-1-2 "
           "6 0\n"
           "SCCP_NETWORK 2 variant=itu pc=200 sio=0x03\nSCCP_RSP 2:100 0\n"
           "SCCP_RULE 1 digits=1+ to_pc=1:9-1-2\nSCCP_RULE 2 digits=44+ gti=2 tt=10 "
           "to_pc=200\nSCCP_RULE 3 digits=33+ to_pc=2:100\n";
}
std::string to_ansi(const Hex& message, unsigned sls = 0, unsigned priority = 2) {
    return Sent{ansi_mtp, API_MSG_TX_REQ, 3, 0,
                ansi::label(ansi_peer, own_ansi, sls, priority) + message}
        .line();
}
Hex from_ansi(const Hex& message) {
    return ansi::label(own_ansi, ansi_peer) + message;
}

BOOST_AUTO_TEST_CASE(a_message_crosses_from_itu_to_ansi_and_its_answer_back) {
    ConfiguredModule node{gateway()};
    BOOST_TEST(node.arrives(xudt(0, 9, on_gt("12125550102", 6), "13c80008" + e164("447700"), "aa",
                                 "120105")) == to_ansi(xudt(0, 8, ansi::on_gt(10, "12125550102", 6),
                                                            ansi::on_gt(10, "447700", 8), "aa")));
    BOOST_TEST(node.msu(from_ansi(udt(0, ansi::on_gt(10, "447700", 8),
                                      ansi::on_gt(10, "12125550102", 6), "bb")),
                        ansi_mtp) ==
               to_dpc(peer_pc, udt(0, on_gt("447700", 8), on_gt("12125550102", 6), "bb")));
}

BOOST_AUTO_TEST_CASE(an_odd_number_keeps_its_length_if_the_network_marks_it) {
    ConfiguredModule node{
        gateway() +
        "SCCP_NETWORK 1 marks_odd=1\nSCCP_RULE 4 digits=336+ gti=any network=1 to_pc=200\n"};
    const Hex marked = "85080a11" + bcd("33612345678");
    BOOST_TEST(node.arrives(udt(0, on_gt("12125550102", 6), on_gt("33612345678", 8), "aa")) ==
               to_ansi(udt(0, ansi::on_gt(10, "12125550102", 6), marked, "aa")));
    BOOST_TEST(
        node.msu(from_ansi(udt(0, marked, ansi::on_gt(10, "12125550102", 6), "bb")), ansi_mtp) ==
        to_dpc(peer_pc, udt(0, on_gt("33612345678", 8), on_gt("12125550102", 6), "bb")));
}

BOOST_AUTO_TEST_CASE(sog_goes_to_the_network_of_the_sor) {
    ConfiguredModule node{gateway() + "SCCP_RSP 2:300 0\n"};
    node.from(mtp_id, API_MSG_RX_IND,
              label(200, 300, 0, 3) + udt(0, on_ssn(1), on_ssn(1), scmg(sor, 8, 300)), 0x0203);
    BOOST_TEST(node.from(user_id, SCP_MSG_SCMG_REQ,
                         be(SCPMPT_NCOORD_REQ) + be(SCPMT_SOG) + "08" + le(300, 2) + "00", 8) ==
               (Sent{mtp_id, API_MSG_TX_REQ, 0x0203, 0,
                     label(300, 200, 8, 3) + udt(0, on_ssn(1), on_ssn(200, 1), scmg(sog, 8, 300))}
                    .line()));
}

BOOST_AUTO_TEST_CASE(a_whole_network_can_be_screened) {
    ConfiguredModule node{gateway() + "SCCP_RULE 4 network=1 action=drop\n"};
    BOOST_TEST(node.msu(from_ansi(udt(0, ansi::on_ssn(8), ansi::on_ssn(6), "aa")), ansi_mtp) == "");
    BOOST_TEST(node.arrives(udt(0, on_ssn(8), on_ssn(6), "aa")) != "");
}

BOOST_AUTO_TEST_CASE(an_imsi_keeps_its_plan_and_its_length) {
    ConfiguredModule node{
        gateway() +
        "SCCP_RULE 4 digits=+ gti=2 tt=9 to_pc=200\nSCCP_RULE 5 digits=310+ np=6 to_pc=1:9-1-2\n"};
    const Hex imsi = "1206006104" + bcd("310150123456789");
    const Hex ansi_imsi = ansi::on_gt(9, "310150123456789", 6);
    BOOST_TEST(node.arrives(udt(0, imsi, on_gt("44", 7), "aa")) ==
               to_ansi(udt(0, ansi_imsi, ansi::on_gt(10, "44", 7), "aa")));
    BOOST_TEST(node.msu(from_ansi(udt(0, ansi_imsi, ansi::on_gt(10, "44", 7), "aa")), ansi_mtp) ==
               to_dpc(peer_pc, udt(0, imsi, on_gt("44", 7), "aa")));
}

BOOST_AUTO_TEST_CASE(a_calling_point_code_crosses_networks_only_if_a_rule_replaces_it_with_a_gt) {
    const Hex message = udt(0x80, on_gt("1999", 6), on_ssn(8), "aa");
    BOOST_TEST(ConfiguredModule{gateway()}.arrives(message) ==
               to_dpc(peer_pc, udts(7, on_ssn(8), on_ssn(own_pc, 0), "aa")));
    BOOST_TEST(ConfiguredModule{gateway() +
                                "SCCP_RULE 9 digits=1+ from_pc=200 to_pc=1:9-1-2 as_digits=4401\n"}
                   .arrives(message) ==
               to_ansi(udt(0x80, ansi::on_gt(10, "1999", 6), ansi::on_gt(10, "4401", 8), "aa")));
}

BOOST_AUTO_TEST_CASE(two_networks_may_use_the_same_point_codes_on_one_mtp) {
    ConfiguredModule node{gateway()};
    const Hex message = udt(0, on_gt("331", 6), on_gt("1", 8), "aa");
    const std::string crossed =
        Sent{mtp_id, API_MSG_TX_REQ, 0x0203, 0, label(100, 200, 0, 0x03) + message}.line();
    BOOST_TEST(node.arrives(message) == crossed);
    node.pause(100); // of the first network, where 100 is our own point code
    BOOST_TEST(node.arrives(message) == crossed);
    node.from(mtp_id, MTP_MSG_PAUSE, be(100, 4), 0x0203);
    BOOST_TEST(node.arrives(message) == "");
}

BOOST_AUTO_TEST_CASE(ssa_goes_to_the_network_of_the_sst) {
    ConfiguredModule node{gateway()};
    BOOST_TEST(
        node.msu(from_ansi(udt(0, ansi::on_ssn(1), ansi::on_ssn(1), ansi::scmg(sst, 8, own_ansi))),
                 ansi_mtp) ==
        to_ansi(udt(0, ansi::on_ssn(1), ansi::on_ssn(own_ansi, 1), ansi::scmg(ssa, 8, own_ansi)), 8,
                3));
    BOOST_TEST(node.from(mtp_id, API_MSG_RX_IND,
                         label(200, 100, 0, 3) + udt(0, on_ssn(1), on_ssn(1), scmg(sst, 8, 200)),
                         0x0203) ==
               (Sent{mtp_id, API_MSG_TX_REQ, 0x0203, 0,
                     label(100, 200, 8, 3) + udt(0, on_ssn(1), on_ssn(200, 1), scmg(ssa, 8, 200))}
                    .line()));
    BOOST_TEST(node.receive_scmg(scmg(sst, 8, own_pc)) == scmg_to(peer_pc, scmg(ssa, 8, own_pc)));
}

BOOST_AUTO_TEST_CASE(n_state_names_its_network_and_ssp_is_not_broadcast_to_another) {
    ConfiguredModule node{gateway() + "SCCP_CONC_LSS 8 RSS 1:9-1-2 6\n"};
    node.set(SCP_MSG_ADD_CONC, concern(rss(in_network_1 | ansi_peer, 6), rsp(peer_pc)));
    BOOST_TEST(
        node.msu(from_ansi(udt(0, ansi::on_ssn(1), ansi::on_ssn(1), ansi::scmg(ssp, 6, ansi_peer))),
                 ansi_mtp) == status_to(user_id, 8, "020206" + le(ansi_peer, 4) + "000001"));
}

BOOST_AUTO_TEST_CASE(a_user_gets_every_networks_addresses_in_its_own_variant) {
    ConfiguredModule node{gateway() + "SCCP_NETWORK 1 users=0x2d\nSCCP_LSS 9 0x2d 0\n"};
    const Hex remote_pc = parameter(SCPXPN_POINT, be(in_network_1 | ansi_peer, 4));
    BOOST_TEST(node.msu(from_ansi(udt(0, ansi::on_ssn(8), ansi::on_ssn(6), "aa")), ansi_mtp) ==
               to_user(unitdata_indication(on_ssn(8), on_ssn(6), "aa", remote_pc)));
    BOOST_TEST(node.user_requests(unitdata_request(on_ssn(6), on_ssn(8), "bb", remote_pc)) ==
               to_ansi(udt(0, ansi::on_ssn(6), ansi::on_ssn(own_ansi, 8), "bb")));

    BOOST_TEST(node.msu(from_ansi(udt(0, ansi::on_ssn(9), ansi::on_ssn(6), "aa")), ansi_mtp) ==
               to_user(unitdata_indication(ansi::on_ssn(9), ansi::on_ssn(ansi_peer, 6), "aa"),
                       second_user_id));
    BOOST_TEST(node.from(second_user_id, SCP_MSG_TX_REQ,
                         unitdata_request(ansi::on_ssn(ansi_peer, 6), ansi::on_ssn(9), "bb")) ==
               to_ansi(udt(0, ansi::on_ssn(6), ansi::on_ssn(own_ansi, 9), "bb"), 1));
}

BOOST_AUTO_TEST_CASE(a_connection_crosses_only_by_coupling) {
    const Hex request = cr(7, 2, on_gt("1999", 6), parameter(4, on_ssn(peer_pc, 8)));
    BOOST_TEST(ConfiguredModule{gateway()}.arrives(request) == to_dpc(peer_pc, cref(7, 15)));

    ConfiguredModule node{gateway("num_ic=1")};
    BOOST_TEST(node.arrives(request) == to_ansi(cr(0x100001, 2, ansi::on_gt(10, "1999", 6),
                                                   parameter(4, ansi::on_ssn(own_ansi, 8)))));
    BOOST_TEST(node.arrives(cc(0x100001, 5), other_pc) ==
               to_dpc(other_pc, err(5, 2))); // the wrong network
    BOOST_TEST(node.msu(from_ansi("02" + le(0x100001, 3) + le(9, 3) + "0201" +
                                  parameter(3, ansi::on_gt(10, "1999", 6)) + "00"),
                        ansi_mtp) == to_dpc(peer_pc, "02" + le(7, 3) + le(0x100000, 3) + "0201" +
                                                         parameter(3, on_gt("1999", 6)) + "00"));
    BOOST_TEST(node.arrives(dt1(0x100000, "aa")) == to_ansi(dt1(9, "aa")));
}

BOOST_AUTO_TEST_CASE(a_message_to_an_alias_is_answered_from_the_alias) {
    ConfiguredModule node{itu_node() + "SCCP_NETWORK 0 aliases=101,102\n"};
    const auto from_alias = [](const Hex& message, unsigned sls = 0) {
        return to_mtp(label(peer_pc, 102, sls) + message);
    };
    const Hex to_alias = label(102, peer_pc);
    BOOST_TEST(node.msu(to_alias + udt(0, on_ssn(8), on_ssn(6), "aa")) ==
               to_user(unitdata_indication(on_ssn(8), on_ssn(peer_pc, 6), "aa")));
    BOOST_TEST(node.msu(label(103, peer_pc) + udt(0, on_ssn(8), on_ssn(6), "aa")) == "");
    BOOST_TEST(node.user_requests(unitdata_request(on_ssn(peer_pc, 6), on_ssn(102, 8), "aa")) ==
               from_alias(udt(0, on_ssn(6), on_ssn(102, 8), "aa")));
    BOOST_TEST(node.msu(to_alias + udt(0, on_ssn(1), on_ssn(1), scmg(sst, 8, 102))) ==
               from_alias(udt(0, on_ssn(1), on_ssn(102, 1), scmg(ssa, 8, 102)), 8));
    node.msu(to_alias + cr(7, 2, on_ssn(8)));
    BOOST_TEST(node.user_requests("0600", 1024) == from_alias(cc(7, 0x100000), 1));
}

BOOST_AUTO_TEST_CASE(ambiguous_network_options_are_refused) {
    ConfiguredModule node{gateway()};
    const auto status = [&](const Hex& list) {
        return node.status_of(SCPX_MSG_OPTIONS, hex(list) + "00", SCPXO_NETWORK);
    };
    BOOST_TEST(status("900103 c00101 c10105") == 0);
    BOOST_TEST(status("900103") == 0);                      // no options: removes network 3
    BOOST_TEST(status("900103") == 6);                      // network 3 no longer exists
    BOOST_TEST(status("900101") == 6);                      // network 1 has signalling points
    BOOST_TEST(status("900101 c00101 c10105") == 6);        // so its variant is fixed
    BOOST_TEST(status("900103 c00101 c10105 c20182") == 6); // that MTP is in use
    BOOST_TEST(status("900103 c00101 c1024000") == 6);      // 15 bits
    BOOST_TEST(status("900100 c501c8") == 6);               // an alias that is a peer
    BOOST_TEST(status("900103 c00101 c10105 7f0100") == 6); // an unknown name
    BOOST_TEST(node.status_of(SCP_MSG_CNF_SSR, rsp(4U << 24U | 5)) == 6);
}

BOOST_AUTO_TEST_SUITE_END()
