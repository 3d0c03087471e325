// Enough HTTP for a metrics scraper.
#pragma once

#include <functional>
#include <string>

namespace tools::ctl {

/// Answers GET /metrics at PORT, on loopback, or at ADDRESS:PORT, until SIGINT or SIGTERM. It
/// prints where it listens. Throws InputError if it cannot.
void serve_metrics(const std::string& where, const std::function<std::string()>& page);

} // namespace tools::ctl
