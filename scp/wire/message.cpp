// The names of message types and return causes, and the segmentation parameter.
#include "scp/wire/message.hpp"

#include "sccp/detail/octets.hpp"
#include "scp/wire/layouts.hpp"

namespace sccp::wire {

std::string_view name(MessageType type) {
    return is_known(type) ? layout_of(type).name : "unknown";
}

std::string_view describe(ReturnCause cause) {
    constexpr std::array<std::string_view, 15> texts{"no translation for an address of such nature",
                                                     "no translation for this specific address",
                                                     "subsystem congestion",
                                                     "subsystem failure",
                                                     "unequipped user",
                                                     "MTP failure",
                                                     "network congestion",
                                                     "unqualified",
                                                     "error in message transport",
                                                     "error in local processing",
                                                     "destination cannot perform reassembly",
                                                     "SCCP failure",
                                                     "hop counter violation",
                                                     "segmentation not supported",
                                                     "segmentation failure"};
    constexpr std::array<std::string_view, 8> ansi_texts{
        "message change failure",
        "invalid INS routing request",
        "invalid ISNI routing request",
        "unauthorized message",
        "message incompatibility",
        "cannot perform ISNI constrained routing",
        "redundant ISNI constrained routing information",
        "unable to perform ISNI identification"};
    const std::size_t index = std::size_t{raw(cause)} - raw(ReturnCause::message_change_failure);
    if (index < ansi_texts.size()) return ansi_texts[index];
    return raw(cause) < texts.size() ? texts[raw(cause)] : "a national or spare cause";
}

Segmentation Segmentation::decode(const std::uint8_t* at) {
    return {(*at & 0x80U) != 0, (*at & 0x40U) != 0, static_cast<std::uint8_t>(*at & 0x0fU),
            static_cast<std::uint8_t>(*at & 0x30U), LocalReference{load(at + 1, 3)}};
}

std::uint8_t* Segmentation::encode(std::uint8_t* at) const {
    at = store(at, (first ? 0x80U : 0) | (in_sequence ? 0x40U : 0) | spare | remaining, 1);
    return store(at, raw(reference), 3);
}

} // namespace sccp::wire
