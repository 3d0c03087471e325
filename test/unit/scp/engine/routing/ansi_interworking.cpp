// INS (T1.112.4 annex G), the change of message type (T1.112.4 4.1.2.1), and older editions
// (T1.112.6 2.1).
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(ansi_interworking)

using namespace test;

constexpr unsigned own = ansi::pc(10, 0, 1);
constexpr unsigned neighbour = ansi::pc(10, 0, 2);
constexpr unsigned carrier = ansi::pc(20, 0, 1);
constexpr unsigned database = ansi::pc(30, 0, 1);
const Hex far = ansi::on_gt(10, "99", 6);
const Hex caller = ansi::on_ssn(neighbour, 8);

struct Relay : ConfiguredModule {
    explicit Relay(const std::string& more)
        : ConfiguredModule(ansi_node("10-0-1") +
                           "SCCP_RSP 10-0-2 2\nSCCP_RSP 20-0-1 2\nSCCP_RSP 30-0-1 2\nSCCP_OPTIONS "
                           "ins=1 interworking=1\n"
                           "SCCP_RULE 1 digits=99 tt=10 to_pc=30-0-1\nSCCP_RULE 2 digits=11 tt=10 "
                           "to_pc=10-0-2\n" +
                           more) {}
    std::string from_neighbour(const Hex& message) {
        return msu(ansi::label(own, neighbour) + message);
    }
    std::string xudt_from_neighbour(const Hex& optional, const Hex& called = far) {
        return from_neighbour(xudt(0x80, 9, called, caller, "aa", optional));
    }
};

std::string sent_to(unsigned pc, const Hex& message) {
    return to_mtp(ansi::label(pc, own) + message);
}
std::string xudt_to(unsigned pc, const Hex& optional, const Hex& called = far) {
    return sent_to(pc, xudt(0x80, 8, called, caller, "aa", optional));
}
Hex cause_of(const std::string& returned) {
    return parameters_of(returned).substr(16, 4);
}

enum Routing : unsigned { neither = 0, constrained = 4, suggested = 8 };
Hex ins(unsigned routing_and_format, unsigned counter, const Hex& networks) {
    return parameter(0xf9, be(counter << 6U | routing_and_format) + networks);
}
const std::string direct = "SCCP_NID_ROUTE 20 via=20-0-1\n";
const std::string by_neighbour = "SCCP_NID_ROUTE 20 via=10-0-2\n";

BOOST_AUTO_TEST_CASE(constrained_ins) {
    BOOST_TEST(Relay{direct}.xudt_from_neighbour(ins(constrained, 0, "1400")) ==
               xudt_to(carrier, ins(constrained, 1, "1400")));
    BOOST_TEST(Relay{direct}.xudt_from_neighbour(ins(constrained, 0, "0a001400")) ==
               xudt_to(carrier, ins(constrained, 2, "0a001400")));
    BOOST_TEST(Relay{direct}.xudt_from_neighbour(ins(constrained, 1, "1400")) ==
               xudt_to(database, ins(constrained, 1, "1400")));
    BOOST_TEST(Relay{direct}.xudt_from_neighbour(ins(neither, 0, "1400")) ==
               xudt_to(database, ins(neither, 0, "1400")));
    // T1.112.4 G.3.2.1 (1c): a network-specific NID is replaced by its SS7 format
    BOOST_TEST(Relay{"SCCP_NID_ROUTE 1-35 format=2 means=20 via=20-0-1\n"}.xudt_from_neighbour(ins(
                   constrained | 2, 0, "0123")) == xudt_to(carrier, ins(constrained, 1, "1400")));
    // T1.112.4 G.3.2.1 (1d): the next node is outside the NID's network
    BOOST_TEST(Relay{by_neighbour + "SCCP_RSP_OPTIONS 10-0-2 takes_ins=1\n"}.xudt_from_neighbour(
                   ins(constrained, 0, "1400")) == xudt_to(neighbour, ins(constrained, 0, "1400")));
    BOOST_TEST(cause_of(Relay{by_neighbour}.xudt_from_neighbour(ins(constrained, 0, "1400"))) ==
               "12f8");
    // T1.112.4 G.3.2.1 (1e): the next node is in the NID's network, but is not INS-capable
    BOOST_TEST(cause_of(Relay{direct}.xudt_from_neighbour(ins(constrained, 0, "14001e00"))) ==
               "12f8");
    BOOST_TEST(Relay{direct + "SCCP_RSP_OPTIONS 20-0-1 messages=udt\n"}.xudt_from_neighbour(
                   ins(constrained, 0, "1400")) == sent_to(carrier, udt(0x80, far, caller, "aa")));
    // T1.112.4 G.3.5.1 and G.3.6: no route for the NID, and an invalid INS request
    BOOST_TEST(cause_of(Relay{""}.xudt_from_neighbour(ins(constrained, 0, "1400"))) == "12f8");
    BOOST_TEST(cause_of(Relay{direct}.xudt_from_neighbour(ins(12, 0, "1400"))) == "12f8");
}

BOOST_AUTO_TEST_CASE(suggested_ins) {
    const Hex near = ansi::on_gt(10, "11", 6);
    BOOST_TEST(Relay{direct}.xudt_from_neighbour(ins(suggested, 0, "1400"), near) ==
               xudt_to(neighbour, ins(suggested, 0, "1400"), near));
    BOOST_TEST(Relay{direct}.xudt_from_neighbour(ins(suggested, 0, "1400")) ==
               xudt_to(carrier, ins(suggested, 1, "1400")));
    BOOST_TEST(Relay{by_neighbour + "SCCP_RSP_OPTIONS 10-0-2 takes_ins=1\n"}.xudt_from_neighbour(
                   ins(suggested, 0, "1400")) == xudt_to(neighbour, ins(constrained, 0, "1400")));
    Relay cut_off{direct};
    cut_off.pause(carrier);
    BOOST_TEST(cut_off.xudt_from_neighbour(ins(suggested, 0, "1400")) ==
               xudt_to(database, ins(neither, 0, "1400")));
}

// T1.112.4 G.4: the return of an XUDT with INS
BOOST_AUTO_TEST_CASE(a_return_goes_back_through_the_network_that_was_used) {
    const Hex unknown = ansi::on_gt(10, "55", 6);
    const Hex sender = ansi::on_gt(10, "77", 8);
    BOOST_TEST(Relay{direct}.from_neighbour(
                   xudt(0x80, 9, unknown, sender, "aa", ins(suggested, 1, "14000a00"))) ==
               sent_to(carrier, xudts(1, 15, sender, unknown, "aa", ins(constrained, 0, "1400"))));
}

BOOST_AUTO_TEST_CASE(a_user_sends_and_receives_the_ins_parameter) {
    Relay node{""};
    const Hex optional = ins(constrained, 0, "1400");
    BOOST_TEST(node.user_requests(unitdata_request(far, ansi::on_ssn(8), "aa", optional)) ==
               sent_to(database, xudt(0, 15, far, ansi::on_ssn(own, 8), "aa", optional)));
    BOOST_TEST(node.from_neighbour(xudt(0, 9, ansi::on_ssn(8), caller, "aa", optional + "f80141"))
                   .ends_with("0b0109" + optional + "f8014100\n"));
}

BOOST_AUTO_TEST_CASE(ins_does_not_bypass_screening) {
    BOOST_TEST(
        cause_of(Relay{direct + "SCCP_RULE 3 from_pc=10-0-2 action=refuse\n"}.xudt_from_neighbour(
            ins(constrained, 0, "1400"))) == "12fa");
    BOOST_TEST(
        cause_of(Relay{direct + "SCCP_RULE 3 from_pc=10-0-2 action=refuse\n"}.xudt_from_neighbour(
            ins(constrained, 0, "1400"), ansi::on_gt(10, std::string(34, '9'), 6))) == "12fa");
}

BOOST_AUTO_TEST_CASE(a_routing_parameter_is_not_dropped_to_make_a_message_fit) {
    Relay node{direct};
    const Hex given =
        unitdata_request(far, ansi::on_ssn(8), pattern(243),
                         parameter(SCPPN_RET_OPT, "01") +
                             parameter(SCPXPN_INS, ins(constrained, 0, "1400").substr(4)));
    node.set(SCPX_MSG_OPTIONS,
             parameter(SCPXON_PC, be(database, 4)) + parameter(SCPXON_TAKES_INS, "01") + "00",
             SCPXO_POINT);
    BOOST_TEST(parameters_of(node.user_requests(given)).starts_with(be(SCPPT_N_NOTICE_IND)));
}

BOOST_AUTO_TEST_CASE(udt_becomes_xudt_only_after_a_translation_that_is_not_final_and_if_it_fits) {
    Relay node{"SCCP_RSP_OPTIONS 30-0-1 upgrade=1\nSCCP_RULE 3 digits=98 tt=10 to_pc=30-0-1 "
               "to_ssn=6 to_gti=0\n"};
    BOOST_TEST(node.from_neighbour(udt(0, far, caller, "aa")) ==
               sent_to(database, xudt(0, 15, far, caller, "aa", "f80141")));
    BOOST_TEST(node.from_neighbour(udt(0, ansi::on_gt(10, "98", 6), caller, "aa")) ==
               sent_to(database, udt(0, "c9060a89", caller, "aa")));
    BOOST_TEST(node.from_neighbour(udt(0, far, caller, pattern(245))) ==
               sent_to(database, udt(0, far, caller, pattern(245))));
}

BOOST_AUTO_TEST_CASE(xudt_becomes_udt_only_if_every_parameter_may_be_dropped) {
    Relay node{"SCCP_RSP_OPTIONS 30-0-1 messages=udt\n"};
    BOOST_TEST(node.xudt_from_neighbour("f80141 770100") ==
               sent_to(database, udt(0x80, far, caller, "aa")));
    BOOST_TEST(cause_of(node.xudt_from_neighbour("f80102")) == "12fb");
    BOOST_TEST(cause_of(node.xudt_from_neighbour("fa0100")) == "12fb");
    BOOST_TEST(cause_of(node.xudt_from_neighbour(segment(0x80, 1))) == "12fb");
    BOOST_TEST(cause_of(node.xudt_from_neighbour("f80147")) == "12f7");
}

BOOST_AUTO_TEST_CASE(an_xudt_that_began_as_udt_is_returned_as_udts) {
    BOOST_TEST(cause_of(Relay{""}.xudt_from_neighbour("f80141", ansi::on_gt(10, "55", 6))) ==
               "0a01");
}

BOOST_AUTO_TEST_CASE(a_1992_node_gets_only_the_causes_and_parameters_of_its_edition) {
    Relay node{"SCCP_NETWORK 0 edition=1992\nSCCP_RULE 3 digits=55 tt=10 action=refuse\n"};
    BOOST_TEST(cause_of(node.from_neighbour(xudt(0x80, 1, far, caller, "aa"))) == "1208");
    BOOST_TEST(cause_of(node.xudt_from_neighbour("", ansi::on_gt(10, "55", 6))) == "1207");
    BOOST_TEST(node.xudt_from_neighbour("770100") == xudt_to(database, ""));
    BOOST_TEST(node.from_neighbour(cr(7, 2, ansi::on_ssn(9))) == sent_to(neighbour, cref(7, 15)));
    BOOST_TEST(node.from_neighbour(xudts(8, 9, ansi::on_ssn(8), caller, "aa"))
                   .starts_with("d1d t8742 i0000 s00 p0307010c"));
    BOOST_TEST(node.xudt_from_neighbour(segment(0x81, 1)).find(le(database, 3)) ==
               std::string::npos);
}

// T1.112.3 3.4.1: bit 8 of the address indicator marks a national address
BOOST_AUTO_TEST_CASE(an_address_with_bit_8_clear_is_read_as_itus_on_request) {
    const Hex international = "12060a1204" + bcd("99");
    const std::string rule = "SCCP_RULE 3 gti=4 tt=10 digits=99 ssn=6 to_pc=20-0-1 to_national=0\n";
    BOOST_TEST(Relay{rule + "SCCP_NETWORK 0 by_national_bit=1\n"}.from_neighbour(
                   udt(0, international, caller, "aa")) ==
               sent_to(carrier, udt(0, international, caller, "aa")));
    BOOST_TEST(
        Relay{rule}.from_neighbour(udt(0, international, caller, "aa")).find(le(carrier, 3)) ==
        std::string::npos);
}

BOOST_AUTO_TEST_SUITE_END()
