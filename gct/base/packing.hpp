// A structure as a parameter area: its `fields` in turn, each number with its most significant
// octet first, and each list or optional value after an octet that counts it.
#pragma once

#include "sccp/types.hpp"

#include <array>
#include <optional>
#include <vector>

namespace gct {

/// One walk serves both directions, so they cannot disagree.
template <bool Reading>
class Packer {
public:
    template <typename... Values>
    void operator()(Values&... values) {
        (walk(values), ...);
    }

    /// For fields that an older sender leaves out.
    template <typename... Values>
    void if_present(Values&... values) {
        if (!Reading || !rest.empty()) (walk(values), ...);
    }

    std::vector<std::uint8_t> written;
    sccp::Bytes rest;
    bool whole = true;

private:
    template <typename Value>
    void walk(Value& value) {
        if constexpr (std::is_class_v<Value>) {
            value.fields(*this);
        } else if constexpr (Reading) {
            std::uint64_t number = 0;
            whole = whole && rest.size() >= sizeof value;
            for (std::size_t i = 0; whole && i < sizeof value; ++i, rest = rest.subspan(1))
                number = number << 8U | rest[0];
            value = static_cast<Value>(number);
        } else {
            for (std::size_t i = sizeof value; i-- > 0;)
                written.push_back(
                    static_cast<std::uint8_t>(static_cast<std::uint64_t>(value) >> 8 * i));
        }
    }
    template <typename Value, std::size_t Count>
    void walk(std::array<Value, Count>& values) {
        for (Value& value : values)
            walk(value);
    }
    template <typename Value>
    void walk(std::vector<Value>& values) {
        auto count = static_cast<std::uint8_t>(values.size());
        walk(count);
        values.resize(count);
        for (Value& value : values)
            walk(value);
    }
    template <typename Value>
    void walk(std::optional<Value>& value) {
        bool present = value.has_value();
        walk(present);
        if (present) walk(value ? *value : value.emplace());
    }
};

template <typename Record>
std::vector<std::uint8_t> pack(Record record) {
    Packer<false> packer;
    packer(record);
    return packer.written;
}

/// Nothing if it is cut short, or not valid.
template <typename Record>
std::optional<Record> unpack(sccp::Bytes area) {
    Packer<true> packer;
    packer.rest = area;
    Record record;
    packer(record);
    return packer.whole && record.valid() ? std::optional{record} : std::nullopt;
}

} // namespace gct
