// dump and apply.
#include "tools/sccpctl/invocation.hpp"
#include "tools/sccpctl/plan.hpp"

#include <cstring>

namespace tools::ctl {

Exit dump(Invocation& call) {
    call.parse().finish();
    // Nothing is written until all has been read, as half a configuration looks like a whole one.
    std::string text;
    config::Dumper dumper{[&](const std::string& line) { text.append(line) += '\n'; }};
    for (const sccp::ModuleId id : call.module_ids())
        dumper.dump(call.module(id), id);
    if (call.json()) {
        Report report;
        report.record("", {{"config", text}});
        text = report.json();
    }
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size() || std::fflush(stdout) != 0)
        throw std::runtime_error(std::string{"cannot write the dump: "} + std::strerror(errno));
    return Exit::yes;
}

Exit apply(Invocation& call) {
    bool dry_run = false;
    call.line.flag("--dry-run", dry_run,
                   "Only show the difference; the exit status is 1 if there is one");
    const config::Configuration configuration = read_configuration(call.parse_file_name());

    if (call.names_modules())
        throw InputError("the file says which modules it is for, with module= on SCCP_CONFIG");

    constexpr std::array actions{"add", "change", "remove"};
    std::vector<Change> changes;
    std::vector<Record> rows;
    for (const auto& [number, context] : configuration.contexts) {
        config::LocalModule wanted{context};
        RemoteModule& running = call.module(context.module);
        const Change& change = changes.emplace_back(
            Change{&running, config::Dialect::of(wanted), plan(running, wanted)});
        for (const Step& step : change.steps)
            rows.push_back({{"module", to_string(context.module)},
                            {"action", actions[sccp::raw(step.action)]},
                            {"what", describe(step.item, change.dialect)}});
    }
    if (!dry_run) carry_out(changes, interrupted);

    const bool different = !rows.empty();
    Report report;
    report.list("differences", std::move(rows));
    report.record("", {{"applied", !dry_run}});
    call.print(report);
    return dry_run && different ? Exit::no : Exit::yes;
}

} // namespace tools::ctl
