// The encoder, instantiated for each message type from layouts.hpp.
#include "sccp/detail/address_codec.hpp"
#include "scp/wire/codec.hpp"
#include "scp/wire/layouts.hpp"

#include <algorithm>

namespace sccp::wire {
namespace {

/// Q.714 2.3.1 allows a hop counter of 1 to 15. T1.112.3 3.17 only recommends that range.
std::uint8_t hop_counter_of(const Message& message, Variant variant) {
    constexpr std::uint8_t max_itu_hops = 15;
    const std::uint8_t hops = message.hops.value_or(max_itu_hops);
    return variant.ansi ? hops : std::min(hops, max_itu_hops);
}

/// Whether the message has this optional parameter.
template <Parameter Name>
bool has(const Message& message) {
    using enum Parameter;
    if constexpr (Name == called) return message.called.has_value();
    if constexpr (Name == calling) return message.calling.has_value();
    if constexpr (Name == credit) return message.credit.has_value();
    if constexpr (Name == hops) return message.hops.has_value();
    if constexpr (Name == importance) return message.importance.has_value();
    if constexpr (Name == segmentation) return message.segmentation.has_value();
    return !message.data.empty();
}

template <Parameter Name>
std::size_t size_of(const Message& message, Variant variant) {
    using enum Parameter;
    if constexpr (Name == called) return address_size(*message.called, variant);
    if constexpr (Name == calling) return address_size(*message.calling, variant);
    if constexpr (Name == data || Name == long_data) return message.data.size();
    return fixed_size(Name);
}

template <Parameter Name>
std::uint8_t* write(std::uint8_t* at, const Message& message, Variant variant) {
    using enum Parameter;
    const unsigned more_bit = message.more ? 1 : 0;
    const unsigned received = (message.receive_sequence & 0x7fU) << 1U;
    if constexpr (Name == called) return encode_address(at, *message.called, variant);
    if constexpr (Name == calling) return encode_address(at, *message.calling, variant);
    if constexpr (Name == destination) return store(at, raw(message.destination), 3);
    if constexpr (Name == source) return store(at, raw(message.source), 3);
    if constexpr (Name == protocol_class)
        return store(at, unsigned{message.handling} << 4U | message.protocol_class, 1);
    if constexpr (Name == cause) return store(at, message.cause, 1);
    if constexpr (Name == credit) return store(at, message.credit.value_or(0), 1);
    if constexpr (Name == hops) return store(at, hop_counter_of(message, variant), 1);
    if constexpr (Name == importance) return store(at, *message.importance, 1);
    if constexpr (Name == segmentation) return message.segmentation->encode(at);
    if constexpr (Name == more) return store(at, more_bit, 1);
    if constexpr (Name == receive_sequence) return store(at, received, 1);
    if constexpr (Name == sequencing)
        return store(store(at, unsigned{message.send_sequence} << 1U, 1), received | more_bit, 1);
    return store(at, message.data);
}

/// Visits each whole parameter, name and length included, that the layout does not define.
void each_unrecognised(Bytes rest, const Layout& layout, auto visit) {
    while (!rest.empty()) {
        const Bytes parameter = rest.first(2U + rest[1]);
        if (!layout.optional.contains(Parameter{parameter[0]})) visit(parameter);
        rest = rest.subspan(parameter.size());
    }
}

template <MessageType Type>
struct Measurer {
    static constexpr const Layout& layout = layout_of(Type);

    static Extent run(const Message& message, Variant variant) {
        constexpr std::size_t farthest = layout.pointer_size() == 2 ? UINT16_MAX : UINT8_MAX;
        std::size_t total = layout.head_size();
        bool fits = message.data.size() <= layout.max_data || layout.max_data == 0;
        std::size_t pointer_end =
            layout.head_size() - layout.pointer_count() * layout.pointer_size();
        const auto point_here = [&] {
            pointer_end += layout.pointer_size();
            if (total - (pointer_end - 1) > farthest) fits = false;
        };
        const auto checked_size = [&](auto name) {
            const std::size_t size = size_of<name>(message, variant);
            if (length_size(name) == 1 && size > UINT8_MAX) fits = false;
            return length_size(name) + size;
        };

        each_parameter<Type, &Layout::variable>([&](auto name) {
            point_here();
            total += checked_size(name);
            return true;
        });
        if constexpr (layout.optional.count != 0) {
            std::size_t optional = 0;
            each_parameter<Type, &Layout::optional>([&](auto name) {
                if (has<name>(message)) optional += 1 + checked_size(name);
                return true;
            });
            each_unrecognised(message.unrecognised, layout,
                              [&](Bytes whole) { optional += whole.size(); });
            if (optional != 0) {
                point_here();
                total += optional + 1;
            }
        }
        if (has_idle_pointer(Type) && !variant.ansi) ++total;
        return {total, fits};
    }
};

template <MessageType Type>
struct Encoder {
    static constexpr const Layout& layout = layout_of(Type);

    static void run(const Message& message, Variant variant, std::uint8_t* out) {
        std::uint8_t* pointer = store(out, raw(Type), 1);
        each_parameter<Type, &Layout::fixed>([&](auto name) {
            pointer = write<name>(pointer, message, variant);
            return true;
        });

        std::uint8_t* at = out + layout.head_size();
        const auto point_to = [&](const std::uint8_t* target) {
            const std::uint8_t* last_octet = pointer + layout.pointer_size() - 1;
            pointer = store(pointer, static_cast<std::size_t>(target - last_octet),
                            layout.pointer_size());
        };
        const auto write_with_length = [&](auto name) {
            at = store(at, size_of<name>(message, variant), length_size(name));
            at = write<name>(at, message, variant);
        };
        each_parameter<Type, &Layout::variable>([&](auto name) {
            point_to(at);
            write_with_length(name);
            return true;
        });
        if constexpr (layout.optional.count != 0) {
            const std::uint8_t* optional = at;
            each_parameter<Type, &Layout::optional>([&](auto name) {
                if (has<name>(message)) {
                    *at++ = raw(name.value);
                    write_with_length(name);
                }
                return true;
            });
            each_unrecognised(message.unrecognised, layout,
                              [&](Bytes whole) { at = store(at, whole); });
            if (at == optional) {
                store(pointer, 0, layout.pointer_size());
            } else {
                point_to(optional);
                *at = raw(Parameter::end);
            }
        }
        if (has_idle_pointer(Type) && !variant.ansi) *at = 0;
    }
};

} // namespace

Extent measure(const Message& message, Variant variant) {
    return for_all_types<Measurer>[raw(message.type) - 1U](message, variant);
}

void encode(const Message& message, Variant variant, std::uint8_t* out) {
    for_all_types<Encoder>[raw(message.type) - 1U](message, variant, out);
}

} // namespace sccp::wire
