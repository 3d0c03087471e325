// Sends messages to the other instance of a pair, and knows whether that instance answers.
#pragma once

#include "scp/dsi/handlers/node.hpp"

namespace sccp::dsi {

class PartnerLink {
public:
    /// Of silence, after which the partner is offline.
    static constexpr unsigned offline_after = 30;

    PartnerLink(Outbox& out, std::unique_ptr<Node>& current)
        : outbox(out), node(current), partner_(config::smb_id.as<ModuleId>(current->config)) {}

    /// `trace` is the message's bit of the output mask. False if the message has been dropped.
    bool send(std::uint16_t type, std::uint16_t id, std::uint8_t status, Bytes parameters,
              std::uint32_t trace = 0) {
        return outbox.post_if_room({partner_, type, id, status}, parameters,
                                   (outbox.reporting->output_mask & trace) != 0);
    }

    /// Sends the partner an MSU or a user's request as it came. False if that cannot be done.
    bool hand_over(const Inbound& message) {
        if (!online_ || !outbox.backlog().has_room(partner_, OutputClass::connection_data) ||
            !send(message.type == API_MSG_RX_IND ? SCPX_MSG_HANDED_MSU : SCPX_MSG_HANDED_REQ,
                  message.id, raw(message.source), message.parameters, SCPOEM_SMB_TX_BACKUP))
            return false;
        ++given;
        return true;
    }

    /// Nothing if the environment cannot tell.
    [[nodiscard]] std::optional<bool> is_behind() const { return outbox.is_behind(partner_); }

    [[nodiscard]] bool online() const { return online_; }
    /// Ticks since the partner was heard, or since the start.
    [[nodiscard]] unsigned silence() const { return silence_; }

    void heard() {
        silence_ = 0;
        set_online(true);
    }
    void tick() {
        silence_ = std::min(silence_ + 1, unsigned{UINT16_MAX});
        if (silence_ >= offline_after) set_online(false);
    }

    Outbox& outbox;
    std::unique_ptr<Node>& node; ///< a backup may replace it
    std::uint64_t given = 0;
    std::uint64_t taken = 0;

private:
    void set_online(bool online) {
        if (std::exchange(online_, online) == online) return;
        outbox.maintenance_event(online ? SCPEV_SMB_PARTNER_ONLINE : SCPEV_SMB_PARTNER_OFFLINE, 0);
        node->indications.alarms.raise({SCPXAC_PARTNER_OFFLINE, Severity::major, online});
    }

    ModuleId partner_;
    unsigned silence_ = 0;
    bool online_ = false;
};

} // namespace sccp::dsi
