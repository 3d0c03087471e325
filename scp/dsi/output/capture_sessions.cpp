#include "scp/dsi/output/capture_sessions.hpp"

#include "scp/wire/codec.hpp"

#include <algorithm>

namespace sccp::dsi {

void CaptureSessions::forget_lapsed() {
    std::erase_if(sessions_, [&](const CaptureSession& capture_session) {
        return capture_session.until <= outbox_.now();
    });
}

std::optional<std::uint16_t> CaptureSessions::renew(ModuleId reader, std::uint16_t ticks,
                                                    bool management_only) {
    constexpr std::size_t max_sessions = 9;
    forget_lapsed();
    auto capture_session = std::ranges::find(sessions_, reader, &CaptureSession::reader);
    if (capture_session == sessions_.end()) {
        if (sessions_.size() == max_sessions) return std::nullopt;
        capture_session = sessions_.insert(capture_session, CaptureSession{reader});
    }
    capture_session->until = outbox_.now() + ticks;
    capture_session->management_only = management_only;
    return capture_session->count;
}

/// A copy that cannot go is no loss of traffic, so it shows only as a gap in the count.
template <typename Fill>
void CaptureSessions::copy(CaptureSession& capture_session, bool sent, std::size_t length,
                           Fill fill) {
    Port& port = outbox_.port();
    const Envelope envelope{capture_session.reader, SCPX_MSG_MSU_IND, capture_session.count++,
                            static_cast<std::uint8_t>(sent)};
    if (outbox_.is_behind(capture_session.reader).value_or(false)) return;
    std::uint8_t* area = port.prepare(envelope, length);
    if (area == nullptr) return;
    fill(area);
    if (port.send() == SendResult::no_queue) capture_session.until = 0;
}

bool CaptureSessions::is_management(Bytes msu, wire::Variant variant) {
    wire::Message message;
    return msu.size() >= wire::label_size(variant) &&
           wire::decode(msu.subspan(wire::label_size(variant)), variant, message) ==
               wire::SyntaxError::none &&
           message.called && message.called->ssn == Ssn::management;
}

void CaptureSessions::copy_received(Bytes msu, wire::Variant variant) {
    forget_lapsed();
    for (CaptureSession& capture_session : sessions_)
        if (!capture_session.management_only || is_management(msu, variant))
            copy(capture_session, false, msu.size(),
                 [&](std::uint8_t* area) { std::ranges::copy(msu, area); });
}

void CaptureSessions::copy_sent(const Transfer& transfer) {
    forget_lapsed();
    for (CaptureSession& capture_session : sessions_)
        if (!capture_session.management_only)
            copy(capture_session, true, transfer.size,
                 [&](std::uint8_t* area) { transfer.write(area); });
}

} // namespace sccp::dsi
