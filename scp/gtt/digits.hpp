// Up to 32 digits in one wide word, so that comparing and splicing them takes no loop.
#pragma once

#include "sccp/address.hpp"

#include <bit>
#include <cstring>
#include <string>

namespace sccp::gtt {

inline constexpr unsigned max_digits = 32;

/// Digit N is in bits 4N to 4N+3, and unused bits are 0.
__extension__ using Word = unsigned __int128;

constexpr Word ones(unsigned digits) {
    return digits >= max_digits ? ~Word{0} : (Word{1} << 4 * digits) - 1;
}

/// Returns `length` digits, starting at digit `offset`.
constexpr Word slice(Word word, unsigned offset, unsigned length) {
    return offset >= max_digits ? 0 : word >> 4 * offset & ones(length);
}

struct Digits {
    Word word = 0;
    unsigned count = 0;

    /// @pre The GT has at most max_digits digits.
    [[gnu::always_inline]] static Digits of(const GlobalTitle& gt) {
        const Bytes octets = gt.signals();
        const auto count = static_cast<unsigned>(gt.digit_count());
        if (std::endian::native == std::endian::little && count >= 7 &&
            count < 16) { // the usual lengths
            const auto word = load_two<std::uint32_t, std::uint64_t>(octets.data(), octets.size());
            return {word & ((std::uint64_t{1} << 4 * count) - 1), count};
        }
        return {load(octets.data(), octets.size()) & ones(count), count};
    }

    /// Returns nothing unless the text is at most max_digits hexadecimal digits.
    static std::optional<Digits> parse(std::string_view text) {
        Digits digits;
        for (const char c : text) {
            const std::size_t value = std::string_view{"0123456789abcdefABCDEF"}.find(c);
            if (value == std::string_view::npos ||
                !digits.append(value < 16 ? value : value - 6, 1))
                return std::nullopt;
        }
        return digits;
    }

    [[nodiscard]] std::string text() const {
        std::string characters;
        for (unsigned i = 0; i < count; ++i)
            characters += digit_characters[static_cast<std::size_t>(slice(word, i, 1))];
        return characters;
    }

    /// Returns false, adding nothing, if the result would exceed max_digits.
    bool append(Word digits, unsigned length) {
        if (count + length > max_digits) return false;
        if (count < max_digits) word |= digits << 4 * count;
        count += length;
        return true;
    }

    /// Always writes 16 octets.
    void store(std::uint8_t* at) const {
        if constexpr (std::endian::native == std::endian::little) {
            // The word was computed in two halves. One load of both would stall the processor.
            const auto low = static_cast<std::uint64_t>(word);
            const auto high = static_cast<std::uint64_t>(word >> 64U);
            std::memcpy(at, &low, sizeof low);
            std::memcpy(at + sizeof low, &high, sizeof high);
        } else {
            for (unsigned i = 0; i < sizeof word; ++i)
                at[i] = static_cast<std::uint8_t>(word >> 8 * i);
        }
    }

private:
    template <typename Half, typename Whole = Word>
    static Whole load_two(const std::uint8_t* at, std::size_t size) {
        Half low = 0;
        Half high = 0;
        std::memcpy(&low, at, sizeof low);
        std::memcpy(&high, at + size - sizeof high, sizeof high);
        return Whole{low} | Whole{high} << 8 * (size - sizeof high);
    }

    static Word load(const std::uint8_t* at, std::size_t size) {
        // Two loads that overlap cover any size without reading past the end.
        if constexpr (std::endian::native == std::endian::little) {
            if (size >= 8) return load_two<std::uint64_t>(at, size);
            if (size >= 4) return load_two<std::uint32_t>(at, size);
        }
        Word word = 0;
        for (std::size_t i = 0; i < size; ++i)
            word |= Word{at[i]} << 8 * i;
        return word;
    }
};

} // namespace sccp::gtt
