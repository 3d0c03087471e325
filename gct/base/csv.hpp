// Comma-separated values as spreadsheets save them (RFC 4180, and their habits).
#pragma once

#include "gct/base/text_file.hpp"

namespace tools {

using Row = std::vector<std::string>;

/// Calls `handle` with each row that is not empty and the line on which it starts, and notes each
/// InputError that it throws. The separator is a comma, a semicolon or a tab: whichever a first
/// line `sep=` names, or else the first row has. Cells are trimmed, and lose the ' or ="" that
/// keeps a number as text. Encodings and line endings are as for any text file.
void for_each_row(std::string contents, Diagnostics& diagnostics,
                  const std::function<void(std::size_t line, const Row&)>& handle);

/// With CRLF. A cell that a spreadsheet would turn into a number, a time or a formula is kept from
/// it.
std::string csv_line(const Row& row);

} // namespace tools
