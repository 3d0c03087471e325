// What tick tells tim.
#pragma once

#include <chrono>
#include <cstdint>

namespace gct {

inline constexpr std::chrono::milliseconds tick_period{100};

/// err_info holds the number of periods that have passed since the last such message.
inline constexpr std::uint16_t tick_message_type = 0xc001;

} // namespace gct
