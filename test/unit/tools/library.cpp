// The C++ interface: a node with no GCT, and primitives as values.
#include "sccp/detail/packing.hpp"
#include "sccp/node.hpp"
#include "test/support/configured_module.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(library)

using namespace test;

using namespace sccp::app;
using sccp::ConnectionId;
using sccp::PointCode;
using sccp::Ssn;

Hex packed(const Primitive& primitive, sccp::wire::Variant variant = sccp::wire::itu) {
    return to_hex(std::visit(detail::Packer{variant}, primitive).parameters);
}

/// Carries MSUs between the two until they are quiet, and gives what their users got.
std::vector<Primitive> settle(Node& a, Node& b) {
    std::vector<Primitive> delivered;
    for (bool busy = true; std::exchange(busy, false);)
        for (Node* node : {&a, &b})
            while (const auto event = node->next()) {
                busy = true;
                if (const auto* msu = std::get_if<Msu>(&*event))
                    (node == &a ? b : a).receive(msu->octets);
                if (const auto* delivery = std::get_if<Delivery>(&*event))
                    delivered.push_back(delivery->primitive);
            }
    return delivered;
}

const Setup first{.pc = PointCode{100}, .subsystems = {Ssn{8}}, .points = {PointCode{200}}};
const Setup second{.pc = PointCode{200}, .subsystems = {Ssn{6}}, .points = {PointCode{100}}};
const Party at_first = Party::subsystem(PointCode{100}, Ssn{8});
const Party at_second = Party::subsystem(PointCode{200}, Ssn{6});

BOOST_AUTO_TEST_CASE(primitives_are_packed_as_the_dsi_manual_has_them) {
    BOOST_TEST(packed(Unitdata{Party::number("123", Ssn{6}), at_first, {0xaa}, 5, true}) ==
               unitdata_request(on_gt("123", 6), on_ssn(100, 8), "aa", return_option + "020105"));
    BOOST_TEST(
        packed(Unitdata{Party::typed(10, "12", Ssn{6}), Party::typed(9, "34", Ssn{8}), {0xaa}},
               sccp::wire::ansi) ==
        unitdata_request(ansi::on_gt(10, "12", 6), ansi::on_gt(9, "34", 8), "aa"));
    BOOST_TEST(packed(Connect{ConnectionId{1}, at_second, Party::subsystem({}, Ssn{8}), {}, 3}) ==
               connect_request(on_ssn(200, 6), with_credit(3)));
    BOOST_TEST(packed(Data{ConnectionId{1}, octets(pattern(300))}) == data_request(pattern(300)));
    BOOST_TEST(packed(Status{Status::Kind::out_of_service, Ssn{8}}) == "010208" + zeros(7));
    BOOST_CHECK_THROW(packed(Unitdata{Party::number("12x"), at_first, {1}}), std::invalid_argument);
    BOOST_CHECK_THROW(packed(Unitdata{Party::subsystem(PointCode{20000}, Ssn{6}), at_first, {1}}),
                      std::invalid_argument);
}

BOOST_AUTO_TEST_CASE(indications_are_read_unless_malformed) {
    const auto read = [](const Hex& area) {
        return detail::unpack(SCP_MSG_RX_IND, 7, octets(area), sccp::wire::itu);
    };
    BOOST_TEST((read(notice_indication(3, on_ssn(100, 8), on_gt("123", 6), "aa")) ==
                Primitive{Notice{3, {at_first, Party::number("123", Ssn{6}), {0xaa}}}}));
    BOOST_TEST((read(disconnect_indication(by_provider, 14)) ==
                Primitive{Disconnect{ConnectionId{7}, 14, {}, true}}));
    BOOST_TEST(!read("020503"));
    BOOST_TEST(!read(""));
}

BOOST_AUTO_TEST_CASE(two_nodes_carry_a_long_message_and_a_connection) {
    Node a{first};
    Node b{second};
    const auto data = octets(pattern(2000));
    BOOST_TEST(a.request(Unitdata{at_second, at_first, data}));
    BOOST_TEST(std::get<Unitdata>(settle(a, b).at(0)).data == data);

    a.request(Connect{ConnectionId{1}, at_second, at_first, {1}});
    const ConnectionId id = std::get<Connect>(settle(a, b).at(0)).id;
    b.request(Accept{id});
    b.request(Data{id, {2}});
    b.request(Disconnect{id});
    const ConnectionId own{1};
    BOOST_TEST(
        (settle(a, b) == std::vector<Primitive>{Accept{own}, Data{own, {2}}, Disconnect{own}}));
    BOOST_TEST(!a.request(Data{own, {3}}));
}

BOOST_AUTO_TEST_CASE(a_request_returns_before_its_indications_are_delivered) {
    Node node{first};
    node.request(Unitdata{at_first, at_first, {1}});
    node.set_accessible(PointCode{200}, false);
    node.request(Unitdata{at_second, at_first, {2}, {}, true});
    const auto delivered = [&] { return std::get<Delivery>(node.next().value()).primitive; };
    BOOST_TEST(std::get<Unitdata>(delivered()).data.at(0) == 1);
    BOOST_TEST((delivered() ==
                Primitive{Status{Status::Kind::point_inaccessible, Ssn{8}, {}, PointCode{200}}}));
    BOOST_TEST(std::get<Remark>(node.next().value()).text.find("the point is inaccessible") !=
               std::string::npos);
    BOOST_TEST(std::get<Notice>(delivered()).cause == 5);
    BOOST_TEST(!node.next());
}

BOOST_AUTO_TEST_CASE(a_node_applies_a_new_setup_and_names_each_mistake) {
    Node node{first};
    Setup changed = first;
    changed.more = "SCCP_NETWORK 1 variant=itu pc=5\nSCCP_RSP 1:200 0";
    changed.rules = {"digits=44+ to_pc=1:200"};
    node.apply(changed);
    node.request(Unitdata{Party::number("441"), Party::subsystem({}, Ssn{8}), {0xaa}});
    const Msu msu = std::get<Msu>(node.next().value());
    BOOST_TEST(to_hex(msu.octets) == label(200, 5) + udt(0, on_gt("441"), on_ssn(5, 8), "aa"));
    BOOST_TEST(sccp::raw(msu.network) == 1);

    changed.rules = {"digits=44+"};
    BOOST_CHECK_EXCEPTION(node.apply(changed), std::invalid_argument, [](const auto& error) {
        return std::string{error.what()}.find("to_pc= or to_table= is missing") !=
               std::string::npos;
    });
    BOOST_CHECK_THROW(node.apply(second), std::invalid_argument);
    BOOST_CHECK_THROW(node.receive({}, sccp::NetworkId{2}), std::invalid_argument);
}

BOOST_AUTO_TEST_SUITE_END()
