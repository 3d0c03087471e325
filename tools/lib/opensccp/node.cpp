// sccp::app::Node: an SCCP module whose output goes to a queue of events, not to GCT.
#include "sccp/node.hpp"

#include "sccp/detail/packing.hpp"
#include "tools/lib/config/configuration.hpp"
#include "tools/lib/config/control/embedded_module.hpp"
#include "tools/lib/config/control/plan.hpp"
#include "tools/lib/config/syntax/option_text.hpp"

#include <fmt/format.h>

#include <deque>

namespace sccp::app {
namespace {

namespace config = tools::config;

config::Context only_context(const std::string& text) {
    tools::Diagnostics diagnostics{"configuration"};
    config::Configuration parsed = config::parse(text, diagnostics, config::Advice::off, ".");
    if (diagnostics.failed()) throw std::invalid_argument(diagnostics.text());
    if (parsed.contexts.size() != 1)
        throw std::invalid_argument("a node needs one SCCP_CONFIG line");
    return std::move(parsed.contexts.begin()->second);
}

} // namespace

/// The library exports these functions, so their names and parameters must not change.
struct Node::Inside final : config::EmbeddedModule {
    Inside() : EmbeddedModule(/*verbose=*/true) {}

    void give(std::uint16_t type, Octets parameters, std::uint16_t id = 0, ModuleId from = {},
              std::uint8_t status = 0) {
        module.handle({type, id, from, status, false, parameters});
    }

    void give_from_mtp(std::uint16_t type, Octets parameters, NetworkId network,
                       std::uint8_t status = 0) {
        if (network != NetworkId::first && !mtps.contains(network))
            throw std::invalid_argument("there is no such network");
        give(type, std::move(parameters), static_cast<std::uint16_t>(raw(network) << 8U),
             mtps[network], status);
    }

    void give_point_status(std::uint16_t type, PointCode pc, std::uint8_t level = 0) {
        Octets area(MTPML_STATUS);
        dsi::mtp_status::dpc.set(area, code_of(pc));
        dsi::mtp_status::cong_level.set(area, level);
        give_from_mtp(type, area, network_of(pc), type == MTP_MSG_STATUS ? MTPSTATUS_CONGESTED : 0);
    }

    /// Reads each network's variant and MTP. Call this after every change to the configuration.
    void learn_networks() {
        const config::NodeProfile profile = config::read_profile(*this);
        variants.fill(profile.variant);
        mtps.clear();
        first_mtp = dsi::config::mtp_id.as<ModuleId>(
            config::read_item(*this, config::ItemKind::settings)->parameters);
        for (const config::Item& item : read_items(*this, config::ItemKind::networks)) {
            const dsi::OptionList list = options_in(item);
            if (list.subject() != dsi::Subject::network) continue;
            wire::Variant variant = dsi::variant_in(list).value_or(profile.variant);
            variant.by_national_bit = list.has(SCPXON_BY_NATIONAL_BIT);
            mtps[variant.network] = list.get<ModuleId>(SCPXON_MTP_ID);
            if (variant.network == NetworkId::first) variants.fill(variant);
            for (const ModuleId user : list.all<ModuleId>(SCPXON_USERS))
                variants[raw(user)] = variant;
        }
    }

    // These four only keep their exported symbols.
    config::Answer exchange(const config::Request& request, std::uint8_t status) override {
        return EmbeddedModule::exchange(request, status);
    }
    std::uint8_t* prepare(const dsi::Envelope& given, std::size_t length) override {
        return EmbeddedModule::prepare(given, length);
    }
    bool confirm(std::uint8_t status, std::size_t length) override {
        return EmbeddedModule::confirm(status, length);
    }
    std::optional<bool> is_behind(ModuleId /*module*/) override { return false; }

    dsi::SendResult send() override {
        if (envelope.answers) return EmbeddedModule::send();
        if (envelope.type == API_MSG_TX_REQ)
            events.emplace_back(Msu{envelope.to, outgoing, network_of_mtp(envelope)});
        else if (auto primitive = detail::unpack(envelope.type, envelope.id, outgoing,
                                                 variants[raw(envelope.to)]))
            events.emplace_back(Delivery{envelope.to, std::move(*primitive)});
        return dsi::SendResult::sent;
    }
    void say(std::string_view text) override { events.emplace_back(Remark{std::string{text}}); }

    [[nodiscard]] NetworkId network_of_mtp(const dsi::Envelope& sent) const {
        for (const auto& [network, mtp] : mtps)
            if (mtp == sent.to && mtp != first_mtp && sent.id >> 8U == 0) return network;
        return NetworkId(sent.id >> 8U);
    }

    std::array<wire::Variant, 256> variants{}; ///< by user
    std::map<NetworkId, ModuleId> mtps;        ///< 0 for a network that shares first_mtp
    ModuleId first_mtp{};
    std::deque<Event> events;
};

std::string Setup::text() const {
    constexpr std::uint32_t ansi_options = SCPF_ANSI | SCPF_24PC | SCPF_MPRI | SCPF_PRI_BA |
                                           SCPF_XMPRIM | SCPF_PC_CABT | SCPF_TOE | SCPF_TFR;
    using enum wire::PointCodeSize;
    const std::uint32_t options = SCPF_XMPRIM | SCPF_ROI |
                                  (variant.ansi                ? ansi_options
                                   : variant.pc_size == bits24 ? SCPF_24PC
                                                               : 0U);
    const std::uint32_t more_options =
        SCPXF_SEGMENTATION | (variant.pc_size == bits16 ? SCPXF_16PC : 0U);
    std::string lines =
        fmt::format("SCCP_CONFIG {} 8 0x{:04x}{:04x} 1\n", raw(pc), more_options, options);
    for (const Ssn ssn : subsystems)
        lines += fmt::format("SCCP_LSS {} {} 0\n", raw(ssn), raw(usual_user));
    for (const PointCode remote_pc : points) {
        lines += fmt::format("SCCP_RSP {} {}\n", raw(remote_pc), variant.ansi ? SSRF_NAT : 0);
        for (const Ssn ssn : subsystems)
            lines += fmt::format("SCCP_CONC_LSS {} RSP {}\n", raw(ssn), raw(remote_pc));
    }
    lines += more + "\n";
    for (std::size_t i = 0; i < rules.size(); ++i)
        lines += fmt::format("SCCP_RULE {} {}\n", i, rules[i]);
    return lines;
}

Node::Node(const std::string& config_text) : inside_(std::make_unique<Inside>()) {
    for (const config::Request& request : only_context(config_text).requests) {
        inside_->ask(request);
        if (request.type == SCP_MSG_CONFIG || request.id == SCPXO_NETWORK)
            inside_->learn_networks();
    }
}

void Node::apply(const std::string& config_text) {
    try {
        config::LocalModule wanted{only_context(config_text)};
        config::apply_changes(
            {{inside_.get(), config::read_profile(wanted), config::plan(*inside_, wanted)}});
    } catch (const config::Refused& refusal) {
        throw std::invalid_argument(refusal.what());
    }
    inside_->learn_networks();
}

Node::Node(Node&& other) noexcept = default;
Node& Node::operator=(Node&& other) noexcept = default;
Node::~Node() = default;

bool Node::request(const Primitive& primitive, ModuleId user) {
    detail::Packed packed = std::visit(detail::Packer{inside_->variants[raw(user)]}, primitive);
    inside_->source = user;
    const config::Request request{0, packed.type, packed.id, std::move(packed.parameters)};
    return inside_->exchange(request, 0).status == 0;
}

void Node::receive(Bytes msu, NetworkId network) {
    inside_->give_from_mtp(API_MSG_RX_IND, {msu.begin(), msu.end()}, network);
}

void Node::set_accessible(PointCode pc, bool accessible) {
    inside_->give_point_status(accessible ? MTP_MSG_RESUME : MTP_MSG_PAUSE, pc);
}

void Node::report_congestion(PointCode pc, std::uint8_t level) {
    inside_->give_point_status(MTP_MSG_STATUS, pc, level);
}

void Node::tick() {
    inside_->give(TIM_MSG_TM_EXP, {});
}

std::optional<Event> Node::next() {
    if (inside_->events.empty()) return std::nullopt;
    std::optional<Event> event{std::move(inside_->events.front())};
    inside_->events.pop_front();
    return event;
}

} // namespace sccp::app
