#include "asciibin.h"
#include "bit2byte.h"
#include "digpack.h"
#include "ident.h"
#include "pack.h"
#include "strtonum.h"

#include <boost/test/unit_test.hpp>

#include <array>

BOOST_AUTO_TEST_SUITE(helpers)

using Four = std::array<u8, 4>;

BOOST_AUTO_TEST_CASE(octets_pack_with_the_most_significant_first) {
    Four area{9, 9, 9, 9};
    rpackbytes(area.data(), 1, 0xab1234, 2);
    BOOST_TEST((area == Four{9, 0x12, 0x34, 9}));
    BOOST_TEST(runpackbytes(area.data(), 0, 4) == 0x09123409U);
}

BOOST_AUTO_TEST_CASE(bits_pack_as_in_the_gsm_seven_bit_alphabet) {
    Four area{};
    for (int i = 0; i < 4; ++i)
        packbits(area.data(), 7 * i, "hell"[i], 7);
    BOOST_TEST((area == Four{0xe8, 0x32, 0x9b, 0x0d}));
    BOOST_TEST(unpackbits(area.data(), 7, 7) == 0x65U);
}

BOOST_AUTO_TEST_CASE(bit_fields_leave_their_neighbours_alone) {
    u8 octet = 0xff;
    bits_to_byte(&octet, 0xf2, 2, 3);
    BOOST_TEST(octet == 0xeb);
    bit_to_byte(&octet, 0, 7);
    BOOST_TEST(octet == 0x6b);
    BOOST_TEST(bits_from_byte(0xeb, 2, 3) == 2);
    BOOST_TEST(bit_from_byte(0x40, 6) == 1);

    Four map{0, 0, 0xff, 0};
    bit_set(map.data(), 9);
    bit_clear(map.data(), 16);
    BOOST_TEST((map == Four{0, 2, 0xfe, 0}));
    BOOST_TEST(bit_test(map.data(), 9) == 1);
    BOOST_TEST(bit_test(map.data(), 8) == 0);
}

BOOST_AUTO_TEST_CASE(strtonum_and_strtou32_report_success_with_opposite_values) {
    u32 value = 0;
    BOOST_TEST((strtonum(&value, "0xFfffffff") != 0 && value == 0xffffffff));
    BOOST_TEST((strtou32(&value, "010") == 0 && value == 10));
    for (const char* bad : {"", "0x", "12a", "-1", "4294967296", " 1"}) {
        BOOST_TEST(strtonum(&value, bad) == 0);
        BOOST_TEST(strtou32(&value, bad) != 0);
    }
    BOOST_TEST(value == 10);
}

BOOST_AUTO_TEST_CASE(hexadecimal_characters_convert_to_and_from_binary) {
    std::string text = "....";
    bintoasc(text.data(), 0x3c);
    bintohex(&text[2], 0x1f);
    BOOST_TEST(text == "3cf.");
    BOOST_TEST(asctobin("A7") == 0xa7);
    BOOST_TEST(hextobin('b') == 11);
}

BOOST_AUTO_TEST_CASE(digits_pack_unpack_and_move_at_odd_offsets) {
    const Four digits{1, 2, 3, 4};
    Four packed{};
    pack_digits(packed.data(), 1, digits.data(), 4);
    BOOST_TEST((packed == Four{0x10, 0x32, 0x04, 0}));
    move_digits(packed.data(), 2, packed.data(), 1, 4);
    BOOST_TEST((packed == Four{0x10, 0x21, 0x43, 0}));
    Four unpacked{};
    unpack_digits(unpacked.data(), packed.data(), 2, 4);
    BOOST_TEST((unpacked == digits));
}

BOOST_AUTO_TEST_CASE(an_identity_is_cut_to_its_field_and_ends_in_nul) {
    MSG message{};
    message.len = 28;
    const std::string name(40, 'x');
    BOOST_TEST(ID_build_ident(&message, 0x0102, 3, 4, reinterpret_cast<const u8*>(name.c_str())) ==
               0);
    BOOST_TEST(std::string(reinterpret_cast<char*>(message.param)) ==
               "\1\2\3\4" + name.substr(0, 23));
    message.len = 27;
    BOOST_TEST(ID_build_ident(&message, 0, 0, 0, nullptr) != 0);
}

BOOST_AUTO_TEST_SUITE_END()
