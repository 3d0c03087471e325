// Fitting a connectionless message to the network: its type, and segments (T1.112.4 4.1.1.1).
#pragma once

#include "scp/routing/network.hpp"

namespace sccp {

class Transmitter {
public:
    Transmitter(Context& context, Network& network) : context_(context), network_(network) {}

    /// Sends all of the data or none. The message's type and optional parameters may be changed.
    std::optional<Reason> send(const Point& point, wire::Message& message, Carriage carriage);

    /// For a message that is being returned: better the start of its data than no word at all.
    std::optional<Reason> send_cut_to_fit(const Point& point, wire::Message& message,
                                          Carriage carriage);

private:
    std::optional<Reason> send_whole(const Point& point, wire::Message& message, Carriage carriage);
    bool send_segments(const Point& point, wire::Message message, Carriage carriage);
    [[nodiscard]] std::size_t room_for_data(wire::Message message) const;

    Context& context_;
    Network& network_;
    std::uint32_t next_reference_ = 0;
};

} // namespace sccp
