// The values of sccp/primitives.hpp as the parameters of DSI messages.
#pragma once

#include "sccp/detail/parameters.hpp"
#include "sccp/detail/status_primitive.hpp"
#include "sccp/primitives.hpp"

namespace sccp::app::detail {

struct Packed {
    std::uint16_t type = 0;
    std::uint16_t id = 0;
    Octets parameters;
};

/// Packs a request. Each operator throws std::invalid_argument for a value that does not fit.
class Packer {
public:
    explicit Packer(wire::Variant variant) : variant_(variant) {}

    Packed operator()(const Unitdata& unit) const {
        return unitdata(SCPPT_N_UNITDATA_REQ, unit, {});
    }
    Packed operator()(const Notice& notice) const {
        return unitdata(SCPPT_N_UDTS_REQ, notice.returned, notice.cause);
    }
    Packed operator()(const Connect& connect) const {
        return primitive(SCPPT_N_CONNECT_REQ, connect.id, connect.data, [&](auto& list) {
            add_parties(list, connect.called, connect.calling);
            add_credit(list, connect.credit);
        });
    }
    Packed operator()(const Accept& accept) const {
        return primitive(SCPPT_N_CONNECT_RESP, accept.id, accept.data,
                         [&](auto& list) { add_credit(list, accept.credit); });
    }
    Packed operator()(const Data& data) const {
        return primitive(data.expedited ? SCPPT_N_EXP_DATA_REQ : SCPPT_N_DATA_REQ, data.id,
                         data.data, [&](auto& list) {
                             if (data.more) list.octet(SCPPN_SEGMENTING, 1);
                         });
    }
    Packed operator()(const Reset& reset) const {
        return primitive(reset.done ? SCPPT_N_RESET_RESP : SCPPT_N_RESET_REQ, reset.id, {},
                         [](auto&) {});
    }
    Packed operator()(const Disconnect& end) const {
        return primitive(SCPPT_N_DISCONNECT_REQ, end.id, end.data,
                         [&](auto& list) { list.octet(SCPPN_REASON_DISCONNECT, end.reason); });
    }
    Packed operator()(const Status& status) const {
        const bool withdrawal = status.kind == Status::Kind::withdrawal_request ||
                                status.kind == Status::Kind::withdrawal_grant;
        Packed packed{SCP_MSG_SCMG_REQ, raw(status.own),
                      Octets(dsi::StatusPrimitive::extended_length)};
        dsi::StatusPrimitive{
            static_cast<std::uint8_t>(withdrawal ? SCPMPT_NCOORD_REQ : SCPMPT_NSTATE_REQ),
            raw(status.kind), status.ssn != Ssn::unknown ? status.ssn : status.own, status.pc,
            status.value}
            .write(packed.parameters);
        return packed;
    }

private:
    template <typename Build>
    [[nodiscard]] Packed primitive(std::uint8_t type, ConnectionId id, Bytes data,
                                   Build build) const {
        if (data.size() > 4096) throw std::invalid_argument("the user data is above 4096 octets");
        return {SCP_MSG_TX_REQ, raw(id), dsi::make_parameters(variant_, [&](auto& list) {
                    list.bare(type);
                    build(list);
                    if (!data.empty()) list.octets(SCPPN_USER_DATA, data);
                })};
    }

    [[nodiscard]] Packed unitdata(std::uint8_t type, const Unitdata& unit,
                                  std::optional<std::uint8_t> cause) const {
        if (std::max(unit.isni.size(), unit.ins.size()) > 16)
            throw std::invalid_argument("the ISNI or INS is above 16 octets");
        return primitive(type, {}, unit.data, [&](auto& list) {
            const auto add = [&](std::uint8_t name, std::optional<std::uint8_t> value) {
                if (value) list.octet(name, *value);
            };
            add(SCPPN_REASON_FOR_RET, cause);
            if (unit.return_on_error) list.octet(SCPPN_RET_OPT, SCPRO_RETURN_ON_ERR);
            add(SCPPN_SEQ_CTRL, unit.sequence);
            add(SCPPN_HOP_COUNTER, unit.hops);
            add(SCPPN_IMPORTANCE, unit.importance);
            add(SCPPN_MSG_PRI, unit.priority);
            add_parties(list, unit.called, unit.calling);
            if (!unit.isni.empty()) list.octets(SCPXPN_ISNI, unit.isni);
            if (!unit.ins.empty()) list.octets(SCPXPN_INS, unit.ins);
        });
    }

    void add_parties(auto& list, const Party& called, const Party& calling) const {
        const auto fits = [&](const Party& party) {
            return !party.pc || variant_.holds(*party.pc);
        };
        if (!fits(calling) || (!fits(called) && network_of(*called.pc) == variant_.network))
            throw std::invalid_argument("a point code is too large for the network");
        Octets title;
        Address address = called.address(title);
        if (!fits(called)) address.pc.reset();
        list.address(SCPPN_CALLED_ADDR, address);
        list.address(SCPPN_CALLING_ADDR, calling.address(title));
        if (!fits(called)) list.long_number(SCPXPN_POINT, raw(*called.pc));
    }

    static void add_credit(auto& list, std::optional<std::uint8_t> credit) {
        if (!credit) return;
        list.octet(SCPPN_FLOW_CNTRL, 1);
        list.octet(SCPPN_CREDIT, *credit);
    }

    wire::Variant variant_;
};

/// The parameters of any indication.
struct Indicated {
    Unitdata unit;
    std::uint8_t reason = 0;
    std::optional<std::uint8_t> credit;
    std::optional<PointCode> far_point;
    bool more = false;
    std::uint8_t originator = SCP_NETWORK_SERVICE_USER;

    bool take(std::uint8_t name, Bytes value, wire::Variant variant) {
        const auto party = [&](Party& into) {
            Address address;
            const bool valid = wire::decode_address(value, variant, address);
            if (valid) into = Party::of(address);
            return valid;
        };
        switch (name) {
        case SCPPN_CALLED_ADDR: return party(unit.called);
        case SCPPN_CALLING_ADDR: return party(unit.calling);
        case SCPPN_USER_DATA: unit.data.assign(value.begin(), value.end()); return true;
        case SCPXPN_ISNI: unit.isni.assign(value.begin(), value.end()); return true;
        case SCPXPN_INS: unit.ins.assign(value.begin(), value.end()); return true;
        case SCPPN_SEQ_CTRL: return dsi::read_octet(value, unit.sequence);
        case SCPPN_RET_OPT: return dsi::read_octet(value, unit.return_on_error);
        case SCPPN_HOP_COUNTER: return dsi::read_octet(value, unit.hops);
        case SCPPN_IMPORTANCE: return dsi::read_octet(value, unit.importance);
        case SCPPN_REASON_FOR_RET:
        case SCPPN_REASON_DISCONNECT: return dsi::read_octet(value, reason);
        case SCPPN_CREDIT: return dsi::read_octet(value, credit);
        case SCPPN_SEGMENTING: return dsi::read_octet(value, more);
        case SCPPN_ORIGINATOR: return dsi::read_octet(value, originator);
        case SCPXPN_POINT: return dsi::read_long(value, far_point.emplace());
        default: return true;
        }
    }
};

/// Unpacks RX_IND or SCMG_IND. Returns nothing for any other message, or for a malformed one.
inline std::optional<Primitive> unpack(std::uint16_t type, std::uint16_t id, Bytes area,
                                       wire::Variant variant) {
    if (const auto status =
            type == SCP_MSG_SCMG_IND ? dsi::StatusPrimitive::read(area) : std::nullopt)
        return Status{Status::Kind{status->format}, Ssn(id), status->ssn,
                      point_in(NetworkId(status->network_context), code_of(status->pc)),
                      status->last};
    Indicated given;
    if (type != SCP_MSG_RX_IND || area.empty() ||
        !dsi::read_parameters(area.subspan(1), [&](std::uint8_t name, Bytes value) {
            return given.take(name, value, variant);
        }))
        return std::nullopt;
    Unitdata& unit = given.unit;
    // A reply that is routed on GT finds its network by the rules. One routed on SSN needs the PC.
    if (given.far_point && unit.calling.route_on == RouteOn::ssn) unit.calling.pc = given.far_point;
    const ConnectionId connection{id};
    switch (area[0]) {
    case SCPPT_N_UNITDATA_IND: return std::move(unit);
    case SCPPT_N_NOTICE_IND: return Notice{given.reason, std::move(unit)};
    case SCPPT_N_CONNECT_IND:
        return Connect{connection, std::move(unit.called), std::move(unit.calling),
                       std::move(unit.data), given.credit};
    case SCPPT_N_CONNECT_CONF: return Accept{connection, std::move(unit.data), given.credit};
    case SCPPT_N_DATA_IND:
    case SCPPT_N_EXP_DATA_IND:
        return Data{connection, std::move(unit.data), given.more, area[0] == SCPPT_N_EXP_DATA_IND};
    case SCPPT_N_RESET_IND:
    case SCPPT_N_RESET_CONF: return Reset{connection, area[0] == SCPPT_N_RESET_CONF};
    case SCPPT_N_DISCONNECT_IND:
        return Disconnect{connection, given.reason, std::move(unit.data),
                          given.originator == SCP_NETWORK_SERVICE_PROVIDER};
    default: return std::nullopt;
    }
}

} // namespace sccp::app::detail
