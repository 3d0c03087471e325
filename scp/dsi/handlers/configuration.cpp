// CONFIG and the trace masks (DSI manual 7.1, 7.23 and 7.24).
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/config_message.hpp"

namespace sccp::dsi {
namespace {

class Config {
public:
    explicit Config(Bytes area) : area_(area) {}

    [[nodiscard]] Settings settings() const {
        Settings settings;
        settings.variant = *variant_of(area_);
        settings.pc = config::point_code.as<PointCode>(area_);
        settings.mtp = config::mtp_id.as<ModuleId>(area_);
        settings.sio = config::sio.as<std::uint8_t>(area_);
        settings.max_sif = or_else(config::max_sif, narrowband_sif);
        settings.hops = or_else(config::hop_counter, settings.hops);
        settings.sls_mask = sls_mask(settings.variant);
        settings.rotate_sequence = ext(SCPXF_ROT_SEQ_CTRL);
        settings.priority_in_sio = option(SCPF_PRI_BA);
        settings.management_priorities = option(SCPF_MPRI);
        settings.mtp_reports_abatement = option(SCPF_PC_CABT);
        settings.add_calling_pc = !ext(SCPXF_NO_CGP);
        settings.remove_calling_pc = ext(SCPXF_DEL_CGPC);
        settings.calling_route_on_gt = ext(SCPXF_CG_RTE_GT);
        settings.keep_called_pc = ext(SCPXF_INCL_CDPC);
        settings.swap_on_return = ext(SCPXF_SWAP_UDT_ADDR);
        settings.add_opc_for_users = !ext(SCPXF_NO_CALLING_PC);
        settings.prefer_extended = ext(SCPXF_FORCE_XUDT);
        settings.check_class = ext(SCPXF_VALIDATE_PCLASS);
        settings.return_messages = !ext2(SCPX2F_NO_UDTS);
        settings.answer_management_test = ext(SCPXF_SCMG_SST_SUPPORT);
        settings.segment_long_messages = ext(SCPXF_SEGMENTATION);
        if (ext(SCPXF_SEGMENTATION)) settings.segments = Segments::reassemble;
        if (ext(SCPXF_ONBEHALF_REASSEMBLY)) settings.segments = Segments::pass_up;
        settings.translation = {or_else(config::gtt_separator, settings.translation.separator),
                                ext(SCPXF_DIS_GTI), ext(SCPXF_IGNORE_GTT_NAT_IND)};
        settings.connections = connection_settings_of(area_);
        return settings;
    }

    [[nodiscard]] Presentation presentation(wire::Variant variant) const {
        return {variant, config::nc.as<std::uint8_t>(area_), option(SCPF_ROI), option(SCPF_XMPRIM),
                ext2(SCPX2F_PC_SIZE)};
    }

    [[nodiscard]] Reporting reporting() const {
        Reporting reporting;
        reporting.management = config::mngt_id.as<ModuleId>(area_);
        reporting.maintenance = config::maint_id.as<ModuleId>(area_);
        reporting.trace = or_else(config::trace_id, reporting.management);
        return reporting;
    }

private:
    [[nodiscard]] bool option(std::uint32_t bit) const {
        return (config::options.in(area_)&bit) != 0;
    }
    [[nodiscard]] bool ext(std::uint32_t bit) const {
        return (config::ext_options.in(area_)&bit) != 0;
    }
    [[nodiscard]] bool ext2(std::uint32_t bit) const {
        return (config::ext2_options.in(area_)&bit) != 0;
    }

    template <typename Value>
    [[nodiscard]] Value or_else(Field field, Value default_value) const {
        return field.in(area_) != 0 ? field.as<Value>(area_) : default_value;
    }

    [[nodiscard]] std::uint8_t sls_mask(wire::Variant variant) const {
        switch (variant.pc_size) {
        case wire::PointCodeSize::bits24: return ext(SCPXF_8BIT_SLS) ? 0xff : 0x1f;
        case wire::PointCodeSize::bits16: return ext2(SCPX2F_5BIT_SLS) ? 0x1f : 0x0f;
        case wire::PointCodeSize::bits14: break;
        }
        return 0x0f;
    }

    Bytes area_;
};

} // namespace

ConfirmStatus configure(std::unique_ptr<Node>& node, Outbox& outbox, Journal& journal,
                        Inbound& message) {
    if (message.parameters.size() < SCPML_CONFIG_VER_0) return ConfirmStatus::bad_length;
    const Config given{message.parameters};
    const std::optional<Field> error = config_error(message.parameters);
    config::error_offset.set(message.parameters, error ? error->offset : 0);
    if (error)
        return error->offset == config::nc.offset ? ConfirmStatus::bad_context
                                                  : ConfirmStatus::bad_parameter;

    const Settings settings = given.settings();
    const Presentation presentation = given.presentation(settings.variant);
    node = std::make_unique<Node>(outbox, journal, settings, presentation);
    node->engine.inherit_connections();
    for (const Field& field : config::all)
        field.set(node->config, field.in(message.parameters));
    config::cnf_ver.set(node->config, 1);
    outbox.reporting = given.reporting();
    if (settings.variant.pc_octets() > 2 && !presentation.extended_status)
        outbox.warn(
            "without SCPF_XMPRIM, management indications carry only 16 bits of a point code");
    return ConfirmStatus::ok;
}

ConfirmStatus set_trace_masks(Node& node, Inbound& message) {
    Reporting& reporting = *node.outbox.reporting;
    reporting.output_mask = trace_mask::op_evt_mask.in(message.parameters);
    reporting.input_mask = trace_mask::ip_evt_mask.in(message.parameters);
    reporting.other_mask = trace_mask::non_prim_mask.in(message.parameters);
    return ConfirmStatus::ok;
}

ConfirmStatus set_selective_traces(Node& node, Inbound& message) {
    auto& off = node.outbox.reporting->selective_off;
    for (std::size_t reason = 0; reason < off.size(); ++reason)
        off[reason] = (unsigned{message.parameters[reason / 8]} >> reason % 8 & 1U) == 0;
    return ConfirmStatus::ok;
}

} // namespace sccp::dsi
