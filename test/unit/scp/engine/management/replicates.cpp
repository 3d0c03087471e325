// Traffic mix (T1.112.4 5.4), and withdrawal with several replicates (T1.112.4 5.3.5).
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(replicates)

using namespace test;

constexpr unsigned own = ansi::pc(9, 0, 1);
constexpr unsigned mate = ansi::pc(9, 0, 2);
constexpr unsigned stp_a = ansi::pc(9, 0, 3);
constexpr unsigned stp_b = ansi::pc(9, 0, 4);
enum : unsigned { sbr = 0xfd, snr, srt };

struct Replicate : ConfiguredModule {
    explicit Replicate(const std::string& more)
        : ConfiguredModule(ansi_node("9-0-1") +
                           "SCCP_RSP 9-0-2 2\nSCCP_RSP 9-0-3 2\nSCCP_RSP 9-0-4 2\n" + more) {}
    std::string receive_ansi_scmg(unsigned type, unsigned about, unsigned informer) {
        return msu(ansi::label(own, informer) +
                   udt(0, ansi::on_ssn(1), ansi::on_ssn(1), ansi::scmg(type, 8, about)));
    }
};

std::string scmg_sent(unsigned type, unsigned about, unsigned to, unsigned priority = 1) {
    return to_mtp(ansi::label(to, own, 8, priority) +
                  udt(0, ansi::on_ssn(1), ansi::on_ssn(own, 1), ansi::scmg(type, 8, about)));
}
std::string traffic_mix_indication(unsigned value, unsigned of = mate) {
    return status_to(user_id, 8, "80c408" + le(of, 4) + be(value) + "0000");
}
const std::string translators =
    "SCCP_RSP_OPTIONS 9-0-3 translator=1\nSCCP_RSP_OPTIONS 9-0-4 translator=1\n";
const std::string duplex = translators + "SCCP_SSN_OPTIONS 8 traffic_mix=1 replicates=9-0-2\n";

BOOST_AUTO_TEST_CASE(traffic_mix_with_a_replicate_follows_figure_18_rows_1_to_6) {
    Replicate node{duplex};
    BOOST_TEST(node.at_start == traffic_mix_indication(1));
    BOOST_TEST(node.receive_ansi_scmg(sbr, mate, stp_a) == traffic_mix_indication(2));
    BOOST_TEST(node.receive_ansi_scmg(sbr, mate, stp_b) == traffic_mix_indication(3));
    BOOST_TEST(node.pause(stp_a) == traffic_mix_indication(5));
    BOOST_TEST(node.receive_ansi_scmg(snr, mate, stp_b) == traffic_mix_indication(4));
    BOOST_TEST(node.pause(stp_b) == traffic_mix_indication(6));
    BOOST_TEST(node.receive_ansi_scmg(sbr, mate, mate) == ""); // the mate is no translator
}

BOOST_AUTO_TEST_CASE(traffic_mix_with_no_replicate_follows_figure_18_rows_7_to_9) {
    Replicate node{translators + "SCCP_SSN_OPTIONS 8 traffic_mix=1\n"};
    BOOST_TEST(node.at_start == traffic_mix_indication(7, 0));
    BOOST_TEST(node.pause(stp_a) == traffic_mix_indication(8, 0));
    BOOST_TEST(node.pause(stp_b) == traffic_mix_indication(9, 0));
}

BOOST_AUTO_TEST_CASE(a_translator_whose_sccp_is_down_sends_no_traffic) {
    Replicate node{duplex + "SCCP_OPTIONS sccp_status=1\n"};
    BOOST_TEST(node.give(MTP_MSG_STATUS, be(stp_a, 4) + "0000" + be(MTPCAUSE_UNEQUIPPED, 2), 0,
                         MTPSTATUS_USER_UNAVAILABLE) == traffic_mix_indication(4));
}

BOOST_AUTO_TEST_CASE(srt_is_sent_every_30_s_until_snr) {
    Replicate node{duplex};
    node.receive_ansi_scmg(sbr, mate, stp_a);
    BOOST_TEST(node.tick(299) == "");
    BOOST_TEST(node.tick() == scmg_sent(srt, mate, stp_a));
    BOOST_TEST(node.tick(300) == scmg_sent(srt, mate, stp_a));
    node.receive_ansi_scmg(snr, mate, stp_a);
    BOOST_TEST(node.tick(600) == "");
    node.pause(stp_b);
    BOOST_TEST(node.resume(stp_b) == traffic_mix_indication(2)); // until stp_b sends SNR
    BOOST_TEST(node.tick(300) == scmg_sent(srt, mate, stp_b));
    node.set(SCP_MSG_END_SSR, rsp(stp_b));
    BOOST_TEST(node.tick(600) == "");
}

BOOST_AUTO_TEST_CASE(a_translator_sends_sbr_and_snr_to_the_backup_and_answers_srt) {
    Replicate node{"SCCP_RSS 9-0-3 8 0\nSCCP_RSS_OPTIONS 9-0-3 8 backup=9-0-4\n"};
    BOOST_TEST(node.receive_ansi_scmg(srt, stp_a, stp_b) == scmg_sent(snr, stp_a, stp_b));
    BOOST_TEST(node.receive_ansi_scmg(ssp, stp_a, stp_a) == scmg_sent(sbr, stp_a, stp_b));
    BOOST_TEST(node.receive_ansi_scmg(srt, stp_a, stp_b) == "");
    BOOST_TEST(node.receive_ansi_scmg(ssa, stp_a, stp_a) == scmg_sent(snr, stp_a, stp_b));
    BOOST_TEST(node.pause(stp_a) == scmg_sent(sbr, stp_a, stp_b));
}

BOOST_AUTO_TEST_CASE(every_replicate_must_grant_and_a_timeout_is_a_denial) {
    Replicate node{"SCCP_SSN_OPTIONS 8 replicates=9-0-2,9-0-3\n"};
    const auto request_withdrawal = [&] {
        return node.give(SCP_MSG_SCMG_REQ, "030408" + zeros(7), 8);
    };
    BOOST_TEST(request_withdrawal() == scmg_sent(sor, own, mate) + scmg_sent(sor, own, stp_a));
    BOOST_TEST(
        in_turn({node.receive_ansi_scmg(sog, own, mate), node.receive_ansi_scmg(sog, own, mate),
                 node.receive_ansi_scmg(sog, own, stp_b)}) == "");
    BOOST_TEST(node.tick(50) == status_to(user_id, 8, "04c0" + zeros(8)) + maintenance(13, "", 8));
    BOOST_TEST(node.receive_ansi_scmg(sog, own, stp_a) == "");

    request_withdrawal();
    node.receive_ansi_scmg(sog, own, stp_a);
    BOOST_TEST(node.receive_ansi_scmg(sog, own, mate) == status_to(user_id, 8, "0405" + zeros(8)));
}

BOOST_AUTO_TEST_SUITE_END()
