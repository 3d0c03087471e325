// Checks a module's answers, and runs a module inside this process.
#include "tools/lib/config/control/channel.hpp"

#include "scp/dsi/messages/names.hpp"
#include "scp/module/module.hpp"

#include <fmt/core.h>

#include <utility>

namespace tools::config {

Octets Channel::accepted(const Request& request, Answer answer) {
    if (answer.status == 0) return std::move(answer.parameters);
    throw Refused(fmt::format("the module refused message 0x{:04x} with {}{}", request.type,
                              dsi::status_name(answer.status),
                              answer.status == SCPE_BAD_MSG
                                  ? ": it is not configured, or is not this package's sccp"
                                  : ""));
}

struct LocalModule::Inside final : dsi::Port {
    std::uint8_t* prepare(const dsi::Envelope& envelope, std::size_t length) override {
        Octets& area = envelope.answers ? answer.parameters : discarded;
        area.assign(length + 1, 0); // never null
        area.pop_back();
        return area.data();
    }
    dsi::SendResult send() override { return dsi::SendResult::sent; }
    bool confirm(std::uint8_t status, std::size_t length) override {
        asked.resize(length);
        answer = {status, asked};
        return true;
    }
    std::optional<bool> is_behind(sccp::ModuleId /*module*/) override { return false; }
    void say(std::string_view /*text*/) override {}

    Octets asked;
    Octets discarded;
    Answer answer;
    dsi::Module module{*this, sccp::ModuleId{SCP_TASK_ID}};
};

LocalModule::LocalModule() : inside_(std::make_unique<Inside>()) {}
LocalModule::~LocalModule() = default;

LocalModule::LocalModule(const Context& context) : LocalModule() {
    for (const Request& request : context.requests)
        ask(request);
}

Answer LocalModule::exchange(const Request& request, std::uint8_t status) {
    inside_->asked = request.parameters;
    inside_->module.handle({request.type, request.id, {}, status, true, inside_->asked});
    return std::exchange(inside_->answer, {});
}

} // namespace tools::config
