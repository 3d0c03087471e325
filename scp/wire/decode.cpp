// The decoder, instantiated for each message type from layouts.hpp.
#include "sccp/detail/address_codec.hpp"
#include "scp/wire/codec.hpp"
#include "scp/wire/layouts.hpp"

namespace sccp::wire {
namespace {

/// Reads one parameter's contents.
/// @pre A fixed-length parameter has the right length.
template <Parameter Name>
bool read(Bytes value, Variant variant, Message& message) {
    using enum Parameter;
    if constexpr (Name == called) return decode_address(value, variant, message.called.emplace());
    if constexpr (Name == calling) return decode_address(value, variant, message.calling.emplace());
    if constexpr (Name == data || Name == long_data) message.data = value;
    if constexpr (Name == destination) message.destination = LocalReference{load(value.data(), 3)};
    if constexpr (Name == source) message.source = LocalReference{load(value.data(), 3)};
    if constexpr (Name == cause) message.cause = value[0];
    if constexpr (Name == credit) message.credit = value[0];
    if constexpr (Name == hops) message.hops = value[0];
    if constexpr (Name == importance) message.importance = value[0];
    if constexpr (Name == segmentation) message.segmentation = Segmentation::decode(value.data());
    if constexpr (Name == sequencing) message.send_sequence = value[0] >> 1U;
    if constexpr (Name == sequencing || Name == receive_sequence)
        message.receive_sequence = value.back() >> 1U;
    if constexpr (Name == sequencing || Name == more) message.more = (value.back() & 1U) != 0;
    if constexpr (Name == protocol_class) {
        message.protocol_class = value[0] & 0x0fU;
        message.handling = value[0] >> 4U;
    }
    return true;
}

template <MessageType Type>
class Decoder {
public:
    static SyntaxError run(Bytes octets, Variant variant, Message& message, ClassCheck check) {
        if (octets.size() < layout.head_size()) return SyntaxError::truncated;
        message.type = Type;
        Decoder decoder{octets, variant, message};
        decoder.read_fixed_part();
        if (!decoder.read_variable_part() || !decoder.read_optional_part()) return decoder.error_;
        if (decoder.overlaps()) return SyntaxError::overlap;
        if (message.data.size() > layout.max_data) return SyntaxError::bad_length;
        return check_class(message, check);
    }

private:
    static constexpr const Layout& layout = layout_of(Type);

    struct Range {
        std::size_t begin;
        std::size_t end;
    };

    Decoder(Bytes octets, Variant variant, Message& message)
        : octets_(octets), variant_(variant), message_(message) {}

    bool fail(SyntaxError error) {
        error_ = error;
        return false;
    }

    void read_fixed_part() {
        each_parameter<Type, &Layout::fixed>([&](auto name) {
            read<name>(octets_.subspan(at_, fixed_size(name)), variant_, message_);
            at_ += fixed_size(name);
            return true;
        });
    }

    /// Returns the next pointer's target, or 0 if it is null. A pointer counts from its last octet.
    std::size_t follow_pointer() {
        const std::size_t value = load(&octets_[at_], layout.pointer_size());
        at_ += layout.pointer_size();
        return value == 0 ? 0 : at_ - 1 + value;
    }

    bool read_variable_part() {
        return each_parameter<Type, &Layout::variable>([&](auto name) {
            const std::size_t begin = follow_pointer();
            const std::size_t contents = begin + length_size(name);
            if (begin < layout.head_size() || contents > octets_.size())
                return fail(SyntaxError::bad_pointer);
            const std::size_t length = load(&octets_[begin], length_size(name));
            if (length > octets_.size() - contents) return fail(SyntaxError::truncated);
            ranges_[range_count_++] = {begin, contents + length};
            return read<name>(octets_.subspan(contents, length), variant_, message_) ||
                   fail(SyntaxError::bad_address);
        });
    }

    bool read_optional_part() {
        if constexpr (layout.optional.count != 0) {
            const std::size_t begin = follow_pointer();
            if (begin == 0) return true;
            if (begin >= octets_.size()) return fail(SyntaxError::bad_pointer);
            bool unrecognised = false;
            std::size_t at = begin;
            while (at < octets_.size() && Parameter{octets_[at]} != Parameter::end) {
                if (at + 2 > octets_.size() || at + 2 + octets_[at + 1] > octets_.size())
                    return fail(SyntaxError::truncated);
                const Parameter name{octets_[at]};
                const Bytes value = octets_.subspan(at + 2, octets_[at + 1]);
                unrecognised = unrecognised || !layout.optional.contains(name);
                if (!read_optional(name, value)) return false;
                at += 2 + value.size();
            }
            // A missing end-of-optional-parameters octet is accepted by Q.713 1.6, and is a syntax
            // error by T1.112.4 3.10.1 (b3).
            if (at == octets_.size() && variant_.ansi) return fail(SyntaxError::truncated);
            ranges_[range_count_++] = {begin, at + 1};
            if (unrecognised) message_.unrecognised = octets_.subspan(begin, at - begin);
        }
        return true;
    }

    bool read_optional(Parameter found, Bytes value) {
        return each_parameter<Type, &Layout::optional>([&](auto name) {
            if (name != found) return true;
            if (fixed_size(name) != 0 && value.size() != fixed_size(name))
                return fail(SyntaxError::bad_length);
            return read<name>(value, variant_, message_) || fail(SyntaxError::bad_address);
        });
    }

    [[nodiscard]] bool overlaps() const {
        for (std::size_t i = 1; i < range_count_; ++i)
            for (std::size_t j = 0; j < i; ++j)
                if (ranges_[i].begin < ranges_[j].end && ranges_[j].begin < ranges_[i].end)
                    return true;
        return false;
    }

    static SyntaxError check_class(Message& message, ClassCheck check) {
        if (!layout.fixed.contains(Parameter::protocol_class)) return SyntaxError::none;
        if (message.protocol_class > 3) return SyntaxError::bad_class;
        if (is_unitdata(Type) && check == ClassCheck::lenient) message.protocol_class &= 1U;
        return (message.protocol_class < 2) == is_unitdata(Type) ? SyntaxError::none
                                                                 : SyntaxError::bad_class;
    }

    Bytes octets_;
    Variant variant_;
    Message& message_;
    std::size_t at_ = 1;
    std::array<Range, 4> ranges_{};
    std::size_t range_count_ = 0;
    SyntaxError error_ = SyntaxError::none;
};

} // namespace

SyntaxError decode(Bytes octets, Variant variant, Message& message, ClassCheck check) {
    if (octets.empty()) return SyntaxError::truncated;
    if (!is_known(MessageType{octets[0]})) return SyntaxError::unknown_type;
    return for_all_types<Decoder>[octets[0] - 1U](octets, variant, message, check);
}

std::string_view describe(SyntaxError error) {
    switch (error) {
    case SyntaxError::none: break;
    case SyntaxError::unknown_type: return "the message type is unknown";
    case SyntaxError::truncated: return "the message ends inside a parameter";
    case SyntaxError::bad_pointer: return "a pointer leads outside the message's parameters";
    case SyntaxError::overlap: return "two parameters overlap";
    case SyntaxError::bad_length: return "a parameter has a length that it may not have";
    case SyntaxError::bad_address: return "an address is not what its indicator announces";
    case SyntaxError::bad_class: return "the protocol class does not suit the message type";
    }
    return "no error";
}

} // namespace sccp::wire
