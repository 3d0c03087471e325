// The configuration, as the requests that would make it again. The reader keeps the position, so a
// dump of any size holds up traffic for no longer than one item takes.
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/inspection_fields.hpp"
#include "scp/dsi/messages/rule_parameters.hpp"
#include "scp/dsi/messages/share_message.hpp"

namespace sccp::dsi {
namespace {

using Position = std::uint64_t;

Item blank(Position position, std::uint16_t type, std::size_t length, std::size_t id = 0) {
    return {position, type, static_cast<std::uint16_t>(id), std::vector<std::uint8_t>(length)};
}

Item setting_from(Node& node, Position position) {
    const Reporting& reporting = *node.outbox.reporting;
    Item item;
    if (position == 0)
        item = {position, SCP_MSG_CONFIG, 0, {node.config.begin(), node.config.end()}};
    if (position == 1) {
        item = {position, SCP_MSG_CNF_TIM, 0, {node.timers.begin(), node.timers.end()}};
        cnf_tim::tim_ver.set(item.area, 1);
    }
    if (position == 2) {
        item = blank(position, SCP_MSG_TRACE_MASK, SCPML_TRACE_MASK);
        trace_mask::op_evt_mask.set(item.area, reporting.output_mask);
        trace_mask::ip_evt_mask.set(item.area, reporting.input_mask);
        trace_mask::non_prim_mask.set(item.area, reporting.other_mask);
    }
    if (position == 3) {
        item = blank(position, SCP_MSG_S_SELTRACE_MASK, SCPML_S_SELTRACE_MASK);
        for (std::size_t reason = 0; reason < reporting.selective_off.size(); ++reason)
            if (!reporting.selective_off[reason])
                item.area[reason / 8] |= static_cast<std::uint8_t>(1U << reason % 8);
    }
    return item;
}

void write_name(const ResourceName& name, MutableBytes area, Field type, Field pc, Field ssn) {
    type.set(area, !name.pc ? SCP_SSRT_LSS : name.ssn ? SCP_SSRT_RSS : SCP_SSRT_RSP);
    pc.set(area, raw(name.pc.value_or(PointCode{})));
    ssn.set(area, raw(name.ssn.value_or(Ssn::unknown)));
}

std::uint32_t bit_if(bool condition, std::uint32_t bit) {
    return condition ? bit : 0;
}

Item resource_item_from(Node& node, Position position) {
    using namespace cnf_ssr;
    const auto name = resource_from(node, position);
    if (!name) return {};
    Item item = blank(position_of(*name), SCP_MSG_CNF_SSR, SCPML_CNF_SSR);
    item.resource = node.engine.find(*name);
    const MutableBytes area = item.area;
    write_name(*name, area, ssr_type, spc, ssn);
    if (!name->pc) {
        const LocalSettings& local = static_cast<const LocalSubsystem*>(item.resource)->settings;
        module_id.set(area, raw(local.user));
        if (local.status_user != local.user) mgmt_id.set(area, raw(local.status_user));
        mult_ind.set(area, local.multiplicity);
        ssr_flags.set(area, bit_if(local.heartbeat, SSRF_HBT) | bit_if(local.any_dpc, SSRF_ANY_PC) |
                                bit_if(local.wants_label, SSRF_MTP_LABEL));
    } else if (name->ssn) {
        const RemoteSettings& remote = static_cast<const RemoteSubsystem*>(item.resource)->settings;
        ssr_flags.set(area, bit_if(remote.allowed_on_resume, SSRF_RSS_AVAIL) |
                                bit_if(remote.starts_as_sp, SSRF_RSSR_INIT));
    } else {
        const SignallingPointSettings& sp =
            static_cast<const SignallingPoint*>(item.resource)->settings;
        pc_mask.set(area, sp.ignored_bits);
        module_id.set(area, raw(sp.mtp.value_or(ModuleId{})));
        sio.set(area, sp.sio.value_or(0));
        riid.set(area, raw(sp.routing_id));
        ssr_flags.set(area, bit_if(sp.national, SSRF_NAT) |
                                bit_if(sp.cycle_class0_sls, SSRF_CYCLE_SLS0) |
                                bit_if(sp.starts_prohibited, SSRF_RSSR_INIT));
    }
    return item;
}

Item concern_from(Node& node, Position position) {
    using namespace add_conc;
    while (const auto name = resource_from(node, position / max_concerned)) {
        const Position first = position_of(*name) * max_concerned;
        position = std::max(position, first);
        const std::vector<Concerned>& all = node.engine.find(*name)->concerned;
        if (position - first >= all.size()) {
            position = first + max_concerned;
            continue;
        }
        Item item = blank(position, SCP_MSG_ADD_CONC, SCPML_ADD_CONC);
        const Concerned& concerned = all[position - first];
        const Ssn* local = std::get_if<Ssn>(&concerned);
        write_name(*name, item.area, ssr_type, ssr_spc, ssr_ssn);
        write_name(local != nullptr ? ResourceName{std::nullopt, *local}
                                    : ResourceName{std::get<PointCode>(concerned), std::nullopt},
                   item.area, conc_type, conc_spc, conc_ssn);
        return item;
    }
    return {};
}

Item table_from(Node& node, Position position) {
    for (; position <= UINT16_MAX; ++position) {
        const gtt::ShareTable* table = node.rules.share_table(gtt::ShareTableId(position));
        if (table == nullptr) continue;
        return {position, SCP_MSG_GLST_ADD, static_cast<std::uint16_t>(position),
                share_message(table->settings())};
    }
    return {};
}

Item rule_from(Node& node, Position position) {
    for (; position < node.rules.index_limit(); ++position)
        if (const auto rule = node.rules.rule(gtt::RuleIndex(position)))
            return {position, SCP_MSG_GTT_ADD, 0,
                    make_parameters(node.variant(), [&](auto& list) { write_rule(list, *rule); })};
    return {};
}

Item options_from(Node& node, Position position) {
    using enum UserOptions::OnPointFailure;
    for (; position <= UINT8_MAX; ++position) {
        const UserOptions& options = node.configuration().connection_options(Ssn(position));
        const std::uint32_t bits = bit_if(options.on_point_failure == keep, SCPXCOF_KEEP) |
                                   bit_if(options.on_point_failure == drop, SCPXCOF_DROP) |
                                   bit_if(options.inform, SCPXCOF_INFORM) |
                                   bit_if(options.join, SCPXCOF_JOIN);
        if (bits == 0 && options.inactivity == 0) continue;
        Item item = blank(position, SCPX_MSG_CNF_CO, SCPXML_CNF_CO, position);
        cnf_co::options.set(item.area, bits);
        cnf_co::t_aic.set(item.area, options.inactivity);
        if (options.inactivity != 0) cnf_co::t_aic_resp.set(item.area, options.inactivity_answer);
        return item;
    }
    return {};
}

Item permanent_from(Node& node, Position position) {
    for (; position <= UINT16_MAX; ++position) {
        const Section* section = node.engine.find(ConnectionId(position));
        if (section == nullptr || !section->permanent) continue;
        Item item = blank(position, SCPX_MSG_PERM_ADD, SCPXML_PERM, position);
        permanent::ssn.set(item.area, raw(section->ssn));
        permanent::pro_class.set(item.area, section->class3() ? 3 : 2);
        permanent::credit.set(item.area, section->credit);
        permanent::spc.set(item.area, raw(section->pc));
        permanent::local_ref.set(item.area, raw(section->local));
        permanent::remote_ref.set(item.area, raw(section->remote));
        return item;
    }
    return {};
}

template <Subject First, Subject Last>
Item option_list_from(Node& node, Position position) {
    const auto found = node.options.lower_bound(std::max(position, OptionList{First}.position()));
    if (found == node.options.end() || found->second.subject() > Last) return {};
    return {found->first, SCPX_MSG_OPTIONS, raw(found->second.subject()), found->second.coded()};
}

} // namespace

Position position_of(const ResourceName& name) {
    return (name.pc ? Position{raw(*name.pc)} + 1 : 0) << 8U | raw(name.ssn.value_or(Ssn::unknown));
}

std::optional<ResourceName> resource_from(Node& node, Position position) {
    if (position >> 8U > UINT32_MAX) return std::nullopt;
    ResourceName minimum;
    if (position >> 8U != 0) minimum.pc = PointCode((position >> 8U) - 1);
    if ((position & 0xffU) != 0) minimum.ssn = Ssn(position);
    return node.engine.first_resource_from(minimum);
}

Item item_from(Node& node, std::uint16_t kind, Position position) {
    // In the order of SCPXIK_.
    static constexpr std::array finders{setting_from,
                                        resource_item_from,
                                        concern_from,
                                        table_from,
                                        rule_from,
                                        options_from,
                                        permanent_from,
                                        option_list_from<Subject::node, Subject::network>,
                                        option_list_from<Subject::point, Subject::nid>};
    static_assert(finders.size() == SCPXIK_OPTIONS + 1);
    return finders[kind](node, position);
}

ConfirmStatus read_item(Node& node, Inbound& message) {
    if (message.id > SCPXIK_OPTIONS) return ConfirmStatus::bad_id;
    const Item found =
        item_from(node, message.id, item::position.as<std::uint64_t>(message.parameters));

    std::array<std::uint8_t, SCPXML_R_ITEM> fields{};
    item::position.set(fields, found.position);
    item::type.set(fields, found.type);
    item::id.set(fields, found.id);
    if (found.resource != nullptr) {
        item::state.set(fields, found.resource->allowed ? SCPSSRS_ALLOWED : SCPSSRS_PROHIBITED);
        item::cong_level.set(fields, found.resource->congestion);
    }
    return answer(node, message, fields, found.area);
}

} // namespace sccp::dsi
