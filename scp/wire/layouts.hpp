// The parameters of each message type (Q.713 4, T1.112.3 tables 3 to 18). The decoder and the
// encoder are both compiled from this table.
#pragma once

#include "scp/wire/message.hpp"

#include <array>
#include <initializer_list>
#include <utility>

namespace sccp::wire {

/// The values are the parameter name codes. `cause` stands for all five causes: they are coded
/// alike, and are mandatory, so their name codes are never sent.
enum class Parameter : std::uint8_t {
    end = 0x00,
    destination = 0x01,
    source = 0x02,
    called = 0x03,
    calling = 0x04,
    protocol_class = 0x05,
    more = 0x06,
    receive_sequence = 0x07,
    sequencing = 0x08,
    credit = 0x09,
    cause = 0x0a,
    data = 0x0f,
    segmentation = 0x10,
    hops = 0x11,
    importance = 0x12,
    long_data = 0x13,
};

/// Returns 0 for a parameter of variable length.
constexpr std::size_t fixed_size(Parameter parameter) {
    switch (parameter) {
    case Parameter::called:
    case Parameter::calling:
    case Parameter::data:
    case Parameter::long_data: return 0;
    case Parameter::destination:
    case Parameter::source: return 3;
    case Parameter::sequencing: return 2;
    case Parameter::segmentation: return Segmentation::size;
    default: return 1;
    }
}

/// The size of a variable parameter's length indicator.
constexpr std::size_t length_size(Parameter parameter) {
    return parameter == Parameter::long_data ? 2 : 1;
}

struct Parameters {
    std::array<Parameter, 5> items{};
    std::size_t count = 0;

    constexpr Parameters(std::initializer_list<Parameter> list) {
        for (const Parameter parameter : list)
            items[count++] = parameter;
    }
    [[nodiscard]] constexpr const Parameter* begin() const { return items.data(); }
    [[nodiscard]] constexpr const Parameter* end() const { return items.data() + count; }
    [[nodiscard]] constexpr bool contains(Parameter parameter) const {
        for (std::size_t i = 0; i < count; ++i)
            if (items[i] == parameter) return true;
        return false;
    }
};

struct Layout {
    std::string_view name;
    Parameters fixed;
    Parameters variable;
    Parameters optional;
    std::size_t max_data = 0;

    [[nodiscard]] constexpr std::size_t pointer_count() const {
        return variable.count + (optional.count != 0 ? 1 : 0);
    }
    [[nodiscard]] constexpr std::size_t pointer_size() const {
        return variable.contains(Parameter::long_data) ? 2 : 1;
    }
    /// The number of octets from the message type to the last pointer.
    [[nodiscard]] constexpr std::size_t head_size() const {
        std::size_t size = 1 + pointer_count() * pointer_size();
        for (const Parameter parameter : fixed)
            size += fixed_size(parameter);
        return size;
    }
};

/// The most data that Q.713 allows in CR, CC, CREF or RLSD. Other stacks send more, so the codec
/// accepts all that fits in the parameter.
inline constexpr std::size_t max_connect_data = 128;
/// The most data in ED, and in a long message.
inline constexpr std::size_t max_expedited_data = 32;
inline constexpr std::size_t max_long_data = 3952;

inline constexpr std::array layouts = [] {
    using enum Parameter;
    // clang-format off
    return std::array<Layout, 20>{{
        {"CR",    {source, protocol_class},              {called}, {credit, calling, data, hops, importance}, 255},
        {"CC",    {destination, source, protocol_class}, {},       {credit, called, data, importance},        255},
        {"CREF",  {destination, cause},                  {},       {called, data, importance},                255},
        {"RLSD",  {destination, source, cause},          {},       {data, importance},                        255},
        {"RLC",   {destination, source},                 {},       {}},
        {"DT1",   {destination, more},                   {data},   {}, 255},
        {"DT2",   {destination, sequencing},             {data},   {}, 255},
        {"AK",    {destination, receive_sequence, credit}, {},     {}},
        {"UDT",   {protocol_class},       {called, calling, data}, {}, 255},
        {"UDTS",  {cause},                {called, calling, data}, {}, 255},
        {"ED",    {destination},                         {data},   {}, max_expedited_data},
        {"EA",    {destination},                         {},       {}},
        {"RSR",   {destination, source, cause},          {},       {}},
        {"RSC",   {destination, source},                 {},       {}},
        {"ERR",   {destination, cause},                  {},       {}},
        {"IT",    {destination, source, protocol_class, sequencing, credit}, {}, {}},
        {"XUDT",  {protocol_class, hops}, {called, calling, data},      {segmentation, importance}, 255},
        {"XUDTS", {cause, hops},          {called, calling, data},      {segmentation, importance}, 255},
        {"LUDT",  {protocol_class, hops}, {called, calling, long_data}, {segmentation, importance}, max_long_data},
        {"LUDTS", {cause, hops},          {called, calling, long_data}, {segmentation, importance}, max_long_data},
    }};
    // clang-format on
}();

constexpr bool is_known(MessageType type) {
    return raw(type) >= 1 && raw(type) <= layouts.size();
}
constexpr const Layout& layout_of(MessageType type) {
    return layouts[raw(type) - 1U];
}

/// Later ITU editions give RSR and ERR a pointer to an optional part that has no parameters. The
/// pointer is sent as 0, and ignored on receipt.
constexpr bool has_idle_pointer(MessageType type) {
    return type == MessageType::rsr || type == MessageType::err;
}

/// Calls `visit` with each parameter of a list, as a compile-time constant, until it returns false.
template <MessageType Type, Parameters Layout::*List, typename Visit>
constexpr bool each_parameter(Visit visit) {
    return [&]<std::size_t... Index>(std::index_sequence<Index...>) {
        return (visit(std::integral_constant<Parameter, (layout_of(Type).*List).items[Index]>{}) &&
                ...);
    }
    (std::make_index_sequence<(layout_of(Type).*List).count>{});
}

/// An array, by type, of `Codec<type>::run`.
template <template <MessageType> typename Codec>
inline constexpr auto for_all_types = []<std::size_t... Index>(std::index_sequence<Index...>) {
    return std::array{&Codec<MessageType(Index + 1)>::run...};
}
(std::make_index_sequence<layouts.size()>{});

} // namespace sccp::wire
