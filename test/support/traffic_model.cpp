#include "test/support/traffic_model.hpp"

#include "scp_ext.h"

#include <algorithm>
#include <optional>
#include <utility>

namespace test {
namespace {

constexpr unsigned ids_a_user = 15'000;
constexpr std::size_t max_calls = 10;

/// The first octets of a payload.
struct Tag {
    static constexpr std::size_t size = 12;

    std::size_t number = 0; ///< of the unitdata, or of the connection
    unsigned side = 0;
    unsigned sequence = 0;
    std::size_t length = size;

    [[nodiscard]] Octets payload() const {
        Octets all = octets("a55a" + be(number, 4) + be(side) + be(sequence, 3) + be(length, 2));
        std::minstd_rand rest(number * 31 + std::size_t{sequence} * 2 + side + 1);
        while (all.size() < length)
            all.push_back(rest() % 160); // so that no later segment begins like a tag
        return all;
    }
};

std::size_t number_at(sccp::Bytes area, std::size_t offset, std::size_t size) {
    std::size_t value = 0;
    for (const std::uint8_t octet : area.subspan(offset, size))
        value = value << 8U | octet;
    return value;
}

std::optional<Tag> tag_of(const Octets& data) {
    if (data.size() < Tag::size || data[0] != 0xa5 || data[1] != 0x5a) return std::nullopt;
    return Tag{number_at(data, 2, 4), data[6], static_cast<unsigned>(number_at(data, 7, 3)),
               number_at(data, 10, 2)};
}

// DSI manual 5: a parameter list, with the code shift to lengths of two octets
std::map<unsigned, Octets> parameters_in(sccp::Bytes list) {
    std::map<unsigned, Octets> found;
    for (std::size_t at = 0, width = 1; at < list.size() && list[at] != 0;) {
        const sccp::Bytes value = list.subspan(at + 1 + width, number_at(list, at + 1, width));
        const unsigned name = list[at];
        found[name].assign(value.begin(), value.end());
        at += 1 + width + value.size();
        if (name == 0xff) width = value[0] + 1U;
    }
    return found;
}

std::string gt_of(Endpoint user) {
    return fmt::format("44{}{}", user.pc, user.ssn);
}

Hex called_address(Endpoint to, bool route_on_gt) {
    return route_on_gt ? on_gt(gt_of(to)) : on_ssn(to.pc, to.ssn);
}

/// The global title is the number of the message, so that the failure log identifies each message.
Hex numbered_address(unsigned ssn, std::size_t number) {
    return "52" + be(ssn) + e164(fmt::format("9{:09}", number));
}

std::optional<std::size_t> number_in(const Octets& address) {
    if (address.size() < 10 || (address[address.size() - 5] & 0x0fU) != 9) return std::nullopt;
    std::size_t number = 0;
    for (const std::uint8_t pair : sccp::Bytes{address}.last(5))
        number = number * 100 + std::size_t{pair & 0x0fU} * 10 + (pair >> 4U);
    return number % 1'000'000'000;
}

} // namespace

std::string_view name_of(Invariant invariant) {
    constexpr std::array names{"what arrives was sent, whole, to that user",
                               "a live connection has no gap",
                               "each user gets the end of each connection exactly once",
                               "the last indication of every state to each user is true",
                               "every message is delivered, returned or counted",
                               "nothing is left open or waiting"};
    return names.at(static_cast<std::size_t>(invariant));
}

unsigned module_of(Endpoint user) {
    return (user.pc == own_pc ? 0x1d : 0x3d) + (user.ssn - 8) * 0x10;
}

std::string model_configuration(unsigned pc, const ModelSettings& settings,
                                const std::string& fields) {
    std::string text = fmt::format(
        "SCCP_CONFIG {} 8 {} 1 num_uc=48 num_ic=48 num_data=400 num_edata=8 min_id=0 base_id={} "
        "top_id={} max_id={} {}\n"
        "SCCP_SELECTIVE_TRACE {}\nSCCP_OPTIONS backlog={} reassemblies=64 t_reassembly=30\n"
        "SCCP_TIMER t_stat_info 5\nSCCP_TIMER tconn 40\nSCCP_TIMER trel 10\nSCCP_TIMER trpt_rel "
        "10\n"
        "SCCP_TIMER tint 30\nSCCP_TIMER treset 30\nSCCP_TIMER tias 20\nSCCP_TIMER tiar "
        "70\nSCCP_TIMER tguard 200\n",
        pc, option_word(0, SCPXF_SEGMENTATION), 2 * ids_a_user, 2 * ids_a_user + 4000,
        2 * ids_a_user + 4000, fields, zeros(10), settings.backlog);
    // Each resource's id is its point code, followed by its SSN.
    for (const unsigned other : {own_pc, peer_pc, relay_pc})
        if (other != pc) text += fmt::format("SCCP_SSR {0} RSP {0} 0\n", other);
    const unsigned far = pc == own_pc ? peer_pc : own_pc;
    const auto subsystems = pc == relay_pc ? std::vector<unsigned>{} : std::vector{8U, 9U};
    for (const unsigned ssn : subsystems)
        text += fmt::format("SCCP_SSR {0}{1} LSS {1} {2} 0\nSCCP_SSR {3}{1} RSS {3} {1} 0\n", pc,
                            ssn, module_of({pc, ssn}), far);
    unsigned concern = 0;
    for (const unsigned ssn : subsystems) {
        for (const unsigned watched : {far, 10 * far + 8, 10 * far + 9, 10 * pc + 17 - ssn})
            text += fmt::format("SCCP_CONC_SSR {} {}{} {}\n", ++concern, pc, ssn, watched);
        text += fmt::format("SCCP_CONC_SSR {} {} {}{}\n", ++concern, far, pc, ssn);
    }
    if (settings.keep && pc != relay_pc) text += "SCCP_CO_OPTIONS 9 1\n";
    unsigned rule = 0;
    text += fmt::format("SCCP_RULE {} digits=44+ to_pc={} to_ssn=9\n", rule++,
                        pc == relay_pc ? own_pc : pc);
    for (const unsigned to : {own_pc, peer_pc})
        for (const unsigned ssn : {8, 9})
            text += fmt::format("SCCP_RULE {} digits={} {}\n", rule++, gt_of({to, ssn}),
                                pc == relay_pc ? fmt::format("to_pc={} to_ssn={}", to, ssn)
                                               : fmt::format("to_pc={}", relay_pc));
    return text;
}

std::string TrafficLog::Totals::text() const {
    return fmt::format("{} unitdata delivered ({} long), {} returned, {} connections, {} NSDUs, {} "
                       "ends, {} resets, {} states",
                       unitdata, reassembled, returned, connections, nsdus, ends, resets, states);
}

void TrafficLog::fail(Invariant invariant, const std::string& what) {
    broken.emplace(invariant, what);
}

void TrafficLog::read_failures(std::uint32_t& next,
                               const std::function<Octets(unsigned, Octets)>& ask) {
    for (;;) {
        Octets request = octets(be(next, 4));
        request.resize(200);
        const Octets answer = ask(SCPX_MSG_R_FAILURE, request);
        const std::size_t found =
            answer.empty() ? 0 : number_at(answer, SCPXMO_R_FAILURE_number, 4);
        if (found == 0) return;
        counted_unnamed += found - next; // the log has wrapped
        next = found + 1;
        auto parties = parameters_in(sccp::Bytes{answer}.subspan(SCPXML_R_FAILURE));
        if (const auto number = number_in(parties[SCPPN_CALLING_ADDR]);
            number && *number < unitdata.size())
            unitdata[*number].logged = true;
    }
}

void TrafficLog::read_losses(const std::function<Octets(unsigned, Octets)>& ask) {
    const Octets answer = ask(SCPX_MSG_R_LOSSES, Octets(SCPXML_LOSSES_LONG));
    if (answer.empty()) return;
    counted_unnamed += number_at(answer, SCPXMO_LOSSES_at_restart, 4) +
                       number_at(answer, SCPXMO_LOSSES_unconfigured, 4);
}

void TrafficLog::check_unitdata() {
    std::uint64_t vanished = 0;
    std::string numbers;
    for (std::size_t number = 0; number < unitdata.size(); ++number)
        if (const Unitdata& entry = unitdata[number];
            !entry.delivered && !entry.returned && !entry.logged && ++vanished <= 100)
            numbers += fmt::format(" {}", number);
    if (vanished > counted_unnamed)
        fail(Invariant::accounted_for, fmt::format("{} unitdata vanished, and {} were counted:{}",
                                                   vanished, counted_unnamed, numbers));
}

void TrafficLog::check_connections() {
    for (std::size_t number = 0; number < connections.size(); ++number) {
        const Connection& entry = connections[number];
        if (entry.open[0] != entry.open[1])
            fail(Invariant::one_end, fmt::format("only the {} believes that connection {} is open",
                                                 entry.open[0] ? "caller" : "callee", number));
        else if (entry.open[0] && entry.sent != entry.next_wanted)
            fail(Invariant::no_gap,
                 fmt::format("connection {} is open, and its last data has not arrived", number));
    }
}

void ModelUser::fail(Invariant invariant, const std::string& what) {
    traffic_log_.fail(invariant, fmt::format("SSN {} at {}: {}", self_.ssn, self_.pc, what));
}

/// The data comes last, since its code shift lengthens every later parameter.
void ModelUser::request(const Hex& head, unsigned id, const Octets& data) {
    Octets primitive = octets(head + (data.empty()        ? ""
                                      : data.size() > 255 ? "ff010106" + be(data.size(), 2)
                                                          : "06" + be(data.size())));
    primitive.insert(primitive.end(), data.begin(), data.end());
    primitive.push_back(0);
    requests.push_back({SCP_MSG_TX_REQ, id, module_of(self_), std::move(primitive)});
}

void ModelUser::act() {
    const unsigned choice = below(100);
    const auto call = std::next(calls_.begin(), below(calls_.size() + 1));
    if (!in_service_ || requests.size() > 20) return;
    if (choice < 30)
        send_unitdata({below(10) == 0 ? self_.pc : far_pc(), 8 + below(2)}, below(3) == 0);
    else if (choice < 40)
        connect();
    else if (call != calls_.end() && choice < 44)
        disconnect(call);
    else if (call != calls_.end())
        send_data(call);
}

void ModelUser::set_in_service(bool in_service) {
    in_service_ = in_service;
    requests.push_back({SCP_MSG_SCMG_REQ, self_.ssn, module_of(self_),
                        octets(in_service ? test::in_service : out_of_service)});
    for (auto call = calls_.begin(); !in_service && call != calls_.end();) {
        released_.insert(call->first);
        call = forget(call);
    }
}

void ModelUser::send_unitdata(Endpoint to, bool route_on_gt) {
    const Tag tag{.number = traffic_log_.unitdata.size(),
                  .length = Tag::size + below(below(3) == 0 ? 900 : 100)};
    traffic_log_.unitdata.push_back({to, tag.length});
    request("01" + (below(2) == 0 ? return_option : "") + parameter(SCPPN_MSG_PRI, be(below(4))) +
                parties(called_address(to, route_on_gt && to.pc != self_.pc),
                        numbered_address(self_.ssn, tag.number)),
            0, tag.payload());
}

void ModelUser::connect() {
    if (calls_.size() >= max_calls) return;
    const Endpoint callee{below(10) == 0 ? self_.pc : far_pc(), 8 + below(2)};
    const unsigned id = (self_.ssn - 8) * ids_a_user + next_id_++ % ids_a_user;
    const Tag tag{.number = traffic_log_.connections.size()};
    traffic_log_.connections.push_back({callee, {true, false}});
    calls_[id] = {tag.number};
    released_.erase(id);
    request("04" +
                parties(called_address(callee, callee.pc != self_.pc && below(3) == 0),
                        on_ssn(self_.ssn)) +
                (below(2) == 0 ? with_credit(1 + below(8)) : ""),
            id, tag.payload());
}

void ModelUser::send_data(Calls::iterator call) {
    if (!call->second.established) return;
    const Call& own = call->second;
    const Tag tag{own.number, own.side, traffic_log_.connections[own.number].sent[own.side]++,
                  Tag::size + below(below(3) == 0 ? 700 : 100)};
    request("08", call->first, tag.payload());
}

void ModelUser::send_on_each_connection() {
    for (auto call = calls_.begin(); call != calls_.end(); ++call) {
        if (!call->second.established) fail(Invariant::one_end, "a request has had no answer");
        send_data(call);
    }
}

ModelUser::Calls::iterator ModelUser::disconnect(Calls::iterator call) {
    request("10120100", call->first);
    released_.insert(call->first);
    return forget(call);
}

void ModelUser::disconnect_all() {
    for (auto call = calls_.begin(); call != calls_.end();)
        call = disconnect(call);
}

ModelUser::Calls::iterator ModelUser::forget(Calls::iterator call) {
    traffic_log_.connections[call->second.number].open[call->second.side] = false;
    return calls_.erase(call);
}

void ModelUser::receive(const GctMessage& message) {
    const Octets& area = message.parameters;
    if (message.type == SCP_MSG_SCMG_IND) {
        ++traffic_log_.totals.states;
        indicated_states_[{area[3] | unsigned{area[4]} << 8U, area[2]}] =
            area[1] == SCPMT_SSA || area[1] == SCPMT_SPA;
    }
    if (message.type != SCP_MSG_RX_IND) return;
    Parameters parameters = parameters_in(sccp::Bytes{area}.subspan(1));
    if (area[0] == SCPPT_N_UNITDATA_IND || area[0] == SCPPT_N_NOTICE_IND)
        return receive_unitdata(area[0] == SCPPT_N_NOTICE_IND, parameters);
    if (area[0] == SCPPT_N_CONNECT_IND) return receive_connect(message.id, parameters);

    const auto call = calls_.find(message.id);
    if (call == calls_.end()) {
        if (area[0] == SCPPT_N_DISCONNECT_IND ? released_.erase(message.id) == 0
                                              : !released_.contains(message.id))
            fail(Invariant::one_end, fmt::format("primitive {} came for id {}, which is not in use",
                                                 area[0], message.id));
    } else if (area[0] == SCPPT_N_CONNECT_CONF) {
        const auto tag = tag_of(parameters[SCPPN_USER_DATA]);
        if (!tag || tag->number != call->second.number)
            fail(Invariant::delivered_intact, "another connection's confirmation came");
        call->second.established = true;
        ++traffic_log_.totals.connections;
    } else if (area[0] == SCPPT_N_DATA_IND) {
        receive_data(call->second, parameters);
    } else if (area[0] == SCPPT_N_RESET_IND) {
        ++traffic_log_.totals.resets;
        call->second.was_reset = true;
        call->second.nsdu.clear();
        request("0e", message.id);
    } else if (area[0] == SCPPT_N_DISCONNECT_IND) {
        ++traffic_log_.totals.ends;
        forget(call);
    }
}

void ModelUser::receive_unitdata(bool notice, const Parameters& parameters) {
    const Octets& data = parameters.at(SCPPN_USER_DATA);
    const auto tag = tag_of(data);
    if (!tag && notice) return; // a later segment has come back
    if (!tag || tag->number >= traffic_log_.unitdata.size())
        return fail(Invariant::delivered_intact, "unitdata came that nobody sent");
    TrafficLog::Unitdata& sent = traffic_log_.unitdata[tag->number];
    const Octets whole = Tag{.number = tag->number, .length = sent.size}.payload();
    if (notice ? data.size() > whole.size() || !std::equal(data.begin(), data.end(), whole.begin())
               : data != whole)
        fail(Invariant::delivered_intact, fmt::format("unitdata {} is corrupt", tag->number));
    if (sent.delivered || (!notice && (sent.returned || sent.to != self_)))
        fail(Invariant::delivered_intact,
             fmt::format("unitdata {} came twice, or to the wrong user", tag->number));
    (notice ? sent.returned : sent.delivered) = true;
    ++(notice ? traffic_log_.totals.returned : traffic_log_.totals.unitdata);
    if (!notice && data.size() > 255) ++traffic_log_.totals.reassembled;
}

void ModelUser::receive_connect(unsigned id, Parameters& parameters) {
    const auto tag = tag_of(parameters[SCPPN_USER_DATA]);
    if (!tag || tag->number >= traffic_log_.connections.size() ||
        traffic_log_.connections[tag->number].callee != self_)
        return fail(Invariant::delivered_intact, "a connection came that was not for this user");
    if (calls_.contains(id)) {
        fail(Invariant::one_end, fmt::format("id {} was used again with no N-DISCONNECT", id));
        forget(calls_.find(id));
    }
    released_.erase(id);
    traffic_log_.connections[tag->number].open[1] = true;
    const auto call = calls_.emplace(id, Call{tag->number, 1, true}).first;
    if (!in_service_ || below(20) == 0) {
        disconnect(call);
        return;
    }
    const Octets& credit = parameters[SCPPN_CREDIT];
    request("06" + (credit.empty() ? "" : with_credit(credit[0])), id, tag->payload());
}

void ModelUser::receive_data(Call& call, Parameters& parameters) {
    const Octets& part = parameters[SCPPN_USER_DATA];
    call.nsdu.insert(call.nsdu.end(), part.begin(), part.end());
    if (parameters.contains(SCPPN_SEGMENTING)) return;
    const Octets nsdu = std::exchange(call.nsdu, {});
    const auto tag = tag_of(nsdu);
    if (!tag || tag->number != call.number || tag->side == call.side || tag->payload() != nsdu)
        return fail(Invariant::delivered_intact,
                    fmt::format("{} octets on connection {} are not what its far end sent",
                                nsdu.size(), call.number));
    unsigned& wanted = traffic_log_.connections[call.number].next_wanted[1 - call.side];
    if (std::exchange(call.was_reset, false) ? tag->sequence < wanted : tag->sequence != wanted)
        fail(Invariant::no_gap, fmt::format("NSDU {} came on connection {} in place of {}",
                                            tag->sequence, call.number, wanted));
    wanted = tag->sequence + 1;
    ++traffic_log_.totals.nsdus;
}

void ModelUser::check_states(const std::function<bool(Endpoint)>& is_allowed) {
    for (const Endpoint watched :
         {Endpoint{far_pc(), 0}, {far_pc(), 8}, {far_pc(), 9}, {self_.pc, 17 - self_.ssn}}) {
        // Before any indication, a user assumes that a local subsystem is prohibited and that all
        // else is allowed.
        const bool believed =
            indicated_states_.emplace(watched, watched.pc != self_.pc).first->second;
        if (believed != is_allowed(watched))
            fail(Invariant::true_state,
                 fmt::format("the user believes that SSN {} at {} is {}", watched.ssn, watched.pc,
                             believed ? "allowed" : "prohibited"));
    }
}

void check_and_disconnect(std::vector<ModelUser>& users, TrafficLog& traffic_log,
                          const std::function<void(unsigned)>& settle) {
    settle(10);
    // A subsystem's SSP may have been lost with a task. The response method repeats the SSP.
    for (ModelUser& user : users)
        for (const unsigned ssn : {8, 9})
            user.send_unitdata({user.far_pc(), ssn}, false), settle(0);
    settle(130);
    for (ModelUser& user : users) {
        user.check_states([&](Endpoint watched) {
            return watched.ssn == 0 ||
                   std::ranges::find(users, watched, &ModelUser::self)->in_service();
        });
        user.send_on_each_connection();
        settle(0);
    }
    traffic_log.check_connections();
    for (ModelUser& user : users)
        user.disconnect_all();
    settle(50);
}

} // namespace test
