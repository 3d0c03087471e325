// CommandLine on top of CLI11.
#include "gct/base/command_line.hpp"

#include "gct/base/values.hpp"
#include "sccp/version.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include <cstdio>

namespace tools {

struct CommandLine::Parser : CLI::App {
    using CLI::App::App;
};

CommandLine::CommandLine(const std::string& program, const std::string& description)
    : parser_(std::make_unique<Parser>(description, program)) {
    parser_->set_version_flag("-v,--version", program + " " + sccp::version);
}

CommandLine::~CommandLine() = default;

void CommandLine::flag(const std::string& names, bool& value, const std::string& help) {
    parser_->add_flag_callback(
        names, [&value] { value = true; }, help);
}

void CommandLine::text(const std::string& names, std::string& value, const std::string& help) {
    each(names, "TEXT", help, [&value](const std::string& given) { value = given; });
}

void CommandLine::number(const std::string& names, std::uint32_t& value, std::uint32_t minimum,
                         std::uint32_t maximum, const std::string& help) {
    each(names, "NUMBER", help, [&value, minimum, maximum](const std::string& given) {
        value = parse_number(given, "value", minimum, maximum);
    });
}

void CommandLine::module(const std::string& names, sccp::ModuleId& value, const std::string& help) {
    each(names, "ID", help,
         [&value](const std::string& given) { value = parse_module(given, "module id"); });
}

void CommandLine::words(const std::string& name, std::vector<std::string>& values,
                        const std::string& help) {
    parser_->add_option(name, values, help)->type_name("");
}

void CommandLine::each(const std::string& names, const std::string& shape, const std::string& help,
                       const std::function<void(const std::string&)>& handle) {
    const auto handle_all = [handle, names](const CLI::results_t& values) {
        try {
            for (const std::string& value : values)
                handle(value);
        } catch (const InputError& error) {
            throw CLI::ValidationError(names, error.what());
        }
        return true;
    };
    parser_->add_option(names, CLI::callback_t{handle_all}, help)->type_name(shape)->take_all();
}

std::optional<int> CommandLine::parse(int argc, char** argv) {
    try {
        parser_->parse(argc, argv);
        return std::nullopt;
    } catch (const CLI::ParseError& error) {
        return parser_->exit(error) == 0 ? 0 : 2;
    }
}

int run_program(const char* program, const std::function<int()>& body) {
    std::setvbuf(stdout, nullptr, _IOLBF, 0); // tasks share gctload's output, often a file
    try {
        return body();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s: %s\n", program, error.what());
        return 1;
    }
}

} // namespace tools
