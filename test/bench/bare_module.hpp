// The DSI module in this process, with a port that keeps only the last message.
#pragma once

#include "scp/module/module.hpp"
#include "scp_ext.h"
#include "test/bench/bench.hpp"
#include "test/support/messages.hpp"

#include <cstring>
#include <utility>

namespace bench {

/// How often operator new has been called.
std::size_t allocations();

class BareModule final : sccp::dsi::Port {
public:
    /// With the peer, subsystem 8 in service, and room for this many connections. A `paired` module
    /// is the primary or the backup of a standby pair.
    explicit BareModule(unsigned connections = 2048, bool paired = false) {
        using namespace test;
        set(SCP_MSG_CONFIG, Config{.ext = SCPXF_SEGMENTATION,
                                   .fields = {{15, paired ? "53" : "00"},
                                              {18, be(connections, 2)},
                                              {44, "0000" + be(connections - 1, 2) + "0000" +
                                                       be(connections - 1, 2)}}}
                                .area());
        if (paired) set(SCPX_MSG_OPTIONS, "b7010200");
        set(SCP_MSG_CNF_SSR, rsp(peer_pc));
        set(SCP_MSG_CNF_SSR, lss(8));
        set(SCP_MSG_SCMG_REQ, in_service, 8);
    }

    void give(std::uint16_t type, sccp::MutableBytes parameters, std::uint16_t id = 0) {
        module_.handle({type, id, sccp::ModuleId{test::user_id}, 0, false, parameters});
    }
    void set(std::uint16_t type, const test::Hex& parameters, std::uint16_t id = 0) {
        test::Octets area = test::octets(parameters);
        module_.handle({type, id, sccp::ModuleId{test::user_id}, 0, true, area});
    }

    bool is_primary() {
        std::array<std::uint8_t, SCPXML_ROLE> area{};
        give(SCPX_MSG_ROLE, area);
        return area[SCPXMO_ROLE_role] == SCPXRL_PRIMARY;
    }
    /// Passes on the messages that wait for the partner. False if none waited.
    bool pass_to(BareModule& partner) {
        const std::size_t waiting = std::exchange(for_partner_count_, 0);
        for (PartnerMessage& message : std::span{for_partner_}.first(waiting))
            partner.give(message.type, sccp::MutableBytes{message.octets}.first(message.size));
        return waiting != 0;
    }

    bool idle = true;
    std::size_t mirror_messages = 0;
    std::array<std::uint8_t, 4200> last{};
    std::size_t last_size = 0;
    std::uint16_t last_id = 0;
    /// The sum of the last octet of each MSU, and of the last data octet of each indication.
    std::uint64_t checksum = 0;
    std::size_t count = 0;

private:
    struct PartnerMessage {
        std::uint16_t type;
        std::size_t size;
        std::array<std::uint8_t, 320> octets;
    };

    std::uint8_t* prepare(const sccp::dsi::Envelope& envelope, std::size_t length) override {
        if (envelope.type != API_MSG_TX_REQ && envelope.type != SCP_MSG_RX_IND)
            return prepare_for_partner(envelope, length);
        last_id = envelope.id;
        last_size = length;
        trailer_ = envelope.type == SCP_MSG_RX_IND ? 2 : 1;
        return last.data();
    }
    std::uint8_t* prepare_for_partner(const sccp::dsi::Envelope& envelope, std::size_t length) {
        const bool is_event = envelope.type != SCPX_MSG_MIRROR && envelope.type != SCPX_MSG_BEACON;
        require(!is_event || envelope.status == SCPEV_SMB_PARTNER_ONLINE, "there are no events");
        mirror_messages += envelope.type == SCPX_MSG_MIRROR ? 1 : 0;
        PartnerMessage& message =
            for_partner_.at(is_event ? for_partner_count_ : for_partner_count_++);
        message.type = envelope.type;
        message.size = length;
        trailer_ = 0;
        return message.octets.data();
    }
    bool is_idle() override { return idle; }
    sccp::dsi::SendResult send() override {
        if (trailer_ == 0) return sccp::dsi::SendResult::sent;
        checksum += last[last_size - trailer_];
        ++count;
        return sccp::dsi::SendResult::sent;
    }
    bool confirm(std::uint8_t status, std::size_t /*length*/) override {
        require(status == 0, "the configuration is accepted");
        return true;
    }
    std::optional<bool> is_behind(sccp::ModuleId /*module*/) override { return false; }
    void say(std::string_view /*text*/) override {}

    std::vector<PartnerMessage> for_partner_{128};
    std::size_t for_partner_count_ = 0;
    std::size_t trailer_ = 0; ///< 0 for a message to the partner
    sccp::dsi::Module module_{*this, sccp::ModuleId{test::sccp_id}};
};

/// The server's side of CR, CC, a DT1 in each direction, RLSD and RLC.
class Cycle {
public:
    explicit Cycle(BareModule& module) : module_(module) {}

    /// Gives the local reference.
    std::uint32_t open() {
        module_.give(API_MSG_RX_IND, request_);
        id_ = module_.last_id;
        module_.give(SCP_MSG_TX_REQ, accept_, id_);
        std::uint32_t reference = 0;
        std::memcpy(&reference, &module_.last[9], 3);
        return reference;
    }
    void receive_data(std::uint32_t reference) {
        std::memcpy(&data_[6], &reference, 3);
        module_.give(API_MSG_RX_IND, data_);
    }
    /// Six messages come out.
    void run() {
        const std::uint32_t reference = open();
        receive_data(reference);
        module_.give(SCP_MSG_TX_REQ, reply_, id_);
        std::memcpy(&release_[6], &reference, 3);
        module_.give(API_MSG_RX_IND, release_);
    }

private:
    static test::Octets msu(const test::Hex& message) {
        return test::octets(test::label(test::own_pc, test::peer_pc) + message);
    }

    BareModule& module_;
    std::uint16_t id_ = 0;
    test::Octets request_ =
        msu(test::cr(5, 2, test::on_ssn(8), test::parameter(4, test::on_ssn(test::peer_pc, 6))));
    test::Octets accept_ = test::octets("0600");
    test::Octets data_ = msu(test::dt1(0, test::zeros(100)));
    test::Octets reply_ = test::octets(test::data_request(test::zeros(100)));
    test::Octets release_ = msu(test::rlsd(0, 5, 0));
};

} // namespace bench
