// Encodes and decodes the ANSI optional parameters, and rewrites them in a message.
#include "scp/wire/ansi_parameters.hpp"

#include "sccp/detail/octets.hpp"

namespace sccp::wire {
namespace {

/// Visits each parameter, with its name and length octets.
/// @pre The decoder has checked the lengths.
void each_optional_parameter(Bytes rest, auto visit) {
    for (; !rest.empty(); rest = rest.subspan(2U + rest[1]))
        visit(AnsiParameter{rest[0]}, rest.first(2U + rest[1]));
}

bool read_ids(Bytes octets, std::size_t maximum, NetworkList& list) {
    if (octets.size() % 2 != 0 || octets.size() / 2 > maximum) return false;
    for (; !octets.empty(); octets = octets.subspan(2))
        list.ids.push_back(Nid(octets[0] << 8U | octets[1]));
    return list.counter <= list.ids.size();
}

ParameterValue with_ids(ParameterValue value, const NetworkList& list) {
    for (const Nid nid : list.ids) {
        value.push_back(static_cast<std::uint8_t>(raw(nid) >> 8U));
        value.push_back(static_cast<std::uint8_t>(raw(nid)));
    }
    return value;
}

} // namespace

std::optional<Isni> Isni::read(Bytes value) {
    const std::size_t head = !value.empty() && (value[0] & 0x10U) != 0 ? 2 : 1;
    if (value.size() < head) return std::nullopt;
    Isni isni;
    isni.identify = (value[0] & 1U) != 0;
    isni.routing = Routing(value[0] >> 1U & 3U);
    isni.reserved = value[0] & 8U;
    isni.counter = value[0] >> 5U;
    if (head == 2) isni.extension = value[1];
    return read_ids(value.subspan(head), max_ids, isni) ? std::optional{isni} : std::nullopt;
}

ParameterValue Isni::value() const {
    ParameterValue head{
        static_cast<std::uint8_t>(unsigned{counter} << 5U | (extension ? 0x10U : 0) | reserved |
                                  unsigned{raw(routing)} << 1U | (identify ? 1U : 0))};
    if (extension) head.push_back(*extension);
    return with_ids(head, *this);
}

std::optional<Ins> Ins::read(Bytes value) {
    if (value.size() < 3) return std::nullopt;
    Ins ins;
    ins.format = value[0] & 3U;
    ins.routing = Routing(value[0] >> 2U & 3U);
    ins.reserved = value[0] & 0x30U;
    ins.counter = value[0] >> 6U;
    return read_ids(value.subspan(1), 2, ins) ? std::optional{ins} : std::nullopt;
}

ParameterValue Ins::value() const {
    if (ids.empty()) return {};
    return with_ids({static_cast<std::uint8_t>(unsigned{counter} << 6U | reserved |
                                               unsigned{raw(routing)} << 2U | format)},
                    *this);
}

std::optional<Bytes> find_parameter(const Message& message, AnsiParameter name) {
    std::optional<Bytes> value;
    each_optional_parameter(message.unrecognised, [&](AnsiParameter found, Bytes whole) {
        if (found == name && !value) value = whole.subspan(2);
    });
    return value;
}

bool OptionalPart::set(Message& message, AnsiParameter name, Bytes value) {
    decltype(octets_) made; // the message may already point into octets_
    if (message.unrecognised.size() + 2 + value.size() > made.size() || value.size() > UINT8_MAX)
        return false;
    std::uint8_t* at = made.data();
    const auto add = [&] {
        if (!value.empty()) at = store(store(store(at, raw(name), 1), value.size(), 1), value);
        value = {};
    };
    each_optional_parameter(message.unrecognised, [&](AnsiParameter found, Bytes whole) {
        if (found == name)
            add();
        else
            at = store(at, whole);
    });
    add();
    message.unrecognised = {octets_.data(), store(octets_.data(), Bytes{made.data(), at})};
    return true;
}

Bytes OptionalPart::keep_ansi(const Message& message, MutableBytes room) {
    std::size_t size = 0;
    each_optional_parameter(message.unrecognised, [&](AnsiParameter found, Bytes whole) {
        if (found < AnsiParameter::interworking || found > AnsiParameter::isni ||
            size + whole.size() > room.size())
            return;
        store(&room[size], whole);
        size += whole.size();
    });
    return room.first(size);
}

} // namespace sccp::wire
