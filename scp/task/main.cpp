#include "scp/dsi/module.hpp"
#include "scp/task/gct_port.hpp"
#include "tools/common/command_line.hpp"

#include <csignal>

namespace {

using sccp::ModuleId;

/// False if it should be tried again. With no timer module, ticks may still come from elsewhere.
bool ask_for_ticks(ModuleId self) {
    gct::Message request =
        gct::Message::allocate(TIM_MSG_KEEP_TIME, self, ModuleId{DVR_TASK_ID}, TIMML_KEEP_TIME);
    if (!request) return false;
    std::ranges::fill(request.parameters(), 0);
    sccp::dsi::keep_time::resolution.set(request.parameters(), 1);
    request.send();
    return true;
}

int run(int argc, char** argv) {
    ModuleId self{SCP_TASK_ID};
    bool verbose = false;
    bool trial = false;
    std::string licences;
    tools::CommandLine options{"sccp", "The SCCP task."};
    options.module("-m", self, "Its module id (0x33)");
    options.flag("-d", verbose, "Say why messages are refused or cannot be routed");
    options.flag("-t", trial, "Ignored: no trial licence is needed");
    options.text("-L", licences, "Ignored, as in -Lp<directory>: no licence is needed");
    if (const auto status = options.parse(argc, argv)) return *status;
    std::signal(SIGPIPE, SIG_IGN); // the loss of the console must not end the traffic

    const gct::Mailbox mailbox{self};
    gct::guard_queue(self);
    sccp::GctPort port{self};
    if (std::getenv("GCT_RESTARTED") == nullptr) std::ranges::fill(port.lasting_memory(), 0);
    sccp::dsi::Module module{port, self, verbose};
    bool asked = ask_for_ticks(self);
    while (gct::Message message = mailbox.receive()) {
        module.handle(port.begin(std::move(message)));
        port.finish();
        module.report_losses();
        if (!asked) asked = ask_for_ticks(self);
    }
    return 0;
}

} // namespace

int main(int argc, char** argv) {
    return tools::run_program("sccp", [&] { return run(argc, argv); });
}
