// ISNI. The examples are those of T1.112.4 annex F, hop by hop, through real modules.
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

#include <map>
#include <memory>

BOOST_AUTO_TEST_SUITE(isni)

using namespace test;

// Networks A to D have codes 10 to 13. Node 1 sends the query, and node 9 is the database.
constexpr std::array<unsigned, 10> network_of_node{0, 10, 10, 11, 11, 12, 12, 13, 13, 13};
constexpr unsigned at(unsigned node) {
    return ansi::pc(network_of_node[node], 0, node);
}
enum Control : unsigned { identify = 1, constrain = 2 };

Hex isni_of(unsigned control, unsigned counter, const std::string& networks) {
    Hex value = be(counter << 5U | control);
    for (const char letter : networks)
        value += be(10 + letter - 'A') + "00";
    return parameter(0xfa, value);
}
const Hex gt_9 = ansi::on_gt(10, "99", 8);
/// Translation type 4.
const Hex gt_1 = "890804" + le(at(1), 3);

/// Each relay has a route to the next relay in each direction. The SSN is 8 throughout.
struct Path {
    std::map<unsigned, std::unique_ptr<ConfiguredModule>> nodes;

    Path() {
        add(1, "SCCP_RULE 1 digits=99 tt=10 to_pc=" + name(2));
        add(2, "SCCP_RULE 1 digits=99 tt=10 to_pc=" + name(3) + nid_route('B', 3));
        add(3, "SCCP_RULE 1 digits=99 tt=10 to_pc=" + name(5) + nid_route('C', 5));
        add(5, "SCCP_RULE 1 digits=99 tt=10 to_pc=" + name(7) + nid_route('D', 7));
        add(7,
            "SCCP_RULE 1 digits=99 tt=10 to_gti=0 to_ssn=8 to_pc=" + name(9) + nid_route('C', 6));
        add(9, "SCCP_RULE 1 digits=+ tt=4 to_pc=" + name(7));
        add(6, nid_route('B', 4));
        add(4, "SCCP_RULE 1 digits=+ tt=4 to_pc=" + name(2) + nid_route('A', 2));
    }
    static std::string name(unsigned node) { return std::to_string(at(node)); }
    static std::string nid_route(char network, unsigned via) {
        return fmt::format("\nSCCP_NID_ROUTE {} via={}\n", 10 + network - 'A', name(via));
    }
    void add(unsigned node, const std::string& more) {
        std::string text = ansi_node(name(node)) +
                           "SCCP_OPTIONS isni=1 title_is_point=" + (node == 2 ? "1\n" : "0\n");
        for (unsigned other = 1; other <= 9; ++other)
            if (other != node) text += "SCCP_RSP " + name(other) + " 2\n";
        nodes[node] = std::make_unique<ConfiguredModule>(text + more + "\n");
    }

    /// A row of a table: who sends to whom, with what called address, counter and list.
    struct Row {
        unsigned from;
        unsigned to;
        Hex called;
        unsigned counter;
        std::string networks;
    };
    /// Checks each row after the first, which is given. Gives what the last node does.
    std::string follow(const std::vector<Row>& rows, unsigned control, const Hex& calling,
                       unsigned protocol_class = 0, std::optional<unsigned> cause = {}) {
        unsigned hops = 15;
        std::string sent;
        for (const Row& row : rows) {
            const Hex optional = isni_of(control, row.counter, row.networks);
            const Hex whole =
                ansi::label(at(row.to), at(row.from)) +
                (cause ? xudts(*cause, hops, row.called, calling, "aa", optional)
                       : xudt(protocol_class, hops, row.called, calling, "aa", optional));
            if (&row != &rows.front())
                BOOST_TEST(sent == to_mtp(whole),
                           "leaving node " << row.from << ": " << sent << to_mtp(whole));
            sent = nodes.at(row.to)->msu(whole);
            --hops;
        }
        return sent;
    }
};

const Hex originator = ansi::on_ssn(at(1), 8);
const Hex database = ansi::on_ssn(at(9), 8);
const Hex arrived = ansi::on_ssn(8);
const Hex translated_9 = "c9" + gt_9.substr(2); // routed on SSN now

BOOST_AUTO_TEST_CASE(table_f1_constrained_routing_only) {
    Path path;
    BOOST_TEST(path.nodes[1]->user_requests(
                   unitdata_request(gt_9, arrived, "aa", isni_of(constrain, 0, "BCD"))) ==
               to_mtp(ansi::label(at(2), at(1)) +
                      xudt(0, 15, gt_9, originator, "aa", isni_of(constrain, 0, "BCD"))));
    BOOST_TEST(path.follow({{1, 2, gt_9, 0, "BCD"},
                            {2, 3, gt_9, 0, "BCD"},
                            {3, 5, gt_9, 1, "BCD"},
                            {5, 7, gt_9, 2, "BCD"},
                            {7, 9, translated_9, 3, "BCD"}},
                           constrain, originator)
                   .ends_with("0b010b" + isni_of(constrain, 3, "BCD") + "00\n"));
}

BOOST_AUTO_TEST_CASE(tables_f2_and_f3_identification_only) {
    BOOST_TEST(Path{}
                   .follow({{1, 3, gt_9, 0, ""},
                            {3, 5, gt_9, 1, "B"},
                            {5, 7, gt_9, 2, "BC"},
                            {7, 9, translated_9, 3, "BCD"}},
                           identify, originator)
                   .ends_with(isni_of(identify, 3, "BCD") + "00\n"));
}

BOOST_AUTO_TEST_CASE(table_f5_constrained_routing_with_identification) {
    BOOST_TEST(Path{}
                   .follow({{1, 2, gt_9, 0, "BC"},
                            {2, 3, gt_9, 1, "ABC"},
                            {3, 5, gt_9, 2, "ABC"},
                            {5, 7, gt_9, 3, "ABC"},
                            {7, 9, translated_9, 4, "ABCD"}},
                           identify | constrain, originator)
                   .starts_with("d1d"));
}

BOOST_AUTO_TEST_CASE(tables_f4_and_f6_constrained_replies) {
    BOOST_TEST(Path{}
                   .follow({{9, 7, gt_1, 0, "DCB"},
                            {7, 6, gt_1, 1, "DCB"},
                            {6, 4, gt_1, 2, "DCB"},
                            {4, 2, gt_1, 3, "DCB"},
                            {2, 1, arrived, 3, "DCB"}},
                           constrain, database)
                   .starts_with("d1d"));
    BOOST_TEST(Path{}
                   .follow({{9, 7, gt_1, 0, "CB"},
                            {7, 6, gt_1, 0, "CB"},
                            {6, 4, gt_1, 1, "CB"},
                            {4, 2, gt_1, 2, "CB"},
                            {2, 1, arrived, 2, "CB"}},
                           constrain, database)
                   .starts_with("d1d"));
}

BOOST_AUTO_TEST_CASE(tables_f7_and_f8_a_return_retraces_the_networks) {
    Path path;
    path.nodes[7]->pause(at(9));
    const std::string returned = path.follow({{1, 2, gt_9, 0, "BC"},
                                              {2, 3, gt_9, 1, "ABC"},
                                              {3, 5, gt_9, 2, "ABC"},
                                              {5, 7, gt_9, 3, "ABC"}},
                                             identify | constrain, gt_1, 0x80);
    BOOST_TEST(returned ==
               to_mtp(ansi::label(at(6), at(7)) +
                      xudts(5, 15, gt_1, gt_9, "aa", isni_of(identify | constrain, 3, "ABC"))));
    BOOST_TEST(path.follow({{7, 6, gt_1, 3, "ABC"},
                            {6, 4, gt_1, 2, "ABC"},
                            {4, 2, gt_1, 1, "ABC"},
                            {2, 1, arrived, 0, "ABC"}},
                           identify | constrain, gt_9, 0, 5)
                   .starts_with("d1d t8742 i0000 s00 p03070105"));
}

// T1.112.4 D.2.5 and D.3.5: the error conditions of ISNI
BOOST_AUTO_TEST_CASE(each_isni_error_has_its_return_cause) {
    Path path;
    const auto cause = [&](const Hex& isni) {
        return parameters_of(path.nodes[3]->msu(ansi::label(at(3), at(2)) +
                                                xudt(0x80, 9, gt_9, originator, "aa", isni)))
            .substr(16, 4);
    };
    BOOST_TEST(cause(isni_of(constrain, 0, "BBC")) == "12fd");
    BOOST_TEST(cause(isni_of(constrain, 0, "BD")) == "12fc");
    BOOST_TEST(cause(isni_of(4, 0, "C")) == "12f9");
    BOOST_TEST(cause(isni_of(constrain, 2, "C")) == "12f9");
    BOOST_TEST(cause("fa02020c") == "12f9");
    BOOST_TEST(cause(isni_of(identify, 7, "ACACACA")) == "12fe");
}

BOOST_AUTO_TEST_CASE(type_1_and_other_parameters_survive_and_a_small_network_names_its_cluster) {
    ConfiguredModule node{
        ansi_node("2-7-1") +
        "SCCP_OPTIONS isni=1\nSCCP_RSP 2-8-1 2\nSCCP_RULE 1 digits=99 tt=10 to_pc=2-8-1\n"};
    BOOST_TEST(node.msu(ansi::label(ansi::pc(2, 7, 1), at(1)) +
                        xudt(0, 9, gt_9, originator, "aa", "7701bb fa04 3102 0206 7801cc")) ==
               to_mtp(ansi::label(ansi::pc(2, 8, 1), ansi::pc(2, 7, 1)) +
                      xudt(0, 8, gt_9, originator, "aa", "7701bb fa06 5102 0206 0207 7801cc")));
}

BOOST_AUTO_TEST_CASE(without_the_options_isni_is_passed_on_and_type_4_is_just_digits) {
    ConfiguredModule node{
        ansi_node(Path::name(3)) +
        "SCCP_RSP 10-0-1 2\nSCCP_RSP 12-0-5 2\nSCCP_RULE 1 digits=99 tt=10 to_pc=12-0-5\n"};
    const Hex optional = isni_of(identify | constrain, 0, "BD");
    BOOST_TEST(node.msu(ansi::label(at(3), at(2)) + xudt(0, 9, gt_9, originator, "aa", optional)) ==
               to_mtp(ansi::label(at(5), at(3)) + xudt(0, 8, gt_9, originator, "aa", optional)));
    BOOST_TEST(node.msu(ansi::label(at(3), at(2)) + udt(0, gt_1, database, "aa")) == "");
}

BOOST_AUTO_TEST_SUITE_END()
