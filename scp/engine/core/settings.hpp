// What an engine is told once, and the timer values that may change while it runs.
#pragma once

#include "sccp/variant.hpp"
#include "scp/gtt/rule.hpp"

namespace sccp {

/// The message priority when nobody gives one.
inline constexpr std::uint8_t default_priority = 2;
inline constexpr std::uint8_t highest_congestion = 3;
/// The longest signalling information field that narrowband MTP carries.
inline constexpr std::size_t narrowband_sif = 272;
/// The highest max_sif that a DSI module accepts. A higher one is a sign of broadband links.
inline constexpr std::size_t max_narrowband_sif = 315;
inline constexpr std::size_t max_user_data = 4096;
/// No section may have this local reference (T1.112.3 3.2: "all ones" is reserved).
inline constexpr LocalReference reserved_reference{0xffffff};
inline constexpr std::size_t max_resources = 65535;
inline constexpr std::size_t max_concerned = 256;

enum class Segments : std::uint8_t {
    refuse,
    reassemble,
    pass_up, ///< the user reassembles
};

inline constexpr std::size_t default_reassemblies = 4096;

/// The limit of a resource, and the levels at which its shortage is reported.
struct Quota {
    std::size_t limit = 0;
    std::size_t onset = 0;     ///< congested above this; 0 for never
    std::size_t abatement = 0; ///< and clear again below this
};

struct ConnectionSettings {
    Quota users;   ///< connections that end at this node
    Quota relayed; ///< connections coupled here; with none, requests pass through uncoupled
    Quota data;    ///< class 3 buffers; with none, class 3 is not offered
    Quota expedited;
    /// Both ranges are inclusive. Users choose the ids outside the second.
    ConnectionId first_id{};
    ConnectionId last_id{};
    ConnectionId first_incoming{};
    ConnectionId last_incoming{};
    std::uint8_t instance = 0;
    std::optional<ModuleId> embedding_user; ///< ISUP
    bool release_on_error = false;          ///< and otherwise discard an unexpected message
    bool freeze_references = false;
    bool acknowledge_all = false;
    bool time_response = false; ///< refuse an incoming connection that the user does not answer

    [[nodiscard]] constexpr std::size_t sections() const { return users.limit + 2 * relayed.limit; }
    /// A reference is a sequence number of 4 bits, then the instance, then this many bits of index.
    [[nodiscard]] constexpr unsigned index_bits() const {
        unsigned bits = 12;
        while (sections() > std::size_t{1} << bits)
            ++bits;
        return bits;
    }
    [[nodiscard]] constexpr bool instance_fits() const {
        return instance < 1U << (20 - index_bits());
    }
};

/// Which of a node's point codes in one network: its main one, or the Nth of the others.
enum class Alias : std::uint8_t { none = 0 };

struct NetworkSettings {
    wire::Variant variant;
    PointCode pc{};
    ModuleId mtp{};
    std::uint8_t sio = 0x83;
    std::size_t max_sif = narrowband_sif;
    std::uint8_t sls_mask = 0x0f;
    bool priority_in_sio = false;
    bool management_priorities = false;
};

/// The node's settings. The inherited fields are those of its first network.
struct Settings : NetworkSettings {
    std::uint8_t hops = 15;
    bool rotate_sequence = false;
    /// The MTP says when congestion falls. Otherwise a timer lowers it, a level at a time.
    bool mtp_reports_abatement = false;

    // Addresses that leave this node
    bool add_calling_pc = true;
    bool remove_calling_pc = false;
    bool calling_route_on_gt = false;
    bool keep_called_pc = false;
    /// A returned message names the address that failed as its sender, not this node.
    bool swap_on_return = false;
    /// Users get the originating point code in a calling address that has no point code.
    bool add_opc_for_users = true;

    bool prefer_extended = false;
    bool check_class = false;
    bool return_messages = true;
    bool answer_management_test = false;
    Segments segments = Segments::refuse;
    bool segment_long_messages = false;

    gtt::RuleOptions translation;
    ConnectionSettings connections;
};

/// In ticks, and never 0. The defaults are the DSI manual's.
struct Timeouts {
    std::uint16_t t_stat_info = 300;
    std::uint16_t t_coord_chg = 50;
    std::uint16_t t_ignore_sst = 10;
    std::uint16_t t_x = 20;
    std::uint16_t t_s = 20;
    std::uint16_t t_hbt = 300;
    std::uint16_t t_bpa = 10; ///< which may be 0
    std::uint16_t t_reassembly = 150;
    std::uint16_t t_conn_est = 1200;
    std::uint16_t t_conn_inc = 1200;
    std::uint16_t t_ias = 1200;
    std::uint16_t t_iar = 3600;
    std::uint16_t t_rel = 200;
    std::uint16_t t_repeat_rel = 200;
    std::uint16_t t_int = 600;
    std::uint16_t t_reset = 200;
    std::uint16_t t_freeze = 6000;
    std::uint16_t t_guard = 9600;

    // The manual has none of these.
    std::uint16_t t_sst_step = 0; ///< which may be 0
    std::uint16_t t_sst_max = 6000;
    std::uint16_t t_srt = 300;
    std::uint16_t t_attack = 4;
    std::uint16_t t_decay = 50;
    std::uint16_t t_con = 50;
    std::uint16_t t_mtp_restart = 900;
};

} // namespace sccp
