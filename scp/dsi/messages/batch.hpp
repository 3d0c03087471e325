// A batch: the requests that STAGE collects and COMMIT applies, with no traffic between them.
#pragma once

#include "scp/dsi/messages/fields.hpp"
#include "scp/dsi/messages/port.hpp"

#include <deque>
#include <vector>

namespace sccp::dsi {

inline constexpr Field staged_type{0, 2, "type"};
inline constexpr Field committed_count{0, 4, "count"};

struct Batch {
    struct Request {
        std::uint16_t type;
        std::uint16_t id;
        std::vector<std::uint8_t> parameters;
    };

    static constexpr std::size_t max_octets = std::size_t{512} << 20U;
    static constexpr unsigned max_idle_ticks = 600;

    ModuleId owner{};
    std::deque<Request> requests{};
    std::size_t octets = 0;
    unsigned idle_ticks = 0;
};

} // namespace sccp::dsi
