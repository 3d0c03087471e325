#include "scp/redundancy/smb/smb.hpp"

#include "sccp/detail/octets.hpp"

namespace sccp::dsi {
namespace {

namespace smb_ssr {
constexpr Field version{0, 1, "version"};
constexpr Field ssr_type{1, 1, "ssr_type"};
constexpr Field nc{2, 2, "nc"};
constexpr Field spc{4, 4, "spc"};
constexpr Field ssn{8, 1, "ssn"};
} // namespace smb_ssr

struct Coding {
    Broadcast::Kind kind;
    bool of_point;
    std::uint8_t scmg_type;
    std::uint16_t flag;
};

constexpr std::array codings{
    Coding{Broadcast::Kind::allowed, true, SCPMT_SPA, SMBF_BPCA},
    Coding{Broadcast::Kind::prohibited, true, SCPMT_SPP, SMBF_BPCA},
    Coding{Broadcast::Kind::congested, true, SCPMT_SPC, SMBF_BPCS},
    Coding{Broadcast::Kind::allowed, false, SCPMT_SSA, SMBF_BSSA},
    Coding{Broadcast::Kind::prohibited, false, SCPMT_SSP, SMBF_BSSA},
    Coding{Broadcast::Kind::granted, false, SCPMT_SOG, SMBF_BSSA},
    Coding{Broadcast::Kind::congested, false, SCPMT_SSC, SMBF_BSSS},
    Coding{Broadcast::Kind::tested, false, SCPMT_SST, SMBF_BTSI},
    Coding{Broadcast::Kind::unknown, false, 0, SMBF_REQB_RSS},
};

/// Null for what makes no sense, such as a grant for SSN 0.
const Coding* coding_of(const Broadcast& news) {
    const auto* found = std::ranges::find_if(codings, [&](const Coding& coding) {
        return coding.kind == news.kind && coding.of_point == (news.ssn == Ssn::unknown);
    });
    return found != codings.end() ? found : nullptr;
}

/// A point code of a further network has four octets, the last of which is that network.
constexpr std::size_t around_point_code = 3;

} // namespace

Smb::Smb(Line& line)
    : line_(line), flags_(config::smb_flags.as<std::uint16_t>(line.node->config)) {}

void Smb::broadcast(const Broadcast& news) {
    if (const Coding* coding = coding_of(news); coding != nullptr && has(coding->flag)) queue(news);
}

bool Smb::hands_over(Handover why) const {
    return why == Handover::by_rule ||
           has(why == Handover::unroutable ? SMBF_BMTP_NORT : SMBF_BCO_MTP);
}

void Smb::queue(const Broadcast& news) {
    if (waiting_.size() == most_waiting) {
        waiting_.pop_front();
        line_.outbox.warn("the partner is too far behind, and a broadcast has been dropped");
    }
    waiting_.push_back(news);
    flush();
}

void Smb::flush() {
    // An environment that has no ticks and cannot tell either is given all at once.
    const auto must_wait = [&] {
        return line_.is_behind().value_or(sent_in_tick_ >= burst && line_.outbox.now() != 0);
    };
    for (; !waiting_.empty() && !must_wait() && send(waiting_.front()); ++sent_in_tick_)
        waiting_.pop_front();
}

bool Smb::send(const Broadcast& news) {
    Node& node = *line_.node;
    if (news.kind == Broadcast::Kind::unknown) {
        std::array<std::uint8_t, smb_ssr::ssn.end()> area{};
        smb_ssr::ssr_type.set(area,
                              node.engine.context().is_own(news.pc) ? SCP_SSRT_LSS : SCP_SSRT_RSS);
        smb_ssr::nc.set(area, config::nc.in(node.config));
        smb_ssr::spc.set(area, raw(news.pc));
        smb_ssr::ssn.set(area, raw(news.ssn));
        return line_.send(SCP_MSG_SMB_SSR, 0, 0, area, SCPOEM_SMB_TX_STAT);
    }
    const std::size_t pc_size =
        network_of(news.pc) == NetworkId::first ? node.variant().pc_octets() : 4;
    std::array<std::uint8_t, around_point_code + 4> area{coding_of(news)->scmg_type, raw(news.ssn)};
    *wire::store(&area[2], raw(news.pc), pc_size) = news.value;
    return line_.send(SCP_MSG_SMB_IND, 0, config::sccp_instance.as<std::uint8_t>(node.config),
                      Bytes{area}.first(around_point_code + pc_size), SCPOEM_SMB_TX_STAT);
}

Status Smb::take_indication(const Inbound& message) {
    const Bytes area = message.parameters;
    if (area.size() < around_point_code + 2 || area.size() > around_point_code + 4)
        return format_error(*line_.node, Status::bad_length, "a broadcast has 5 to 7 octets");
    const auto* coding = std::ranges::find(codings, area[0], &Coding::scmg_type);
    if (coding == codings.end() || coding->kind == Broadcast::Kind::unknown ||
        (!coding->of_point && area[1] == 0))
        return format_error(*line_.node, Status::bad_parameter,
                            "a broadcast has a wrong type or SSN");
    line_.node->engine.management().take(
        {coding->kind, PointCode{wire::load(&area[2], area.size() - around_point_code)},
         coding->of_point ? Ssn::unknown : Ssn{area[1]}, area.back()},
        has(SMBF_LBCS));
    return Status::ok;
}

Status Smb::take_request(const Inbound& message) {
    const Bytes area = message.parameters;
    if (area.size() < smb_ssr::ssn.end()) return Status::bad_length;
    const auto name =
        resource_name(smb_ssr::ssr_type.in(area), smb_ssr::spc.in(area), smb_ssr::ssn.in(area));
    Engine& engine = line_.node->engine;
    if (smb_ssr::version.in(area) != 0 || !name || engine.resources().find(*name) == nullptr)
        return Status::bad_parameter;
    if (const auto state = engine.management().state_of(
            name->pc.value_or(engine.context().settings.pc), name->ssn.value_or(Ssn::unknown)))
        queue(*state);
    return Status::ok;
}

/// Only an answer shows that the line works both ways.
Status Smb::take_heartbeat(const Inbound& message) {
    if (message.status == 0) {
        may_lack_states_ = may_lack_states_ || !line_.online();
        line_.heard();
        return Status::ok;
    }
    line_.send(SCP_MSG_SMB_HEARTBEAT, 0, 0, {});
    if (!line_.online()) until_heartbeat_ = 0;
    return Status::ok;
}

void Smb::tick() {
    constexpr unsigned period = 10;
    Engine& engine = line_.node->engine;
    if ((has(SMBF_BMTP_NORT | SMBF_BCO_MTP) || engine.rules().has_partner_rules()) &&
        until_heartbeat_-- == 0) {
        until_heartbeat_ = period - 1;
        if (!line_.is_behind().value_or(false) || line_.online())
            line_.send(SCP_MSG_SMB_HEARTBEAT, 0, 1, {});
    }
    sent_in_tick_ = 0;
    flush();
    if (line_.online() && has(SMBF_REQB_RSS) && std::exchange(may_lack_states_, false))
        engine.management().ask_partner();
}

} // namespace sccp::dsi
