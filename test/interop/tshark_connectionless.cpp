// Two modules exchange every kind of connectionless message in each variant, and tshark reads them.
#include "test/support/test_module.hpp"
#include "test/support/tshark.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(tshark_connectionless)

using namespace test;

struct Variant {
    std::string standard;
    unsigned options, ext, ext2;
    int pc_size;
    unsigned near, far;

    [[nodiscard]] bool ansi() const { return (options & SCPF_ANSI) != 0; }
    [[nodiscard]] Hex ssn_address(unsigned pc, unsigned ssn) const {
        return ansi() ? "c3" + be(ssn) + le(pc, 3) : "43" + le(pc, pc_size) + be(ssn);
    }
    [[nodiscard]] Hex gt(const std::string& digits) const {
        return ansi() ? "89c80e" + bcd(digits) : on_gt(digits, 200);
    }
    [[nodiscard]] Hex onward(const std::string& digits) const {
        return ansi() ? "8a" + le(far, 3) + "0e" + bcd(digits)
                      : "11" + le(far, pc_size) + e164(digits);
    }
};

/// The users have SSN 200, for which tshark has no dissector.
struct Pair {
    explicit Pair(const Variant& variant) {
        for (const auto& [node, own, peer] :
             {std::tuple{&near, variant.near, variant.far}, {&far, variant.far, variant.near}}) {
            node->set(SCP_MSG_CONFIG, Config{variant.options | SCPF_XMPRIM,
                                             variant.ext | SCPXF_SEGMENTATION | SCPXF_SWAP_UDT_ADDR,
                                             variant.ext2, own}
                                          .area());
            node->set(SCP_MSG_CNF_SSR, rsp(peer, variant.ansi() ? SSRF_NAT : 0));
            node->set(SCP_MSG_CNF_SSR, rss(peer, 200));
            node->add_user(200, user_id);
            node->set(SCP_MSG_ADD_CONC, concern(lss(200), rsp(peer)));
        }
    }

    /// Carries messages across until there are none, and gives those that the users got.
    std::vector<Hex> settle() {
        std::vector<Hex> delivered;
        while (!near.sent.empty() || !far.sent.empty()) {
            for (const auto& [from, to] : {std::pair{&near, &far}, {&far, &near}}) {
                for (const Sent& message : std::exchange(from->sent, {})) {
                    if (message.to == user_id) delivered.push_back(message.parameters);
                    if (message.to != mtp_id) continue;
                    wire.push_back(message.parameters);
                    to->post(API_MSG_RX_IND, message.parameters);
                }
            }
        }
        return delivered;
    }

    TestModule near;
    TestModule far;
    std::vector<Hex> wire;
};

void check(const Variant& variant) {
    Pair pair{variant};
    const Hex here = variant.ssn_address(variant.near, 200);
    const Hex there = variant.ssn_address(variant.far, 200);
    const auto send = [&](const Hex& called, const Hex& data, const Hex& more) {
        pair.near.post(SCP_MSG_TX_REQ, unitdata_request(called, here, data, more));
        const std::vector<Hex> delivered = pair.settle();
        BOOST_TEST((delivered.size() == 1 && contains(delivered[0], user_data(data))));
    };
    const auto manage = [&](TestModule& node, const Hex& primitive) {
        node.post(SCP_MSG_SCMG_REQ, primitive, 200);
        pair.settle();
    };
    pair.near.set(SCP_MSG_GTT_ADD, rule(variant.gt("4412"), variant.onward("556677")));
    send(there, "aa", "");
    send(variant.gt("4412"), "aa", return_option + "020109");
    send(variant.gt("4412"), "aa", return_option + "0b0107 230103");
    send(there, pattern(400), "020105");
    manage(pair.near, "030400" + le(variant.far, 4) + "00");
    manage(pair.far, "0305c8" + le(variant.near, 4) + "00");
    pair.near.set(SCP_MSG_END_CONC, concern(lss(200), rsp(variant.far)));
    for (int i = 0; i < 10; ++i)
        pair.near.post(TIM_MSG_TM_EXP, "");
    for (int i = 0; i < 300; ++i)
        pair.far.post(TIM_MSG_TM_EXP, "");
    pair.settle();

    const std::string out = fmt::format("dpc={} opc={} ", variant.far, variant.near);
    const std::string back = fmt::format("dpc={} opc={} ", variant.near, variant.far);
    const std::string users = "called.ssn=200 calling.ssn=200 ";
    const std::string importance = variant.ansi() ? "" : "importance=0x03 ";
    const auto management = [](unsigned type) {
        return fmt::format("message_type=0x09 class=0x00 called.ssn=1 calling.ssn=1 "
                           "message_type=0x{:02x} ssn=200 ",
                           type);
    };
    const std::vector<std::string> expected{
        out + "message_type=0x09 class=0x00 " + users,
        out + "message_type=0x09 class=0x01 " + users + "called.digits=556677 ",
        back + "message_type=0x0a return_cause=0x00 " + users + "calling.digits=556677 ",
        out + "message_type=0x11 class=0x00 " + users + "called.digits=556677 hops=0x07 " +
            importance,
        back + "message_type=0x12 return_cause=0x00 " + users + "calling.digits=556677 hops=0x0f " +
            importance,
        out + "message_type=0x11 class=0x01 " + users + "hops=0x0f segmentation.remaining=0x01 ",
        out + "message_type=0x11 class=0x01 " + users +
            "hops=0x0f segmentation.remaining=0x00 msg.reassembled.length=400 ",
        out + management(4),
        back + management(5),
        out + management(2),
        back + management(3),
        out + management(1)};
    const auto decoded = tshark_decode(
        pair.wire, variant.standard,
        {"mtp3.dpc", "mtp3.opc", "sccp.message_type", "sccp.class", "sccp.return_cause",
         "sccp.called.ssn", "sccp.calling.ssn", "sccp.called.digits", "sccp.calling.digits",
         "sccp.hops", "sccp.importance", "sccp.segmentation.remaining",
         "sccp.msg.reassembled.length", "sccpmg.message_type", "sccpmg.ssn"});
    BOOST_TEST(decoded == expected, boost::test_tools::per_element());

    // The point codes inside the messages, which each standard shows in a field of its own.
    const std::string prefix = variant.ansi() ? "ansi_" : variant.pc_size == 3 ? "chinese_" : "";
    const auto codes = tshark_decode({pair.wire.back()}, variant.standard,
                                     {"sccp.calling." + prefix + "pc", "sccpmg." + prefix + "pc"});
    const std::string near =
        variant.pc_size == 3 ? "1-2-3,66051,0x10203" : std::to_string(variant.near);
    BOOST_TEST(codes.at(0) == fmt::format("calling.{0}pc={1} {0}pc={1} ", prefix, near));
}

BOOST_AUTO_TEST_CASE(itu_with_14_bit_point_codes) {
    check({"ITU", 0, 0, 0, 2, 0x3001, 0x2002});
}
BOOST_AUTO_TEST_CASE(itu_with_24_bit_point_codes) {
    check({"Chinese ITU", SCPF_24PC, 0, 0, 3, 0x010203, 0xf40506});
}
BOOST_AUTO_TEST_CASE(ansi) {
    check({"ANSI", full_ansi_options, SCPXF_8BIT_SLS, 0, 3, 0x010203, 0xf40506});
}
BOOST_AUTO_TEST_CASE(japan_ttc) {
    check({"Japan", 0, SCPXF_16PC, 0, 2, 0xf001, 0xc002});
}
BOOST_AUTO_TEST_CASE(japan_docomo) {
    check({"Japan", 0, SCPXF_16PC, SCPX2F_5BIT_SLS | SCPX2F_DOCOMO, 2, 0xf001, 0xc002});
}

BOOST_AUTO_TEST_CASE(the_demo_sends_a_real_map_operation) {
    const std::string output = run({{"cfg/demo/run", build_folder() / "bin"}}).output;
    const std::size_t trace = output.find(" p", output.find("M t8f01")) + 2;
    const auto decoded = tshark_decode({output.substr(trace, output.find('\n', trace) - trace)},
                                       "ITU", {"tcap.otid", "gsm_old.localValue", "e164.msisdn"});
    BOOST_TEST(decoded.at(0) == "otid=00000001 localValue=45 msisdn=447700900123,447700900001 ");
}

BOOST_AUTO_TEST_SUITE_END()
