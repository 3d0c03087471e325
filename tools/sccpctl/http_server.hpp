// A minimal HTTP server for a metrics scraper.
#pragma once

#include <functional>
#include <string>

namespace tools::ctl {

/// Answers GET /metrics until SIGINT or SIGTERM. `where` is ADDRESS:PORT, or PORT on loopback.
/// Prints the address that it listens on, and throws InputError if it cannot listen.
void serve_metrics(const std::string& where, const std::function<std::string()>& page);

} // namespace tools::ctl
