// Sends messages to the MTP: routing labels, SLS selection, size limits, and edits to addresses.
#pragma once

#include "scp/engine/core/context.hpp"
#include "scp/engine/routing/resources.hpp"

#include <bit>

namespace sccp {

inline constexpr std::uint8_t hop_counter_violation_in_1992 = 8;

/// The parameters of MTP-TRANSFER request that SCCP chooses for each message.
struct MtpParameters {
    std::uint8_t sls = 0;
    std::uint8_t priority = default_priority;
    /// Set if the message must have this very DPC, though another signalling point's mask covers
    /// it.
    std::optional<PointCode> dpc{};
    Alias from = Alias::none;
    Admission admission = Admission::granted;
};

/// Room for the global titles that a message is given as it leaves.
struct GtBuffers {
    gtt::GtBuffer called;
    gtt::GtBuffer calling;
};

class MtpSender {
public:
    explicit MtpSender(Context& context) : context_(context) {}

    /// For messages that need not stay in order.
    std::uint8_t next_sls(const NetworkSettings& network) { return next_sls_++ & network.sls_mask; }
    std::uint8_t next_sls() { return next_sls(context_.settings()); }
    /// For class 1: the same sequence control always gives the same SLS.
    [[nodiscard]] std::uint8_t sls_for(std::uint8_t sequence,
                                       const NetworkSettings& network) const {
        return (context_.settings().rotate_sequence ? std::rotr(sequence, 1) : sequence) &
               network.sls_mask;
    }

    /// For the called address of a message that is leaving.
    void prepare_called(Address& called) const {
        if (!context_.settings().keep_called_pc) called.pc.reset();
    }
    /// For the calling address of a message that starts at this node. Gives the point code to send
    /// it from, which is the one that the address names if that is ours.
    Alias prepare_calling(Address& calling, const SignallingPoint& to) const {
        const Settings& settings = context_.settings();
        const NetworkProfile& network = context_.network(to.settings.pc);
        const Alias alias = calling.pc ? network.alias_of(*calling.pc) : Alias::none;
        if (settings.remove_calling_pc)
            calling.pc.reset();
        else if (settings.add_calling_pc && !calling.pc)
            calling.pc = network.pc;
        if (settings.calling_route_on_gt && calling.title.present())
            calling.route_on = RouteOn::title;
        return alias;
    }
    /// For the calling address of a message that is relayed, and so loses its label.
    static void add_opc_to_calling(Address& calling, PointCode origin) {
        if (calling.route_on == RouteOn::ssn && !calling.pc) calling.pc = origin;
    }
    /// Gives a route-on-SSN calling address the rule's calling GT, if any (T1.112.4 2.2).
    static void set_calling_gt(Address& calling, const gtt::RuleExtensions* rule, GtBuffers& gts) {
        if (rule == nullptr || rule->calling_form == TitleForm::none ||
            calling.route_on != RouteOn::ssn)
            return;
        calling.title = gtt::make_gt(rule->calling_form, rule->calling_header, rule->calling_digits,
                                     gts.calling);
        calling.route_on = RouteOn::title;
        calling.pc.reset();
    }
    /// Converts the addresses of a message that leaves by another network than it came from. False
    /// if no node there could answer the calling address.
    bool convert_for_network(wire::Message& message, NetworkId from, const SignallingPoint& to,
                             GtBuffers& gts) const;

    [[nodiscard]] std::uint8_t priority_of(const wire::Label& label) const {
        return context_.network(label.opc).priority_in_sio ? label.priority() : default_priority;
    }
    /// The national indicator of the addresses that SCCP itself makes for a signalling point.
    [[nodiscard]] bool is_national(const SignallingPoint& sp) const {
        const wire::Variant variant = context_.network(sp.settings.pc).variant;
        return sp.settings.national || (variant.ansi && variant.network != NetworkId::first);
    }

    /// Fills in what is unstated from the network's. `sp` is null for a DPC that is not configured.
    [[nodiscard, gnu::always_inline]] static Capability
    capability_of(const SignallingPoint* sp, const NetworkProfile& network) {
        Capability can = sp != nullptr ? sp->options.capability : Capability{};
        if (can.max_sif == 0) can.max_sif = static_cast<std::uint16_t>(network.max_sif);
        if (can.edition == Edition::unstated) can.edition = network.capability.edition;
        if (can.carries == MessageSupport::unstated) can.carries = network.capability.carries;
        if (can.carries == MessageSupport::unstated)
            can.carries = can.max_sif > max_narrowband_sif ? MessageSupport::perhaps_long
                                                           : MessageSupport::extended;
        if (can.edition == Edition::ansi_1992)
            can.carries = std::min(can.carries, MessageSupport::extended);
        can.upgrade = can.upgrade || network.capability.upgrade;
        return can;
    }
    [[nodiscard]] Capability capability_of(const SignallingPoint& sp) const {
        return capability_of(&sp, context_.network(sp.settings.pc));
    }

    /// The most octets that an SCCP message may have on its way to this point code.
    [[nodiscard]] std::size_t room(const SignallingPoint* sp, PointCode pc) const {
        const NetworkProfile& network = context_.network(pc);
        return capability_of(sp, network).max_sif - label_octets(network.variant);
    }

    [[nodiscard]] ModuleId mtp_of(const SignallingPoint& sp) const {
        return sp.settings.mtp.value_or(context_.network(sp.settings.pc).mtp);
    }

    /// Sends the message, or says why it does not fit or can never reach the MTP.
    std::optional<Reason> send(SignallingPoint& sp, const wire::Message& message,
                               const MtpParameters& parameters) {
        const NetworkProfile& network = context_.network(sp.settings.pc);
        const Capability can = capability_of(&sp, network);
        if (can.edition == Edition::ansi_1992 && message.cause != cause_in_1992(message))
            return send_as_in_1992(sp, message, parameters);
        const wire::Extent extent = wire::measure(message, network.variant);
        if (!extent.encodable) return Reason::too_long;
        const std::size_t sif = extent.size + label_octets(network.variant);
        if (sif > can.max_sif)
            return sif > narrowband_sif ? Reason::too_long : Reason::above_max_sif;

        std::uint8_t sio = sp.settings.sio.value_or(network.sio);
        if (network.priority_in_sio)
            sio = static_cast<std::uint8_t>((sio & 0xcfU) | unsigned{parameters.priority} << 4U);
        const wire::Label label{sio, static_cast<std::uint8_t>(parameters.sls & network.sls_mask),
                                parameters.dpc.value_or(sp.settings.pc),
                                network.own(parameters.from)};
        const ModuleId mtp = sp.settings.mtp.value_or(network.mtp);
        if (parameters.admission == Admission::if_room &&
            !context_.sink().admits(mtp, OutputClass::control))
            return std::nullopt;
        const OutputResult result = context_.sink().transfer(
            mtp, {network.variant, label, message, sif + 1, parameters.admission});
        if (result > OutputResult::backlogged) [[unlikely]]
            return failure_reason(result);
        ++context_.counters(network)[message.type].sent;
        sp.counters.count_sent(sif + 1);
        return std::nullopt;
    }

private:
    /// The SIO is not part of the signalling information field.
    static std::size_t label_octets(wire::Variant variant) { return wire::label_size(variant) - 1; }
    static std::uint8_t cause_in_1992(const wire::Message& message);
    std::optional<Reason> send_as_in_1992(SignallingPoint& sp, wire::Message message,
                                          const MtpParameters& parameters);

    Context& context_;
    std::uint8_t next_sls_ = 0;
};

} // namespace sccp
