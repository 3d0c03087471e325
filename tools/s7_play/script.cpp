// Parses the M, W, P and D lines of an s7_play script.
#include "tools/s7_play/script.hpp"

namespace tools {
namespace {

using Kind = ScriptStep::Kind;

constexpr std::size_t max_parameters = 4200;

Kind kind_of(char command) {
    switch (upper({&command, 1})[0]) {
    case 'M': return Kind::send;
    case 'W': return Kind::send_and_wait;
    case 'P': return Kind::wait_for_type;
    case 'D': return Kind::delay;
    default:
        throw InputError("unknown command " + in_quotes({&command, 1}) +
                         ": a line starts with M, W, P, D or *");
    }
}

void read_delay(ScriptStep& step, char letter, std::string_view value) {
    if (letter == 's')
        step.delay += std::chrono::seconds{parse_hex(value, "-s (seconds)", UINT16_MAX)};
    else if (letter == 'm')
        step.delay += std::chrono::milliseconds{parse_hex(value, "-m (milliseconds)", UINT16_MAX)};
    else
        throw InputError("unknown field " + in_quotes({&letter, 1}) + ": a delay has -s or -m");
}

void read_field(ScriptStep& step, char letter, std::string_view value) {
    HDR& header = step.header;
    const auto set = [&]<typename Value>(Value& field, const char* what) {
        field = static_cast<Value>(parse_hex(value, what, std::numeric_limits<Value>::max()));
    };
    switch (letter) {
    case 'I': step.instance = parse_hex(value, "-I (instance)", UINT16_MAX); return;
    case 't': return set(header.type, "-t (type)");
    case 'i': return set(header.id, "-i (id)");
    case 'f': return set(header.src, "-f (source)");
    case 'd': return set(header.dst, "-d (destination)");
    case 'r': return set(header.rsp_req, "-r (rsp_req)");
    case 'e': return set(header.err_info, "-e (err_info)");
    case 's': return set(header.status, "-s (status)");
    case 'p':
        step.parameters = parse_octets(value, "-p (parameters)");
        if (step.parameters.size() > max_parameters)
            throw InputError("-p (parameters) may have at most 4200 octets");
        return;
    default:
        throw InputError("unknown field " + in_quotes({&letter, 1}) +
                         ": a message has -I, -t, -i, -f, -d, -r, -e, -s and -p");
    }
}

ScriptStep read_step(const Line& line) {
    std::string text{line.text};
    std::erase_if(text, [](char c) { return c == ' ' || c == '\t'; });
    ScriptStep step{.line = line.number, .kind = kind_of(text[0])};
    std::string seen;
    for (std::string_view rest = std::string_view{text}.substr(1); !rest.empty();) {
        if (rest.size() < 2 || rest[0] != '-')
            throw InputError("expected a field, such as -t7740, at " + in_quotes(rest));
        // Case matters only to tell -I, the instance, from -i, the id.
        const char letter = rest[1] >= 'A' && rest[1] <= 'Z' && rest[1] != 'I'
                                ? static_cast<char>(rest[1] - 'A' + 'a')
                                : rest[1];
        if (seen.find(letter) != std::string::npos)
            throw InputError("field " + in_quotes(rest.substr(0, 2)) + " is given twice");
        seen += letter;
        const std::string_view value = rest.substr(2, rest.find('-', 2) - 2);
        (step.kind == Kind::delay ? read_delay : read_field)(step, letter, value);
        rest.remove_prefix(2 + value.size());
    }
    if (seen.empty()) throw InputError("the command has no fields");
    if (step.kind == Kind::wait_for_type && seen.find('t') == std::string::npos)
        throw InputError("P needs -t, the type to wait for");
    return step;
}

} // namespace

std::vector<ScriptStep> parse_script(std::string contents, Diagnostics& diagnostics) {
    std::vector<ScriptStep> steps;
    for_each_line(std::move(contents), diagnostics,
                  [&](const Line& line) { steps.push_back(read_step(line)); });
    return steps;
}

} // namespace tools
