// What the DSI layer needs of the message-passing environment.
#pragma once

#include "sccp/types.hpp"

#include <optional>
#include <string_view>

namespace sccp::dsi {

/// The message being handled.
struct Inbound {
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    ModuleId source{};
    std::uint8_t status = 0;
    bool wants_confirmation = false;
    /// The confirmation carries whatever the handler writes here.
    MutableBytes parameters;
    std::uint8_t hclass = 0;
};

struct Envelope {
    ModuleId to{};
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    std::uint8_t status = 0;
    /// Set in an answer to a request, which goes to the GCT instance that the request came from.
    std::optional<std::uint32_t> answers{};
};

constexpr Envelope confirmation_of(const Inbound& request, std::uint8_t status,
                                   std::uint32_t instance) {
    constexpr std::uint16_t request_bit = 0x4000;
    return {request.source, static_cast<std::uint16_t>(request.type & ~request_bit), request.id,
            status, instance};
}

enum class SendResult : std::uint8_t {
    sent,
    failed,    ///< a later attempt may succeed
    no_queue,  ///< the destination has no queue, so no attempt will succeed
    no_buffer, ///< `prepare` has failed
};

class Port {
public:
    /// Returns the parameter area of a new message, and `send` must follow. Returns null if no
    /// buffer is free, or if the destination already holds its share of the buffers.
    virtual std::uint8_t* prepare(const Envelope& envelope, std::size_t length) = 0;
    virtual SendResult send() = 0;
    /// False if the environment has no buffers of this length at all.
    virtual bool has_buffers_for(std::size_t /*length*/) { return true; }

    /// The GCT instance of the message being handled.
    virtual std::uint32_t instance() { return 0; }
    /// Sends back the message being handled, with the first `length` octets of its parameters.
    virtual bool confirm(std::uint8_t status, std::size_t length) = 0;

    /// Whether the module's queue is too long for it to be sent more reports. Returns nothing if
    /// the environment cannot tell.
    virtual std::optional<bool> is_behind(ModuleId module) = 0;

    /// Whether no message waits for this module; true if the environment cannot tell.
    virtual bool is_idle() { return true; }

    /// Prints a line for the operator.
    virtual void say(std::string_view text) = 0;

protected:
    ~Port() = default;
};

} // namespace sccp::dsi
