// Name-length-data parameter lists (DSI manual 5, the interface to the user application).
#pragma once

#include "sccp/detail/address_codec.hpp"
#include "scp_ext.h"

#include <string_view>
#include <vector>

namespace sccp::dsi {

/// Calls `take(name, value)` for each parameter but the code shifts. False if `take` gives false,
/// or if the list is malformed or has no end octet.
template <typename Take>
bool read_parameters(Bytes list, Take take) {
    std::size_t length_size = 1;
    for (std::size_t at = 0; at < list.size();) {
        const std::uint8_t name = list[at++];
        if (name == 0) return true;
        if (list.size() - at < length_size) return false;
        const std::size_t length =
            length_size == 1 ? list[at] : std::size_t{list[at]} << 8U | list[at + 1];
        at += length_size;
        if (list.size() - at < length) return false;
        const Bytes value = list.subspan(at, length);
        at += length;
        if (name == SCPPN_CODE_SHIFT) {
            if (length != 1 || value[0] > 1) return false;
            length_size = 1U + value[0];
        } else if (!take(name, value)) {
            return false;
        }
    }
    return false;
}

/// Reads a value of one octet, which may not be above `most`.
template <typename Value>
bool read_octet(Bytes value, Value& into, std::uint8_t most = UINT8_MAX) {
    if (value.size() != 1 || value[0] > most) return false;
    into = static_cast<Value>(value[0]);
    return true;
}

/// Reads a value of one or two octets, the most significant first.
template <typename Value>
bool read_number(Bytes value, Value& into) {
    if (value.empty() || value.size() > 2) return false;
    into = static_cast<Value>(value.size() == 1 ? value[0] : value[0] << 8U | value[1]);
    return true;
}

/// Reads a value of one to four octets, the most significant first.
template <typename Value>
bool read_long(Bytes value, Value& into) {
    std::uint32_t number = 0;
    for (const std::uint8_t octet : value)
        number = number << 8U | octet;
    if (value.empty() || value.size() > sizeof number) return false;
    into = static_cast<Value>(number);
    return true;
}

/// A list is built twice by the same code: to measure it, and then into a message of that size.
/// A code shift is put in before the first value that needs one.
template <bool Writing>
class BasicParameterWriter {
public:
    explicit BasicParameterWriter(wire::Variant variant, std::uint8_t* area = nullptr)
        : area_(area), variant_(variant) {}

    /// Writes an octet that has no name or length, such as the primitive type.
    void bare(std::uint8_t value) {
        if constexpr (Writing) area_[size_] = value;
        ++size_;
    }

    /// `fill` is called with the address at which to write the value.
    template <typename Fill>
    [[gnu::always_inline]] void add(std::uint8_t name, std::size_t length, Fill fill) {
        if (length > UINT8_MAX && !shifted_) {
            bare(SCPPN_CODE_SHIFT);
            bare(1);
            bare(1);
            shifted_ = true;
        }
        bare(name);
        if (shifted_) bare(static_cast<std::uint8_t>(length >> 8U));
        bare(static_cast<std::uint8_t>(length));
        if constexpr (Writing) fill(area_ + size_);
        size_ += length;
    }

    void octet(std::uint8_t name, std::uint8_t value) {
        add(name, 1, [&](std::uint8_t* at) { *at = value; });
    }
    void number(std::uint8_t name, std::uint16_t value) {
        add(name, 2, [&](std::uint8_t* at) {
            at[0] = static_cast<std::uint8_t>(value >> 8U);
            at[1] = static_cast<std::uint8_t>(value);
        });
    }
    void long_number(std::uint8_t name, std::uint32_t value) {
        add(name, 4, [&](std::uint8_t* at) {
            for (unsigned i = 0; i < 4; ++i)
                at[i] = static_cast<std::uint8_t>(value >> (24 - 8 * i));
        });
    }
    void text(std::uint8_t name, std::string_view value) {
        octets(name, {reinterpret_cast<const std::uint8_t*>(value.data()), value.size()});
    }
    [[gnu::always_inline]] void octets(std::uint8_t name, Bytes value) {
        add(name, value.size(), [&](std::uint8_t* at) { wire::store(at, value); });
    }
    [[gnu::always_inline]] void address(std::uint8_t name, const Address& value) {
        add(name, wire::address_size(value, variant_),
            [&](std::uint8_t* at) { wire::encode_address(at, value, variant_); });
    }

    /// Adds the end octet, and gives the size of the whole.
    std::size_t finish() {
        bare(0);
        return size_;
    }

private:
    std::uint8_t* area_;
    std::size_t size_ = 0;
    wire::Variant variant_;
    bool shifted_ = false;
};

/// `build` takes a writer, as `auto&`, and adds the parameters.
template <typename Build>
std::size_t measure_parameters(wire::Variant variant, const Build& build) {
    BasicParameterWriter<false> writer{variant};
    build(writer);
    return writer.finish();
}

template <typename Build>
void write_parameters(std::uint8_t* area, wire::Variant variant, const Build& build) {
    BasicParameterWriter<true> writer{variant, area};
    build(writer);
    writer.finish();
}

/// Allocates, and so is not for the message path.
template <typename Build>
std::vector<std::uint8_t> make_parameters(wire::Variant variant, const Build& build) {
    std::vector<std::uint8_t> list(measure_parameters(variant, build));
    write_parameters(list.data(), variant, build);
    return list;
}

} // namespace sccp::dsi
