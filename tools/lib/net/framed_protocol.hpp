// What a BufferedLink needs from the protocol that runs on its connection.
#pragma once

#include "sccp/types.hpp"

#include <optional>
#include <vector>

namespace tools {

class FramedProtocol {
public:
    virtual ~FramedProtocol() = default;

    /// The size of the first frame in `octets`, or 0 if more octets are needed. Throws LinkError.
    [[nodiscard]] virtual std::size_t frame_size(sccp::Bytes octets) const = 0;
    /// The SLS of an outgoing frame of user traffic, which is 0 if the protocol has no SLS.
    /// Management frames and heartbeats give nothing, and are left out of the link's counts.
    [[nodiscard]] virtual std::optional<std::uint8_t> sls_of(sccp::Bytes frame) const = 0;

    std::vector<std::uint8_t> output; ///< whole frames to send
    bool stalled = false;             ///< a received frame cannot be delivered yet
};

} // namespace tools
