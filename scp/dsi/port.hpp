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
    /// What is written here goes back in the confirmation.
    MutableBytes parameters;
};

struct Envelope {
    ModuleId to{};
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    std::uint8_t status = 0;
    /// It goes to the instance that the message being handled came from.
    bool answers = false;
};

class Port {
public:
    /// The parameter area of a new message, or null if there is no buffer. `send` must follow.
    virtual std::uint8_t* prepare(const Envelope& envelope, std::size_t length) = 0;
    virtual bool send() = 0;

    /// Sends back the message being handled, with the first `length` octets of its parameters.
    virtual bool confirm(std::uint8_t status, std::size_t length) = 0;

    /// Whether so much waits for a module that it should get no more reports. Nothing if the
    /// environment cannot tell.
    virtual std::optional<bool> is_behind(ModuleId module) = 0;

    /// Asked only while buffers are short: whether a module may be sent one more message of this
    /// priority. Above the highest is `last_resort`, for what SCCP itself has to say.
    virtual bool has_room(ModuleId /*module*/, std::uint8_t /*priority*/) { return true; }
    static constexpr std::uint8_t last_resort = 4;
    bool pressed = false;
    /// Brings `pressed` up to date, as it is at the start of each message.
    virtual void look_at_pools() {}

    /// Whether no message waits for this module; true if the environment cannot tell.
    virtual bool is_idle() { return true; }

    /// A bit for each SSN, in memory that outlasts the task. Empty if there is none.
    virtual MutableBytes lasting_memory() { return {}; }

    /// A line for the operator.
    virtual void say(std::string_view text) = 0;

protected:
    ~Port() = default;
};

} // namespace sccp::dsi
