#include "scp/dsi/output/taps.hpp"

#include "scp/wire/codec.hpp"

#include <algorithm>

namespace sccp::dsi {

void Taps::forget_lapsed() {
    std::erase_if(taps_, [&](const Tap& tap) { return tap.until <= outbox_.now(); });
}

std::optional<std::uint16_t> Taps::renew(ModuleId reader, std::uint16_t ticks,
                                         bool management_only) {
    constexpr std::size_t most_taps = 9;
    forget_lapsed();
    auto tap = std::ranges::find(taps_, reader, &Tap::reader);
    if (tap == taps_.end()) {
        if (taps_.size() == most_taps) return std::nullopt;
        tap = taps_.insert(tap, Tap{reader});
    }
    tap->until = outbox_.now() + ticks;
    tap->management_only = management_only;
    return tap->count;
}

/// A copy that cannot go is no loss of traffic, so it shows only as a gap in the count.
template <typename Fill>
void Taps::copy(Tap& tap, bool sent, std::size_t length, Fill fill) {
    Port& port = outbox_.port();
    const Envelope envelope{tap.reader, SCPX_MSG_MSU_IND, tap.count++,
                            static_cast<std::uint8_t>(sent)};
    if (outbox_.is_behind(tap.reader).value_or(false)) return;
    std::uint8_t* area = port.prepare(envelope, length);
    if (area == nullptr) return;
    fill(area);
    if (port.send() == SendResult::no_queue) tap.until = 0;
}

bool Taps::is_management(Bytes msu, wire::Variant variant) {
    wire::Message message;
    return msu.size() >= wire::label_size(variant) &&
           wire::decode(msu.subspan(wire::label_size(variant)), variant, message) ==
               wire::SyntaxError::none &&
           message.called && message.called->ssn == Ssn::management;
}

void Taps::copy_received(Bytes msu, wire::Variant variant) {
    forget_lapsed();
    for (Tap& tap : taps_)
        if (!tap.management_only || is_management(msu, variant))
            copy(tap, false, msu.size(), [&](std::uint8_t* area) { std::ranges::copy(msu, area); });
}

void Taps::copy_sent(const Transfer& transfer) {
    forget_lapsed();
    for (Tap& tap : taps_)
        if (!tap.management_only)
            copy(tap, true, transfer.size, [&](std::uint8_t* area) { transfer.write(area); });
}

} // namespace sccp::dsi
