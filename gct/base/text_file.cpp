// Text encodings, lines, fields and diagnostics.
#include "gct/base/text_file.hpp"

#include <boost/locale/utf.hpp>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

#include <sys/stat.h>

namespace tools {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view blanks = " \t\f\v";

std::string from_utf16(std::string_view octets, bool big_endian) {
    const auto unit = [&](std::size_t at) -> std::uint32_t {
        const std::uint32_t first = static_cast<std::uint8_t>(octets[at]);
        const std::uint32_t second = static_cast<std::uint8_t>(octets[at + 1]);
        return big_endian ? first << 8U | second : second << 8U | first;
    };
    std::string text;
    for (std::size_t at = 0; at + 1 < octets.size(); at += 2) {
        std::uint32_t code = unit(at);
        if (code >> 10U == 0x36 && at + 3 < octets.size() && unit(at + 2) >> 10U == 0x37) {
            at += 2;
            code = 0x10000 + ((code & 0x3ffU) << 10U | (unit(at) & 0x3ffU));
        }
        boost::locale::utf::utf_traits<char>::encode(code, std::back_inserter(text));
    }
    return text;
}

std::string_view without_comment(std::string_view line) {
    for (std::size_t i = 0; i < line.size(); ++i) {
        const bool starts_field = i == 0 || blanks.find(line[i - 1]) != std::string_view::npos;
        if (line[i] == '*' || (line[i] == '#' && starts_field)) return line.substr(0, i);
    }
    return line;
}

} // namespace

std::string_view trimmed(std::string_view text) {
    const std::size_t first = text.find_first_not_of(blanks);
    if (first == std::string_view::npos) return {};
    return text.substr(first, text.find_last_not_of(blanks) - first + 1);
}

/// Without a byte-order mark, UTF-16 is recognised by the zero octet in its first character.
std::string in_utf8(std::string contents) {
    if (contents.size() < 2) return contents;
    if (contents.starts_with("\xff\xfe") || (contents[0] != 0 && contents[1] == 0))
        return from_utf16(contents, false);
    if (contents.starts_with("\xfe\xff") || (contents[0] == 0 && contents[1] != 0))
        return from_utf16(contents, true);
    return contents;
}

/// Text pasted from a manual has no-break and other Unicode spaces, which this makes ASCII spaces.
std::string with_plain_spaces(std::string_view line) {
    constexpr std::array lookalikes{"\xc2\xa0"sv,     "\xe2\x80\xaf"sv, "\xe2\x80\x87"sv,
                                    "\xe2\x80\x89"sv, "\xe2\x80\x8b"sv, "\xe3\x80\x80"sv,
                                    "\xef\xbb\xbf"sv, "\x1a"sv};
    std::string plain;
    bool after_ascii = true;
    while (!line.empty()) {
        const auto octet = static_cast<std::uint8_t>(line[0]);
        // After ASCII, 0xa0 cannot be UTF-8: it is the no-break space of a legacy code page.
        std::size_t space = octet == 0xa0 && after_ascii ? 1 : 0;
        if (octet < ' ' || octet > '~')
            for (const std::string_view lookalike : lookalikes)
                if (line.starts_with(lookalike)) space = lookalike.size();
        plain += space != 0 ? ' ' : line[0];
        after_ascii = space != 0 || octet < 0x80;
        line.remove_prefix(space != 0 ? space : 1);
    }
    return plain;
}

void Diagnostics::error(std::size_t line, const std::string& cause) {
    if (has_max_errors()) return;
    add(line, "error", cause);
    if (++errors_ == max_errors) add(0, "error", "too many errors to list more");
}

void Diagnostics::warning(std::size_t line, const std::string& cause) {
    if (warnings_ == max_warnings) return;
    add(line, "warning", cause);
    if (++warnings_ == max_warnings) add(0, "warning", "too many warnings to list more");
}

void Diagnostics::add(std::size_t line, const char* severity, const std::string& cause) {
    text_ += file_ + (line != 0 ? ":" + std::to_string(line) : "") + ": " + severity + ": " +
             cause + "\n";
}

void Diagnostics::print() {
    std::fputs(text_.c_str(), stderr);
    text_.clear();
}

std::size_t Fields::count() const {
    std::size_t total = 0;
    for (Fields copy = *this; !copy.empty(); ++total)
        copy.word("field");
    return total;
}

std::string_view Fields::peek() const {
    const std::string_view text = trimmed(rest_);
    return text.substr(0, text.find_first_of(blanks));
}

std::string_view Fields::word(std::string_view what) {
    const std::string_view next = peek();
    if (next.empty()) throw InputError(std::string{what} + " is missing");
    rest_ = trimmed(rest_).substr(next.size());
    return next;
}

void Fields::finish() const {
    if (!empty())
        throw InputError("unexpected " + in_quotes(trimmed(rest_)) + " after the last field");
}

std::string read_file(const std::string& path) {
    const auto refuse = [&](const std::string& cause) {
        return InputError("cannot read " + in_quotes(path) + ": " + cause);
    };
    const std::string too_large =
        "it is above the limit of " + std::to_string(max_file_size >> 20U) + " MiB";
    const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file{std::fopen(path.c_str(), "rbe"),
                                                               std::fclose};
    if (!file) throw refuse(std::generic_category().message(errno));

    std::string contents;
    struct stat status {};
    if (fstat(fileno(file.get()), &status) == 0 && S_ISREG(status.st_mode)) {
        if (static_cast<std::size_t>(status.st_size) > max_file_size) throw refuse(too_large);
        contents.reserve(static_cast<std::size_t>(status.st_size));
    }
    std::array<char, 65536> block{};
    while (const std::size_t count = std::fread(block.data(), 1, block.size(), file.get())) {
        if (contents.size() + count > max_file_size) throw refuse(too_large);
        contents.append(block.data(), count);
    }
    if (std::ferror(file.get()) != 0) throw refuse(std::generic_category().message(errno));
    return contents;
}

void for_each_line(std::string contents, Diagnostics& diagnostics,
                   const std::function<void(const Line&)>& handle) {
    contents = in_utf8(std::move(contents));
    std::string_view rest = contents;
    for (std::size_t number = 1; !rest.empty() && !diagnostics.has_max_errors(); ++number) {
        std::size_t length = 0;
        while (length < rest.size() && rest[length] != '\n' && rest[length] != '\r')
            ++length;
        const std::string_view line = rest.substr(0, length);
        rest.remove_prefix(length);
        if (!rest.empty()) rest.remove_prefix(rest.starts_with("\r\n") ? 2 : 1);

        if (line.find('\0') != std::string_view::npos) {
            diagnostics.error(number,
                              "a NUL character: this is not text in ASCII, UTF-8 or UTF-16");
            return;
        }
        try {
            if (length > max_line_size)
                throw InputError("the line is above the limit of " + std::to_string(max_line_size) +
                                 " characters");
            const std::string plain = with_plain_spaces(line);
            const std::string_view text = trimmed(without_comment(plain));
            if (!text.empty()) handle(Line{number, text});
        } catch (const InputError& error) {
            diagnostics.error(number, error.what());
        }
    }
}

} // namespace tools
