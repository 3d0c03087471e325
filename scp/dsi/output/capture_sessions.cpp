#include "scp/dsi/output/capture_sessions.hpp"

#include "scp/wire/codec.hpp"

#include <algorithm>

namespace sccp::dsi {

void CaptureSessions::forget_lapsed() {
    std::erase_if(sessions_,
                  [&](const CaptureSession& session) { return session.until <= outbox_.now(); });
}

std::optional<std::uint16_t> CaptureSessions::renew(ModuleId reader, std::uint16_t ticks,
                                                    bool management_only) {
    constexpr std::size_t max_sessions = 9;
    forget_lapsed();
    auto session = std::ranges::find(sessions_, reader, &CaptureSession::reader);
    if (session == sessions_.end()) {
        if (sessions_.size() == max_sessions) return std::nullopt;
        session = sessions_.insert(session, CaptureSession{reader});
    }
    session->until = outbox_.now() + ticks;
    session->management_only = management_only;
    return session->count;
}

/// A copy that cannot go is no loss of traffic, so it shows only as a gap in the count.
void CaptureSessions::copy(CaptureSession& session, bool sent, std::size_t length, auto fill) {
    Port& port = outbox_.port();
    const Envelope envelope{session.reader, SCPX_MSG_MSU_IND, session.count++,
                            static_cast<std::uint8_t>(sent)};
    if (outbox_.is_behind(session.reader).value_or(false)) return;
    std::uint8_t* area = port.prepare(envelope, length);
    if (area == nullptr) return;
    fill(area);
    if (port.send() == SendResult::no_queue) session.until = 0;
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
    for (CaptureSession& session : sessions_)
        if (!session.management_only || is_management(msu, variant))
            copy(session, false, msu.size(),
                 [&](std::uint8_t* area) { std::ranges::copy(msu, area); });
}

void CaptureSessions::copy_sent(const Transfer& transfer) {
    forget_lapsed();
    for (CaptureSession& session : sessions_)
        if (!session.management_only)
            copy(session, true, transfer.size, [&](std::uint8_t* area) { transfer.write(area); });
}

} // namespace sccp::dsi
