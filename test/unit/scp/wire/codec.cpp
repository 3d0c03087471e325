// The wire codec. The octets are written from Q.713 and T1.112.3.
#include "scp/wire/codec.hpp"
#include "sccp/detail/address_codec.hpp"
#include "scp/wire/label.hpp"
#include "scp/wire/scmg.hpp"
#include "scp/wire/text.hpp"
#include "test/support/test_module.hpp"

#include <boost/test/unit_test.hpp>

#include <random>

BOOST_AUTO_TEST_SUITE(codec)

using namespace test;

namespace wire = sccp::wire;
using wire::SyntaxError;

/// The decoded message in words, or the syntax error.
std::string read(const Hex& text, wire::Variant variant = wire::itu) {
    const Octets given = octets(text);
    wire::Message message;
    const SyntaxError error = wire::decode(given, variant, message);
    return error == SyntaxError::none ? wire::describe(message, variant)
                                      : std::string{wire::describe(error)};
}

Hex rewritten(const Hex& text, wire::Variant variant = wire::itu) {
    const Octets given = octets(text);
    wire::Message message;
    if (wire::decode(given, variant, message) != SyntaxError::none) return "refused";
    const wire::Extent extent = wire::measure(message, variant);
    if (!extent.encodable) return "too long";
    Octets out(extent.size);
    wire::encode(message, variant, out.data());
    return to_hex(out);
}

std::string address(const Hex& text, wire::Variant variant) {
    const Octets given = octets(text);
    sccp::Address decoded;
    if (!wire::decode_address(given, variant, decoded)) return "refused";
    Octets out(wire::address_size(decoded, variant));
    wire::encode_address(out.data(), decoded, variant);
    BOOST_TEST(to_hex(out) == hex(text));
    return wire::describe(decoded);
}

const std::vector<std::pair<Hex, std::string>> one_of_each{
    {"01 010000 03 02 04 024208 090105 04024206 0f01aa 110109 120102 00",
     "CR class 3 SLR 1 to [on SSN: SSN 8] from [on SSN: SSN 6] hops 9, 1 octets"},
    {"02 010000 000100 02 01 03024208 00", "CC class 2 DLR 1 SLR 256 to [on SSN: SSN 8]"},
    {"03 010000 13 00", "CREF DLR 1 cause 19"},
    {"04 010000 020000 03 01 0f02aabb 00", "RLSD DLR 1 SLR 2 cause 3, 2 octets"},
    {"05 010000 000001", "RLC DLR 1 SLR 65536"},
    {"06 010000 01 01 01aa", "DT1 DLR 1, 1 octets"},
    {"07 010000 0a 0d 01 01aa", "DT2 DLR 1, 1 octets"},
    {"08 010000 0c 07", "AK DLR 1"},
    {"09 81 030507 024208 024206 01aa",
     "UDT class 1 to [on SSN: SSN 8] from [on SSN: SSN 6], 1 octets"},
    {"0a 04 030507 024208 024206 01aa",
     "UDTS cause 4 (unequipped user) to [on SSN: SSN 8] from [on SSN: SSN 6], 1 octets"},
    {"0b 010000 01 01aa", "ED DLR 1, 1 octets"},
    {"0c 010000", "EA DLR 1"},
    {"0d 010000 020000 01 00", "RSR DLR 1 SLR 2 cause 1"},
    {"0e 010000 020000", "RSC DLR 1 SLR 2"},
    {"0f 010000 02 00", "ERR DLR 1 cause 2"},
    {"10 010000 020000 03 0a0c 07", "IT class 3 DLR 1 SLR 2"},
    {"11 00 0f 04060809 024208 024206 01aa 1004b2010203 00",
     "XUDT class 0 to [on SSN: SSN 8] from [on SSN: SSN 6] hops 15 segments to follow 2, 1 octets"},
    {"12 07 02 04060800 024208 024206 01aa",
     "XUDTS cause 7 (unqualified) to [on SSN: SSN 8] from [on SSN: SSN 6] hops 2, 1 octets"},
    {"13 00 0f 0700 0800 0900 3501 024208 024206 2c01" + pattern(300) + "120103 00",
     "LUDT class 0 to [on SSN: SSN 8] from [on SSN: SSN 6] hops 15, 300 octets"},
    {"14 07 0f 0700 0800 0900 0000 024208 024206 0100aa",
     "LUDTS cause 7 (unqualified) to [on SSN: SSN 8] from [on SSN: SSN 6] hops 15, 1 octets"},
};

BOOST_AUTO_TEST_CASE(all_twenty_types_are_read_and_written) {
    for (const auto& [text, words] : one_of_each) {
        BOOST_TEST(read(text) == words);
        BOOST_TEST(rewritten(text) == hex(text));
    }
}

BOOST_AUTO_TEST_CASE(sequence_numbers_are_in_the_upper_seven_bits) {
    const Octets given = octets("07 010000 0a 0d 01 01aa");
    wire::Message message;
    wire::decode(given, wire::itu, message);
    BOOST_TEST((message.send_sequence == 5 && message.receive_sequence == 6 && message.more));
}

BOOST_AUTO_TEST_CASE(rsr_and_err_have_an_unused_pointer_in_itu_only) {
    BOOST_TEST(rewritten("0f 010000 02") == "0f0100000200");
    BOOST_TEST(rewritten("0d 010000 020000 01 00", wire::ansi) == "0d01000002000001");
}

BOOST_AUTO_TEST_CASE(each_pointer_is_followed_on_its_own_across_gaps) {
    BOOST_TEST(rewritten("09 00 0a0602 ee 01aa ee 024206 024208 eeee") ==
               udt(0, on_ssn(8), on_ssn(6), "aa"));
}

BOOST_AUTO_TEST_CASE(unrecognised_parameters_follow_the_known_parameters) {
    BOOST_TEST(rewritten(xudt(0, 5, on_ssn(8), on_ssn(6), "aa", "fa020102 120103 0f00")) ==
               xudt(0, 5, on_ssn(8), on_ssn(6), "aa", "120103 fa020102 0f00"));
}

BOOST_AUTO_TEST_CASE(each_syntax_error_is_named) {
    for (const auto& [text, error] : std::vector<std::pair<Hex, SyntaxError>>{
             {"", SyntaxError::truncated},
             {"00", SyntaxError::unknown_type},
             {"15 00", SyntaxError::unknown_type},
             {"05 010000 0200", SyntaxError::truncated},
             {"09 00 030507 024208 024206 02aa", SyntaxError::truncated},
             {"09 00 030509 024208 024206 01aa", SyntaxError::bad_pointer},
             {"09 00 000507 024208 024206 01aa", SyntaxError::bad_pointer},
             {"09 00 010507 024208 024206 01aa", SyntaxError::bad_pointer},
             {"09 00 030207 024208 024206 01aa", SyntaxError::overlap},
             {"09 04 030507 024208 024206 01aa", SyntaxError::bad_class},
             {"09 02 030507 024208 024206 01aa", SyntaxError::bad_class},
             {"01 010000 01 0200 024208", SyntaxError::bad_class},
             {"09 00 030507 024308 024206 01aa", SyntaxError::bad_address},
             {"03 010000 00 01 0f02aa", SyntaxError::truncated},
             {"03 010000 00 01 0f01aa 12", SyntaxError::truncated},
             {"03 010000 00 01 12020101 00", SyntaxError::bad_length},
             {"0b 010000 01 21" + zeros(33), SyntaxError::bad_length}})
        BOOST_TEST(read(text) == wire::describe(error), text);
}

// Q.713 1.6 accepts a missing end octet. T1.112.4 3.10.1 discards a message with a syntax error.
BOOST_AUTO_TEST_CASE(only_itu_accepts_a_missing_end_of_optional_parameters_octet) {
    for (const Hex text : {"03 010000 00 01 0f01aa", "03 010000 00 01 0f01aa fa00"}) {
        BOOST_TEST(rewritten(text) == hex(text) + "00");
        BOOST_TEST(read(text, wire::ansi) == wire::describe(SyntaxError::truncated));
    }
}

BOOST_AUTO_TEST_CASE(optional_data_may_fill_its_parameter) {
    for (const std::size_t size : {129, 255}) {
        const Hex data = parameter(15, pattern(size));
        for (const Hex& text :
             {cr(1, 2, on_ssn(8), data), cc(1, 2, 2, data), cref(1, 0, data), rlsd(1, 2, 0, data)})
            BOOST_TEST(rewritten(text) == text);
    }
}

BOOST_AUTO_TEST_CASE(addresses_follow_their_variant) {
    BOOST_TEST(address("43 ff3f 08", wire::itu) == "[on SSN: PC 16383 SSN 8]");
    BOOST_TEST(address("43 ffff 08", wire::japan) == "[on SSN: PC 65535 SSN 8]");
    BOOST_TEST(address("43 030201 08", wire::itu24) == "[on SSN: PC 66051 SSN 8]");
    BOOST_TEST(address("c3 08 030201", wire::ansi) == "[on SSN: PC 66051 SSN 8]");
    BOOST_TEST(address("43 08 030201", wire::ansi) == "[on SSN: PC 66051 SSN 8]");
    BOOST_TEST(address("c2 030201", wire::ansi) == "[on SSN: PC 66051]");
    BOOST_TEST(address("89 07 0a 2143", wire::ansi) == "[on GT: 1234 TT 10 SSN 7]");
    BOOST_TEST(address("84 09 11 2103", wire::ansi) == "[on GT: 123 TT 9 NP 1]");
    BOOST_TEST(address("04 83 2103", wire::itu) == "[on GT: 123 NAI 3]");
    BOOST_TEST(address("0c 00 72 21cb", wire::itu) == "[on GT: 12bc TT 0 NP 7]");
    BOOST_TEST(address("10 00 11 04", wire::itu) == "[on GT:  TT 0 NP 1 NAI 4]");
    BOOST_TEST(address("00", wire::itu) == "[on GT:]");
    for (const char* bad : {"", "42", "42 08 00", "10 00 11", "14 00 11 04 21"})
        BOOST_TEST(address(bad, wire::itu) == "refused", bad);
}

BOOST_AUTO_TEST_CASE(labels_and_management_messages_follow_their_variant) {
    struct Row {
        wire::Variant variant;
        Hex label;
        Hex test;
    };
    const wire::Label fields{0x83, 9, sccp::PointCode{0x1234}, sccp::PointCode{0x0567}};
    const wire::Scmg status_test{wire::ScmgType::sst, sccp::Ssn{6}, sccp::PointCode{0x1234}, 2};
    for (const Row& row : {Row{wire::itu, "8334d25991", "0306341202"},
                           Row{wire::japan, "833412670509", "0306341202"},
                           Row{wire::ansi, "8334120067050009", "030634120002"},
                           Row{wire::itu24, "8334120067050009", "030634120002"}}) {
        Octets out(wire::label_size(row.variant));
        wire::encode_label(out.data(), fields, row.variant);
        BOOST_TEST(to_hex(out) == row.label);
        BOOST_TEST((wire::decode_label(out, row.variant) == fields));
        out.pop_back();
        BOOST_TEST(!wire::decode_label(out, row.variant));
        wire::ScmgBuffer buffer;
        BOOST_TEST(to_hex(wire::encode_scmg(status_test, row.variant, buffer)) == row.test);
        BOOST_TEST((wire::decode_scmg(octets(row.test), row.variant) == status_test));
    }
    BOOST_TEST(wire::decode_scmg(octets("06 06 3412 00 05"), wire::itu)->congestion == 5);
    for (const char* bad : {"06 06 3412 00", "01 06 3412", "07 06 3412 00"})
        BOOST_TEST(!wire::decode_scmg(octets(bad), wire::itu), bad);
}

BOOST_AUTO_TEST_CASE(every_accepted_message_is_written_back_with_the_same_meaning) {
    std::minstd_rand random{3};
    int accepted = 0;
    for (int i = 0; i < 40'000; ++i) {
        Octets corrupted = octets(one_of_each[i % 18].first);
        for (int changes = 1 + i % 3; changes > 0; --changes)
            corrupted[random() % corrupted.size()] = random() % (i % 2 == 0 ? 256 : 20);
        const wire::Variant variant =
            std::array{wire::itu, wire::ansi, wire::japan, wire::itu24}[random() % 4];
        const Hex again = rewritten(to_hex(corrupted), variant);
        if (again == "refused") continue;
        ++accepted;
        wire::Message meant;
        wire::decode(corrupted, variant, meant);
        if (!variant.ansi && meant.hops > 15) meant.hops = 15; // Q.714 2.3.1: the ITU maximum
        BOOST_TEST_REQUIRE(read(again, variant) == wire::describe(meant, variant));
    }
    BOOST_TEST(accepted > 5000);
}

BOOST_AUTO_TEST_SUITE_END()
