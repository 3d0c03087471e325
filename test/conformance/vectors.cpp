// The codec against messages from captures and other stacks, and what tshark reads in them.
// VECTORS names a folder with messages.tsv and tshark-decoded.tsv.
#include "sccp/detail/address_codec.hpp"
#include "scp/engine/connectionless/reassembler.hpp"
#include "scp/wire/layouts.hpp"
#include "scp/wire/scmg.hpp"
#include "test/support/hex.hpp"
#include "tools/lib/decode/variant_name.hpp"

#include <boost/test/unit_test.hpp>

#include <fstream>
#include <map>

namespace {

using namespace sccp;
using Row = std::map<std::string, std::string>;

std::vector<Row> read_table(const std::string& name) {
    const char* folder = std::getenv("VECTORS");
    std::ifstream file{std::string{folder != nullptr ? folder : "."} + "/" + name};
    if (!file)
        throw std::runtime_error("cannot read " + name + " in the folder that VECTORS names");
    std::vector<std::string> columns;
    std::vector<Row> rows;
    for (std::string line; std::getline(file, line);) {
        std::istringstream cells{line};
        const bool heading = columns.empty();
        if (!heading) rows.emplace_back();
        std::size_t column = 0;
        for (std::string cell; std::getline(cells, cell, '\t'); ++column) {
            if (heading)
                columns.push_back(cell);
            else if (!cell.empty())
                rows.back()[columns.at(column)] = cell;
        }
    }
    return rows;
}

void add_address(Row& row, const std::string& party, const Address& address,
                 wire::Variant variant) {
    const auto add = [&](const char* name, unsigned value) {
        row[party + name] = std::to_string(value);
    };
    const GlobalTitle& gt = address.title;
    add("_ri", raw(address.route_on));
    add("_gti", wire::indicator::title_code(gt.form, variant));
    if (address.ssn) add("_ssn", raw(*address.ssn));
    if (address.pc) add("_pc", raw(*address.pc));
    if (gt.has_type()) add("_tt", gt.type());
    if (gt.has_plan()) add("_np", gt.plan());
    if (gt.has_nature()) add("_nai", gt.nature());
    for (std::size_t i = 0; i < gt.digit_count(); ++i) {
        const unsigned digit = gt.digit(i);
        row[party + "_digits"] += digit < 10 || digit == 11 || digit == 12 ? std::to_string(digit)
                                  : digit == 15                            ? "ST"
                                                                           : "(spare)";
    }
}

/// The fields of a message, under tshark's names.
Row fields_of(const wire::Message& message, wire::Variant variant) {
    using wire::Parameter;
    Row row{{"message_type", std::string{wire::name(message.type)}}};
    const auto add = [&](const char* name, std::size_t value) {
        row[name] = std::to_string(value);
    };
    const wire::Parameters& fixed = wire::layout_of(message.type).fixed;
    if (fixed.contains(Parameter::protocol_class)) add("class", message.protocol_class);
    if (wire::is_unitdata(message.type)) add("handling", message.handling);
    if (fixed.contains(Parameter::source)) add("slr", raw(message.source));
    if (fixed.contains(Parameter::destination)) add("dlr", raw(message.destination));
    if (fixed.contains(Parameter::cause)) add("cause", message.cause);
    if (fixed.contains(Parameter::more)) add("more", message.more ? 1 : 0);
    if (message.called) add_address(row, "called", *message.called, variant);
    if (message.calling) add_address(row, "calling", *message.calling, variant);
    if (!message.data.empty()) add("data_len", message.data.size());
    if (message.hops) add("hops", *message.hops);
    if (message.importance) add("importance", *message.importance);
    if (message.credit) add("credit", *message.credit);
    if (const auto& part = message.segmentation) {
        add("seg_first", part->first ? 1 : 0);
        add("seg_class", part->in_sequence ? 1 : 0);
        add("seg_remaining", part->remaining);
        add("seg_ref", raw(part->reference));
    }
    if (wire::is_unitdata(message.type) && message.called->ssn == Ssn::management) {
        const auto scmg = wire::decode_scmg(message.data, variant);
        BOOST_TEST_REQUIRE(scmg.has_value());
        add("scmg_type", raw(scmg->type));
        add("scmg_ssn", raw(scmg->ssn));
        add("scmg_pc", raw(scmg->pc));
        wire::ScmgBuffer buffer;
        BOOST_TEST(test::to_hex(wire::encode_scmg(*scmg, variant, buffer)) ==
                   test::to_hex(message.data));
    }
    return row;
}

std::string text_of(const Row& row) {
    std::string text;
    for (const auto& [name, value] : row)
        text += fmt::format("{}={} ", name, value);
    return text;
}

/// tshark's fields, corrected where the notes of the vectors say that tshark is wrong or silent.
Row expected_fields(Row decoded, Row& vector) {
    const std::string id = vector["id"];
    for (const char* other : {"id", "malformed", "tshark_expert", "reassembled_len"})
        decoded.erase(other);
    if (vector["note"].find("national bit 0") != std::string::npos) {
        decoded["calling_ssn"] = "8";
        decoded["calling_pc"] = "9";
    }
    if (id == "v195") decoded["data_len"] = "5";
    if (id == "v270") decoded["data_len"] = "2";
    return decoded;
}

void check_row(Row vector, const Row& decoded) {
    const wire::Variant variant = tools::parse_variant(vector["variant"]);
    const test::Octets octets = test::octets(vector["sccp_hex"]);
    wire::Message message;
    const wire::SyntaxError error = wire::decode(octets, variant, message);
    BOOST_TEST_REQUIRE((error != wire::SyntaxError::none) == vector["note"].starts_with("BAD"),
                       wire::describe(error));
    if (error != wire::SyntaxError::none) return;
    const std::string expected = text_of(expected_fields(decoded, vector));
    BOOST_TEST(text_of(fields_of(message, variant)) == expected);

    const wire::Extent extent = wire::measure(message, variant);
    BOOST_TEST_REQUIRE(extent.encodable);
    test::Octets encoded(extent.size);
    wire::encode(message, variant, encoded.data());
    wire::Message again;
    BOOST_TEST_REQUIRE((wire::decode(encoded, variant, again) == wire::SyntaxError::none));
    BOOST_TEST(text_of(fields_of(again, variant)) == expected);
    BOOST_TEST(test::to_hex(again.data) == test::to_hex(message.data));
    BOOST_TEST(again.send_sequence == message.send_sequence);
    BOOST_TEST(again.receive_sequence == message.receive_sequence);

    // The encoding has the original length, unless the vector's note says that its layout is
    // unusual.
    const std::string& note = vector["note"];
    const auto noted = [&](const char* words) { return note.find(words) != std::string::npos; };
    if (!noted("trailing") && !noted("but empty") && !wire::has_idle_pointer(message.type))
        BOOST_TEST(encoded.size() == octets.size());
}

struct NoSink : Sink {
    virtual ~NoSink() = default;
    OutputResult transfer(ModuleId, const Transfer&) override { return OutputResult::sent; }
    OutputResult deliver(ModuleId, const UnitdataIndication&) override {
        return OutputResult::sent;
    }
    OutputResult deliver(ModuleId, const ConnectionIndication&) override {
        return OutputResult::sent;
    }
    void report(ConnectionIncident, ConnectionId) override {}
    void report(ConnectionResource, ResourceLevel) override {}
    void inform(ModuleId, Ssn, const StatusIndication&) override {}
    void routing_failed(const Failure&, const wire::Message&) override {}
    void report(Incident, Ssn) override {}
};

void check_group(const std::vector<Row>& segments, const std::string& length) {
    NoSink sink;
    Journal journal;
    Context context{{}, sink, journal};
    Reassembler reassembler{context, 1};
    Reassembler::Partial* partial = nullptr;
    for (const Row& row : segments) {
        const test::Octets octets = test::octets(row.at("sccp_hex"));
        wire::Message segment;
        BOOST_TEST_REQUIRE((wire::decode(octets, tools::parse_variant(row.at("variant")),
                                         segment) == wire::SyntaxError::none));
        partial = reassembler.find(segment, {});
        BOOST_TEST_REQUIRE((partial != nullptr ? Reassembler::extend(*partial, segment)
                                               : reassembler.begin(segment, {})));
    }
    BOOST_TEST(
        (partial != nullptr && partial->remaining == 0 && std::to_string(partial->size) == length));
}

/// A test for each row, and one for each group of segments.
const bool registered = [] {
    namespace ut = boost::unit_test;
    const auto add = [](const std::string& name, const std::function<void()>& body) {
        ut::framework::master_test_suite().add(ut::make_test_case(body, name, __FILE__, __LINE__));
    };
    try {
        const std::vector<Row> vectors = read_table("messages.tsv");
        const std::vector<Row> decoded = read_table("tshark-decoded.tsv");
        std::map<std::string, std::vector<Row>> groups;
        for (std::size_t i = 0; i < vectors.size(); ++i) {
            const Row& vector = vectors[i];
            const Row& fields = decoded.at(i);
            if (fields.at("id") != vector.at("id"))
                throw std::runtime_error("the two tables list different messages");
            add(vector.at("id"), [=] { check_row(vector, fields); });
            if (!vector.contains("group")) continue;
            std::vector<Row>& group = groups[vector.at("group")];
            group.push_back(vector);
            if (fields.contains("reassembled_len"))
                add(vector.at("group"), [=] { check_group(group, fields.at("reassembled_len")); });
        }
    } catch (const std::exception& error) {
        add("the_vectors_can_be_read", [cause = std::string{error.what()}] { BOOST_FAIL(cause); });
    }
    return true;
}();

} // namespace
