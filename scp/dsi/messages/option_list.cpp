// The table of options, and the encoding of a list of them.
#include "scp/dsi/messages/option_list.hpp"

#include "sccp/detail/parameters.hpp"
#include "scp/gtt/digits.hpp"

#include <algorithm>
#include <array>

namespace sccp::dsi {
namespace {

using Form = Option::Form;

constexpr Option ticks(std::uint8_t name, std::string_view keyword, std::uint32_t minimum = 1) {
    return {Subject::node, name, keyword, Form::number, minimum, UINT16_MAX};
}
constexpr Option choice(Subject subject, std::uint8_t name, std::string_view keyword,
                        std::string_view choices) {
    const auto count = static_cast<std::uint32_t>(std::ranges::count(choices, '|') + 1);
    return {subject, name, keyword, Form::choice, 1, count, 1, choices};
}
constexpr Option point_codes(Subject subject, std::uint8_t name, std::string_view keyword,
                             std::size_t repeats = 1) {
    return {subject, name, keyword, Form::pc, 0, UINT32_MAX, repeats};
}
constexpr Option dialling_code(std::uint8_t name, std::string_view keyword) {
    return {Subject::network, name, keyword, Form::digits, 1, 8};
}

constexpr std::array option_table = [] {
    using enum Subject;
    // clang-format off
    return std::array{
        Option{node, SCPXON_LONGEST_MATCH, "longest_match"},
        Option{node, SCPXON_TITLE_IS_POINT, "title_is_point"},
        Option{node, SCPXON_ISNI, "isni"},
        Option{node, SCPXON_INS, "ins"},
        Option{node, SCPXON_INTERWORKING, "interworking"},
        Option{node, SCPXON_CONGESTION_CONTROL, "congestion_control"},
        Option{node, SCPXON_RESTRICTION_LEVELS, "restriction_levels", Form::number, 1, 8},
        Option{node, SCPXON_RESTRICTION_SUBLEVELS, "restriction_sublevels", Form::number, 1, 16},
        Option{node, SCPXON_PROMOTE_IMPORTANCE, "promote_importance"},
        Option{node, SCPXON_SCCP_STATUS, "sccp_status"},
        Option{node, SCPXON_ANNOUNCE_RESTART, "announce_restart"},
        Option{node, SCPXON_REASSEMBLIES, "reassemblies", Form::number, 1, UINT16_MAX},
        choice(node, SCPXON_TIMERS, "timers", "itu|ansi"),
        ticks(SCPXON_T_REASSEMBLY, "t_reassembly"),
        ticks(SCPXON_T_SST_STEP, "t_sst_step", 0),
        ticks(SCPXON_T_SST_MAX, "t_sst_max"),
        ticks(SCPXON_T_SRT, "t_srt"),
        ticks(SCPXON_T_ATTACK, "t_attack"),
        ticks(SCPXON_T_DECAY, "t_decay"),
        ticks(SCPXON_T_CON, "t_con"),
        ticks(SCPXON_T_MTP_RESTART, "t_mtp_restart"),
        Option{node, SCPXON_ALARM_ID, "alarm_id", Form::code, 1, UINT8_MAX},
        choice(node, SCPXON_ALARM_LEVEL, "alarm_level", "detail|info|minor|major|critical|none"),
        choice(node, SCPXON_STANDBY, "standby", "network|command"),
        Option{node, SCPXON_LINKS_ID, "links_id", Form::code, 1, UINT8_MAX},
        ticks(SCPXON_T_LEASE, "t_lease", 3),
        Option{node, SCPXON_BACKLOG, "backlog", Form::number, 16, 10'000'000},

        Option{network, SCPXON_NUMBER, "number", Form::number, 0, UINT8_MAX},
        choice(network, SCPXON_VARIANT, "variant", "itu|itu24|ansi|japan"),
        Option{network, SCPXON_OWN_PC, "pc", Form::own_pc, 0, 0xffffff},
        Option{network, SCPXON_MTP_ID, "mtp_id", Form::code, 1, UINT8_MAX},
        Option{network, SCPXON_SIO, "sio", Form::code, 0, UINT8_MAX},
        Option{network, SCPXON_SLS_BITS, "sls_bits", Form::number, 4, 8},
        Option{network, SCPXON_ALIASES, "aliases", Form::own_pc, 0, 0xffffff, 8},
        Option{network, SCPXON_USERS, "users", Form::code, 1, UINT8_MAX, 16},
        Option{network, SCPXON_BY_NATIONAL_BIT, "by_national_bit"},
        dialling_code(SCPXON_COUNTRY, "country"),
        dialling_code(SCPXON_AREA, "area"),
        dialling_code(SCPXON_INTERNATIONAL_PREFIX, "international_prefix"),
        dialling_code(SCPXON_NATIONAL_PREFIX, "national_prefix"),
        Option{network, SCPXON_MARKS_ODD, "marks_odd"},
        choice(network, SCPXON_MESSAGES, "messages", "udt|xudt|ludt"),
        Option{network, SCPXON_MAX_SIF, "max_sif", Form::number, 32, 4199},
        choice(network, SCPXON_EDITION, "edition", "1992|current"),
        Option{network, SCPXON_UPGRADE, "upgrade"},

        point_codes(point, SCPXON_PC, "pc"),
        choice(point, SCPXON_MESSAGES, "messages", "udt|xudt|ludt"),
        Option{point, SCPXON_MAX_SIF, "max_sif", Form::number, 32, 4199},
        choice(point, SCPXON_EDITION, "edition", "1992|current"),
        Option{point, SCPXON_UPGRADE, "upgrade"},
        Option{point, SCPXON_TRANSLATOR, "translator"},
        Option{point, SCPXON_TAKES_INS, "takes_ins"},

        point_codes(remote, SCPXON_PC, "pc"),
        Option{remote, SCPXON_SSN, "ssn", Form::number, 1, UINT8_MAX},
        point_codes(remote, SCPXON_BACKUP, "backup"),

        Option{subsystem, SCPXON_SSN, "ssn", Form::number, 0, UINT8_MAX},
        Option{subsystem, SCPXON_DIVERT, "divert"},
        Option{subsystem, SCPXON_MORE_STATUS, "more_status"},
        Option{subsystem, SCPXON_TRAFFIC_MIX, "traffic_mix"},
        point_codes(subsystem, SCPXON_REPLICATES, "replicates", 32),
        Option{subsystem, SCPXON_ROLE, "role"},

        Option{nid, SCPXON_NID, "nid", Form::nid, 0, UINT16_MAX},
        Option{nid, SCPXON_NID_FORMAT, "format", Form::number, 0, 3},
        point_codes(nid, SCPXON_VIA, "via", 8),
        Option{nid, SCPXON_MEANS, "means", Form::nid, 0, UINT16_MAX},
    };
    // clang-format on
}();

} // namespace

std::vector<const Option*> options_of(Subject subject) {
    std::vector<const Option*> found;
    for (const Option& option : option_table)
        if (option.subject == subject) found.push_back(&option);
    return found;
}

std::optional<OptionList> OptionList::read(std::uint32_t subject, Bytes list) {
    if (subject >= subject_count) return std::nullopt;
    OptionList read{Subject(subject)};
    const auto known = options_of(read.subject_);
    const bool well_formed = read_parameters(list, [&](std::uint8_t name, Bytes octets) {
        const auto option = std::ranges::find(known, name, &Option::name);
        if (option == known.end()) return false;
        if ((*option)->form == Form::digits)
            return read.add({*option, 0, {octets.begin(), octets.end()}});
        std::uint32_t number = 0;
        return read_long(octets, number) && read.add({*option, number});
    });
    const bool has_keys = std::ranges::all_of(known, [&](const Option* option) {
        return !option->is_key() || option->name == SCPXON_NID_FORMAT || read.has(option->name);
    });
    return well_formed && has_keys ? std::optional{read} : std::nullopt;
}

bool OptionList::add(Value value) {
    const Option& option = *value.option;
    const std::size_t size = option.form == Form::digits ? value.digits.size() : value.number;
    const auto first = std::ranges::lower_bound(values_, &option, {}, &Value::option);
    const auto last = std::ranges::upper_bound(values_, &option, {}, &Value::option);
    if (size < option.minimum || size > option.maximum ||
        last - first == std::ptrdiff_t(option.repeats) ||
        std::ranges::count(first, last, value.number, &Value::number) != 0 ||
        !gtt::Digits::parse(value.digits))
        return false;
    const bool is_off =
        value.number == 0 && (option.maximum == 1 || option.name == SCPXON_NID_FORMAT);
    if (!is_off) values_.insert(last, std::move(value));
    return true;
}

std::vector<std::uint8_t> OptionList::coded() const {
    return make_parameters({}, [&](auto& list) {
        for (const Value& value : values_) {
            if (value.option->form == Form::digits)
                list.text(value.option->name, value.digits);
            else
                list.long_number(value.option->name, value.number);
        }
    });
}

OptionList OptionList::keys_alone() const {
    OptionList keys = *this;
    std::erase_if(keys.values_, [](const Value& value) { return !value.option->is_key(); });
    return keys;
}

std::uint64_t OptionList::position() const {
    const auto number = [&](std::uint8_t name) { return get<std::uint64_t>(name); };
    return std::uint64_t{raw(subject_)} << 48U | (number(SCPXON_PC) | number(SCPXON_NID)) << 8U |
           number(SCPXON_NUMBER) | number(SCPXON_SSN) | number(SCPXON_NID_FORMAT);
}

const OptionList::Value* OptionList::find(std::uint8_t name) const {
    const auto found = std::ranges::find_if(
        values_, [&](const Value& value) { return value.option->name == name; });
    return found != values_.end() ? &*found : nullptr;
}

std::optional<wire::Variant> variant_in(const OptionList& network) {
    constexpr std::array variants{wire::itu, wire::itu24, wire::ansi, wire::japan};
    if (!network.has(SCPXON_VARIANT)) return std::nullopt;
    wire::Variant variant = variants[network.get<std::size_t>(SCPXON_VARIANT) - 1];
    variant.network = network.get<NetworkId>(SCPXON_NUMBER);
    return variant;
}

} // namespace sccp::dsi
