// The DSI layer's port, on whichever libgctlib is loaded.
#pragma once

#include "gct/client/mailbox.hpp"
#include "scp/dsi/port.hpp"
#include "scp/task/governor.hpp"

#include <algorithm>
#include <cstdio>

namespace sccp {

class GctPort final : public dsi::Port {
public:
    explicit GctPort(ModuleId self) : self_(self) {}

    /// Keeps the message until `finish`.
    dsi::Inbound begin(gct::Message message) {
        current_ = std::move(message);
        look_at_pools();
        return {current_->type,
                current_->id,
                current_.source(),
                current_->status,
                current_.wants_confirmation(),
                current_.parameters()};
    }
    void finish() { current_ = {}; }

    std::uint8_t* prepare(const dsi::Envelope& envelope, std::size_t length) override {
        outgoing_ = gct::Message::allocate(envelope.type, self_, envelope.to, length);
        if (!outgoing_) return nullptr;
        outgoing_->id = envelope.id;
        outgoing_->status = envelope.status;
        if (envelope.answers) outgoing_.set_instance(current_.instance());
        return outgoing_.parameters().data();
    }

    bool send() override { return gct::Message{std::move(outgoing_)}.send(); }

    bool confirm(std::uint8_t status, std::size_t length) override {
        current_.shorten(length);
        return current_.confirm(self_, status);
    }

    /// Reports go to three modules at most. With an eighth of the pool each, they cannot bring it
    /// to the usual onset of congestion.
    std::optional<bool> is_behind(ModuleId module) override {
        constexpr std::size_t usual_pool_size = 200;
        const auto waiting = gct::pending_messages(module);
        if (!waiting) return std::nullopt;
        return *waiting >= gct::standard_pool_size().value_or(usual_pool_size) / 8;
    }

    bool has_room(ModuleId module, std::uint8_t priority) override {
        return governor_.has_room(module, priority);
    }
    void look_at_pools() override { pressed = governor_.begin_message(); }
    bool is_idle() override { return gct::pending_messages(self_).value_or(0) == 0; }

    MutableBytes lasting_memory() override { return gct::lasting_memory(self_); }

    void say(std::string_view text) override {
        std::printf("sccp 0x%02x: %.*s\n", raw(self_), static_cast<int>(text.size()), text.data());
    }

private:
    ModuleId self_;
    Governor governor_;
    gct::Message current_;
    gct::Message outgoing_;
};

} // namespace sccp
