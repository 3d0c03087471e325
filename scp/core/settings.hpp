// What an engine is told once, and the timer values that may change while it runs.
#pragma once

#include "scp/gtt/rule.hpp"
#include "scp/wire/variant.hpp"

namespace sccp {

/// The message priority when nobody gives one.
inline constexpr std::uint8_t usual_priority = 2;
inline constexpr std::uint8_t highest_congestion = 3;
/// The longest signalling information field that narrowband MTP carries.
inline constexpr std::size_t narrowband_sif = 272;
inline constexpr std::size_t max_user_data = 4096;

enum class Segments : std::uint8_t {
    refuse,
    reassemble,
    pass_up, ///< the user reassembles
};

struct Settings {
    wire::Variant variant;
    PointCode pc{};
    ModuleId mtp{};
    std::uint8_t sio = 0x83;
    std::size_t max_sif = narrowband_sif;
    std::uint8_t hops = 15;
    std::uint8_t sls_mask = 0x0f;
    bool rotate_sequence = false;
    bool priority_in_sio = false;
    bool management_priorities = false;
    /// The MTP says when congestion falls. Otherwise a timer lowers it, a level at a time.
    bool mtp_reports_abatement = false;

    // Addresses that leave this node
    bool add_calling_pc = true;
    bool remove_calling_pc = false;
    bool calling_on_title = false;
    bool keep_called_pc = false;
    /// A returned message names the address that failed as its sender, not this node.
    bool swap_on_return = false;
    /// Users get the originating point code in a calling address that has no point code.
    bool show_origin = true;

    bool prefer_extended = false;
    bool check_class = false;
    bool return_messages = true;
    bool answer_management_test = false;
    Segments segments = Segments::refuse;
    bool segment_long_messages = false;
    std::size_t max_reassemblies = 4096;

    gtt::Options translation;
};

/// In ticks, and never 0. The defaults are the DSI manual's.
struct Timeouts {
    std::uint16_t status_test = 300;
    std::uint16_t coordinated_change = 50;
    std::uint16_t ignore_test = 10;
    std::uint16_t point_congestion = 20;
    std::uint16_t subsystem_congestion = 20;
    std::uint16_t heartbeat = 300;
    std::uint16_t reassembly = 150;
};

} // namespace sccp
