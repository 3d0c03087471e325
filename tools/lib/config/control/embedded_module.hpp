// An SCCP module inside this process, with a port that answers requests.
#pragma once

#include "scp/module/module.hpp"
#include "tools/lib/config/control/channel.hpp"

#include <utility>

namespace tools::config {

/// Discards every message that is not an answer, unless a derived class overrides `send`.
struct EmbeddedModule : Channel, dsi::Port {
    explicit EmbeddedModule(bool verbose = false)
        : module(*this, sccp::ModuleId{SCP_TASK_ID}, verbose) {}

    Answer exchange(const Request& request, std::uint8_t status) override {
        asked = request.parameters;
        module.handle({request.type, request.id, source, status, true, asked});
        return std::exchange(answer, {});
    }

    std::uint8_t* prepare(const dsi::Envelope& given, std::size_t length) override {
        envelope = given;
        outgoing.reserve(1); // never null
        outgoing.assign(length, 0);
        return outgoing.data();
    }
    dsi::SendResult send() override {
        if (envelope.answers) answer = {0, outgoing};
        return dsi::SendResult::sent;
    }
    bool confirm(std::uint8_t status, std::size_t length) override {
        asked.resize(length);
        answer = {status, asked};
        return true;
    }
    std::optional<bool> is_behind(sccp::ModuleId /*module*/) override { return false; }
    void say(std::string_view /*text*/) override {}

    sccp::ModuleId source{}; ///< the sender of each request
    Octets asked;
    Answer answer;
    dsi::Envelope envelope; ///< of the message in `outgoing`
    Octets outgoing;
    dsi::Module module;
};

} // namespace tools::config
