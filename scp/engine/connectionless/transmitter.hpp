// Fitting a connectionless message to its destination: the compatibility test, the change of type,
// and segments (T1.112.4 2.5, 4.1.1.1 and 4.1.2).
#pragma once

#include "scp/engine/routing/mtp_sender.hpp"

namespace sccp {

/// Why a message is leaving.
enum class MessageOrigin : std::uint8_t {
    own,
    relayed,
    returned, ///< so the data may be cut short to fit
};

class Transmitter {
public:
    Transmitter(Context& context, MtpSender& mtp) : context_(context), mtp_(mtp) {}

    /// Sends all of the data or none, except that a returned message may be cut short. The
    /// message's type and optional parameters may be changed.
    std::optional<Reason> send(SignallingPoint& sp, wire::Message& message,
                               const MtpParameters& parameters, MessageOrigin origin);

private:
    struct NextHop;

    [[gnu::noinline]] std::optional<Reason> send_adapted(SignallingPoint& sp,
                                                         wire::Message& message,
                                                         const MtpParameters& parameters,
                                                         MessageOrigin origin);
    std::optional<Reason> simplify(const NextHop& next_hop, wire::Message& message);
    bool send_upgraded(const NextHop& next_hop, wire::Message message);
    std::optional<Reason> send_oversized(const NextHop& next_hop, wire::Message& message,
                                         Reason reason);
    std::optional<Reason> send_long_in_parts(const NextHop& next_hop, wire::Message& message);
    bool send_long(const NextHop& next_hop, wire::Message message);
    bool send_cut(const NextHop& next_hop, wire::Message message);
    bool send_segments(const NextHop& next_hop, wire::Message message);
    [[nodiscard]] std::size_t room_for_data(const NextHop& next_hop, wire::Message message) const;
    LocalReference next_reference();

    Context& context_;
    MtpSender& mtp_;
};

} // namespace sccp
