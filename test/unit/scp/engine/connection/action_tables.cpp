// Every cell of tables B-1 to B-5 of T1.112.4, and the rows in which table B.2 of Q.714 differs.
#include "test/support/connection_node.hpp"

#include <boost/test/unit_test.hpp>

#include <map>

BOOST_AUTO_TEST_SUITE(action_tables)

using namespace test;

using Messages = std::vector<std::pair<std::string, Hex>>;

Messages messages(unsigned destination = ours, unsigned source = theirs) {
    return {{"CC", cc(destination, source, 3, "090102")},
            {"CREF", cref(destination, 1)},
            {"RLSD", rlsd(destination, source, 0)},
            {"RLC", rlc(destination, source)},
            {"DT1", dt1(destination, "aa")},
            {"DT2", dt2(destination, 0, 0, "aa")},
            {"AK", ak(destination, 0, 2)},
            {"ED", ed(destination, "aa")},
            {"EA", ea(destination)},
            {"RSR", rsr(destination, source, 0)},
            {"RSC", rsc(destination, source)},
            {"IT", it(destination, source, 3, "000002")},
            {"ERR", err(destination, 0)}};
}

bool has_both_references(const std::string& name) {
    return name == "CC" || name == "RLSD" || name == "RLC" || name == "RSR" || name == "RSC" ||
           name == "IT";
}

/// A class 3 connection with a window of 2, in the named state.
struct InState : ConnectionNode {
    explicit InState(const std::string& name, unsigned options = SCPF_TOE)
        : ConnectionNode(with_connections(options, 16, 16)) {
        if (name == "c2")
            receive(cr(theirs, 3, address(8), "090102"));
        else if (name == "c3")
            request(connect_request(address(peer_pc, 6), with_credit(2), address(8)), 1);
        else if (name != "c1")
            open(2);
        if (name == "d2") receive(rsr(ours, theirs, 0));
        if (name == "d3") request("0c00", 1);
        if (name == "c6") request("1000", 1);
    }

    /// The node's output, by message name or primitive type, and then the connection's state.
    std::string reaction(const Hex& message, unsigned opc = peer_pc) {
        const std::array<const char*, 17> names{"",    "CR",  "CC",  "CREF", "RLSD", "RLC",
                                                "DT1", "DT2", "AK",  "",     "",     "ED",
                                                "EA",  "RSR", "RSC", "ERR",  "IT"};
        const std::map<unsigned, const char*> primitives{
            {5, "connect"}, {7, "confirm"},     {9, "data"},       {11, "expedited"},
            {13, "reset"},  {15, "reset-done"}, {17, "disconnect"}};
        post(API_MSG_RX_IND, routing_label(own_pc, opc) + message);
        std::string seen;
        for (const Sent& out : std::exchange(sent, {}))
            seen += std::string{out.to == mtp_id ? names.at(octets(out.parameters)[5])
                                                 : primitives.at(octets(out.parameters)[0])} +
                    " ";
        return seen + std::array{"c1", "c2", "c3", "c3", "d1", "d2", "d3", "c6"}.at(state());
    }
};

const std::vector<std::string> states{"c2", "c3", "d1", "d2", "d3", "c6"};
const std::string error = "disconnect RLSD c6";

// clang-format off
const std::map<std::string, std::vector<std::string>> cells{
    //        c2               c3                   d1                   d2                   d3                   c6
    {"CC",   {error,           "confirm d1",        error,               error,               error,               "c6"}},
    {"CREF", {error,           "disconnect c1",     error,               error,               error,               "RLSD c6"}},
    {"RLSD", {error,           "RLC disconnect c1", "RLC disconnect c1", "RLC disconnect c1", "RLC disconnect c1", "c1"}},
    {"RLC",  {error,           error,               error,               error,               error,               "c1"}},
    {"DT1",  {error,           "disconnect c1",     error,               error,               error,               "c6"}},
    {"DT2",  {error,           "disconnect c1",     "data d1",           "RSR d3",            "d3",                "c6"}},
    {"AK",   {error,           "disconnect c1",     "d1",                "RSR d3",            "d3",                "c6"}},
    {"ED",   {error,           "disconnect c1",     "expedited EA d1",   "RSR d3",            "d3",                "c6"}},
    {"EA",   {error,           "disconnect c1",     "d1",                "RSR d3",            "d3",                "c6"}},
    {"RSR",  {error,           error,               "reset d2",          "d2",                "reset-done d1",     "c6"}},
    {"RSC",  {error,           error,               "RSR reset d3",      "RSR d3",            "reset-done d1",     "c6"}},
    {"IT",   {error,           error,               "d1",                "RSR d3",            "d3",                "c6"}},
    {"ERR",  {"disconnect c1", "disconnect c1",     "disconnect c1",     "disconnect c1",     "disconnect c1",     "c1"}},
};
// clang-format on

BOOST_AUTO_TEST_CASE(tables_b3_and_b4_with_termination_on_error) {
    for (const auto& [name, message] : messages())
        for (std::size_t i = 0; i < states.size(); ++i)
            BOOST_TEST(InState{states[i]}.reaction(message) == cells.at(name)[i],
                       name << " in " << states[i]);
}

BOOST_AUTO_TEST_CASE(without_toe_the_errors_of_b3_are_discards) {
    for (const auto& [name, message] : messages()) {
        for (std::size_t i = 0; i < states.size(); ++i) {
            const std::string& cell = cells.at(name)[i];
            const bool is_error =
                cell == error || cell == "RLSD c6" ||
                (states[i] == "c3" && cell == "disconnect c1" && name != "CREF" && name != "ERR");
            BOOST_TEST(InState(states[i], 0).reaction(message) == (is_error ? states[i] : cell),
                       name << " in " << states[i]);
        }
    }
}

BOOST_AUTO_TEST_CASE(
    b1_discards_short_and_unknown_messages_and_a_cr_always_starts_a_new_connection) {
    for (const std::string& name : states) {
        InState node{name};
        const unsigned before = node.state();
        for (const Hex& bad : {"04" + ref(ours), "1f" + ref(ours) + ref(theirs)})
            BOOST_TEST(node.receive(bad) == maintenance(SCPEV_STX_ERR));
        BOOST_TEST(node.reaction(cr(theirs, 2, on_ssn(8))) == "connect " + name);
        BOOST_TEST(node.state() == before);
    }
}

struct Mismatch {
    unsigned destination, source, opc, cause;
};
const std::array<Mismatch, 4> mismatches{{{0x200000, theirs, peer_pc, 0},
                                          {0x100fff, theirs, peer_pc, 0},
                                          {ours, theirs, other_pc, 2},
                                          {ours, 7, peer_pc, 1}}};

/// The cells of Q.714 table B.2 that change the state. They have tests of their own.
bool changes_itu_state(const std::string& state, const std::string& type, unsigned cause) {
    return (cause == 2 && state == "c3" && (type == "CC" || type == "CREF")) ||
           (cause == 1 && state.starts_with('d') && type == "IT");
}

void check_mismatch(InState&& node, const std::string& state, const Mismatch& mismatch) {
    const auto& [destination, source, opc, cause] = mismatch;
    const unsigned before = node.state();
    const unsigned error_cause = state == "c1" ? 0 : cause;
    for (const auto& [type, message] : messages(destination, source)) {
        if (cause == 1 && (state == "c3" || !has_both_references(type)))
            continue; // no mismatch can be seen
        if (!node.is_ansi && changes_itu_state(state, type, cause)) continue;
        Hex answer = err(source, error_cause);
        if (node.is_ansi) answer.resize(answer.size() - 2); // an ANSI ERR has no pointer
        if (type == "RLSD" && (node.is_ansi || error_cause == 0)) answer = rlc(source, destination);
        BOOST_TEST(node.receive(message, opc) ==
                       (has_both_references(type) && type != "RLC"
                            ? to_mtp(node.routing_label(opc, own_pc) + answer)
                            : ""),
                   type << " in " << state << " with cause " << cause);
        BOOST_TEST(node.state() == before);
    }
}

BOOST_AUTO_TEST_CASE(ansi_b2_answers_each_mismatch_and_never_touches_the_connection) {
    for (const std::string name : {"c1", "c2", "c3", "d1", "d2", "d3", "c6"})
        for (const Mismatch& mismatch : mismatches)
            check_mismatch(InState{name, SCPF_TOE | ansi_options}, name, mismatch);
}

BOOST_AUTO_TEST_CASE(itu_b2_answers_an_rlsd_with_the_wrong_source_reference_or_opc_with_err) {
    for (const std::string name : {"c1", "c2", "c3", "d1", "d2", "d3", "c6"})
        for (const Mismatch& mismatch : mismatches)
            check_mismatch(InState{name}, name, mismatch);
}

BOOST_AUTO_TEST_CASE(itu_b2_accepts_a_cc_or_cref_from_another_opc) {
    InState confirmed{"c3"};
    BOOST_TEST(confirmed.receive(cc(ours, theirs), other_pc) == on_id(1, "0700"));
    BOOST_TEST(confirmed.request(data_request("aa"), 1) == to_peer(dt1(theirs, "aa"), 0, other_pc));
    BOOST_TEST(confirmed.receive(dt1(ours, "bb")) == "");
    BOOST_TEST(confirmed.receive(dt1(ours, "cc"), other_pc) == on_id(1, data_indication("cc")));

    InState refused{"c3"};
    BOOST_TEST(refused.receive(cref(ours, 1), other_pc) ==
               on_id(1, disconnect_indication(by_user, SCPNDREF_End_User_Congestion)));
    BOOST_TEST(refused.is_empty());
}

BOOST_AUTO_TEST_CASE(itu_b2_releases_both_references_for_an_it_with_the_wrong_source_reference) {
    for (const std::string name : {"d1", "d2", "d3"}) {
        InState node{name};
        BOOST_TEST(
            node.receive(it(ours, 7, 3, "000002")) ==
            on_id(1, disconnect_indication(by_provider, SCPNDREL_Abnormal_Condition_Transient)) +
                to_peer(rlsd(theirs, ours, 5)) + to_peer(rlsd(7, ours, 5)));
        BOOST_TEST(node.reaction(rlc(ours, 7)) == "c6");
        BOOST_TEST(node.reaction(rlc(ours, theirs)) == "c1");
    }
}

// Only a relay holds an EA back, so only a relay has the states in which the far end's expedited
// data is outstanding.
BOOST_AUTO_TEST_CASE(b5_in_each_state_of_expedited_data) {
    constexpr unsigned onward = 0x0d0e0f;
    for (const bool theirs_outstanding : {false, true}) {
        for (const bool ours_outstanding : {false, true}) {
            for (const std::string type : {"ED", "EA", "DT2", "AK"}) {
                ConnectionNode relay{with_connections(0, 0, 16, 4)};
                relay.set(SCP_MSG_GTT_ADD, rule(on_gt("1"), on_ssn(other_pc, 6)));
                relay.receive(cr(theirs, 3, on_gt("1"), "090102"));
                relay.receive(cc(ours_too, onward, 3, "090102"), other_pc);
                for (int i = 0; theirs_outstanding && i < 2; ++i)
                    relay.receive(ed(ours, "01"));
                for (int i = 0; ours_outstanding && i < 2; ++i)
                    relay.receive(ed(ours_too, "02"), other_pc);

                std::string expected;
                if (type == "ED")
                    expected = theirs_outstanding
                                   ? to_peer(rsr(theirs, ours, 6)) +
                                         to_peer(rsr(onward, ours_too, 6), 0, other_pc)
                                   : to_peer(ed(onward, "aa"), 0, other_pc) + to_peer(ea(theirs));
                if (type == "EA" && ours_outstanding)
                    expected = to_peer(ed(theirs, "02")) + to_peer(ea(onward), 0, other_pc);
                if (type == "DT2" && !theirs_outstanding)
                    expected = to_peer(dt2(onward, 0, 0, "aa"), 0, other_pc);
                const Messages all = messages();
                BOOST_TEST(relay.receive(std::ranges::find(all, type, &Messages::value_type::first)
                                             ->second) == expected,
                           type << theirs_outstanding << ours_outstanding);
            }
        }
    }
}

BOOST_AUTO_TEST_CASE(class_2_accepts_no_message_of_class_3) {
    for (const auto& [name, message] : messages()) {
        if (name != "DT2" && name != "AK" && name != "ED" && name != "EA" && name != "RSR" &&
            name != "RSC")
            continue;
        InState node{"c1"};
        node.open();
        BOOST_TEST(node.reaction(message) == error, name);
    }
}

BOOST_AUTO_TEST_CASE(a_primitive_in_the_wrong_state_gets_the_event_and_changes_nothing) {
    const std::map<std::string, std::vector<Hex>> wrong{
        {"c1", {"0600", data_request("aa"), "0a0601aa00", "0c00", "0e00"}},
        {"c2", {data_request("aa"), "0a0601aa00", "0c00", "0e00", "8100"}},
        {"c3",
         {"0600", data_request("aa"), "0c00", "1281010500", connect_request(on_ssn(peer_pc, 6))}},
        {"d1", {"0600", "0e00", connect_request(on_ssn(peer_pc, 6)), "1400"}},
        {"d2", {"0600"}},
        {"d3", {"0600", "0c00", "0e00"}},
        {"c6", {data_request("aa")}}};
    for (const auto& [name, primitives] : wrong) {
        InState node{name};
        const unsigned before = node.state();
        for (const Hex& primitive : primitives) {
            BOOST_TEST(node.status_of(SCP_MSG_TX_REQ, primitive, name == "c2" ? 100 : 1) != 0);
            BOOST_TEST(node.dequeue_sent() == software_event(SCPSWE_FMT_ERR),
                       primitive << " in " << name);
            BOOST_TEST(node.state() == before);
        }
    }
}

BOOST_AUTO_TEST_SUITE_END()
