// Setting a connection up, and refusing one (T1.112.4 3.1 and 3.2).
#include "scp/engine/connection/connections.hpp"

#include "sccp/detail/address_codec.hpp"
#include "scp/engine/routing/importance.hpp"

namespace sccp {
namespace {

using wire::MessageType;
using wire::RefusalCause;

/// When class 3 is asked for with no credit. A credit may not be above 127 (T1.112.4 3.5.2.3).
constexpr std::uint8_t default_credit = 8;
constexpr std::uint8_t max_credit = 127;

void keep(StoredAddress& kept, const Address& address, wire::Variant variant) {
    if (address.pc && !variant.holds(*address.pc)) // a point code of another network
        return keep(kept, {address.route_on, address.national, address.ssn, {}, address.title},
                    variant);
    const std::size_t size = wire::address_size(address, variant);
    kept.size = size <= kept.octets.size() ? static_cast<std::uint8_t>(size) : 0;
    if (kept.size != 0) wire::encode_address(kept.octets.data(), address, variant);
}

/// Either end may lower the class or the window, and neither may raise them (T1.112.4 3.1.3).
std::uint8_t negotiate(std::uint8_t proposed, QualityOfService answer) {
    if (proposed == 0 || !answer.flow_control) return 0;
    return std::clamp<std::uint8_t>(answer.credit.value_or(proposed), 1, proposed);
}

/// Supplies a calling address if the CR has none, or one that is only an address indicator.
void ensure_calling(wire::Message& message, PointCode origin) {
    if (!message.calling ||
        (!message.calling->pc && !message.calling->ssn && !message.calling->title.present()))
        message.calling = Address{RouteOn::ssn, message.called->national, Ssn::unknown, origin, {}};
}

} // namespace

std::uint8_t Connections::credit_for(QualityOfService quality) const {
    return settings_.data.limit == 0
               ? 0
               : negotiate(max_credit,
                           {quality.flow_control, quality.credit.value_or(default_credit)});
}

QualityOfService Connections::quality_of(const Section& section) {
    return section.class3() ? QualityOfService{true, section.credit} : QualityOfService{};
}

/// The user and SSN that own a new connection: the subsystem that the calling address names, or
/// else the sending module, with its subsystem if it has exactly one.
std::pair<ModuleId, Ssn> Connections::owner_of(const ConnectionRequest& request) {
    constexpr Ssn isup{3};
    if (request.kind != ConnectionRequest::Kind::connect)
        return {settings_.embedding_user.value_or(request.user), isup};
    const Ssn ssn = request.calling->names_subsystem() ? *request.calling->ssn
                                                       : resources_.only_subsystem_of(request.user);
    const LocalSubsystem* subsystem = resources_.local(ssn);
    return {subsystem != nullptr ? subsystem->settings.user : request.user, ssn};
}

RequestResult Connections::start(const ConnectionRequest& request) {
    using Request = ConnectionRequest::Kind;
    // A refusal under an id that is in use would read as the end of that other connection.
    const bool in_use = sections_.ids().is_in_use(request.id);
    const bool usable = !in_use && sections_.ids().is_outgoing(request.id);
    if (request.kind == Request::embedded_incoming &&
        (usable || request.refuse || !request.couple)) {
        embedded_incoming(request, usable);
        return RequestResult::accepted;
    }
    if (!usable) {
        if (request.kind == Request::embedded_incoming)
            refuse_caller({request.origin, request.remote_reference, {}},
                          RefusalCause::sccp_failure);
        if (!in_use) refuse_user(request, RefusalCause::sccp_failure);
        return in_use ? RequestResult::id_in_use : RequestResult::id_out_of_range;
    }
    if (request.kind == Request::connect)
        connect(request);
    else
        embedded_connect(request);
    return RequestResult::accepted;
}

/// Null once the user has been refused.
Section* Connections::open_outgoing(const ConnectionRequest& request, std::uint8_t sls) {
    const auto [user, ssn] = owner_of(request);
    Section* section = context_.sink().admits(user, output_class_of(request.priority))
                           ? sections_.open_for_user()
                           : nullptr;
    if (section == nullptr) {
        refuse_user(request, RefusalCause::quality_unavailable_now);
        return nullptr;
    }
    sections_.attach(*section, request.id, user, ssn);
    begin_outgoing(*section, request.quality, sls);
    section->no_expedited = request.no_expedited;
    return section;
}

// T1.112.4 3.1.4.1: connection establishment at the originating node
void Connections::connect(const ConnectionRequest& request) {
    wire::Message message;
    message.type = MessageType::cr;
    message.protocol_class = 2;
    message.called = request.called;
    message.calling = request.calling;
    message.data = request.data;
    const NetworkProfile& home = context_.home_of(request.user);
    if (request.importance && context_.has_congestion_control(home.pc)) {
        message.importance = request.importance;
        message.importance = importance_of(message);
    }

    const std::uint8_t sls = mtp_.next_sls(home);
    gtt::GtBuffer buffer;
    const RoutingRequest routing{
        .query = {gtt::Origin::local, request.routing_id, home.pc, &*request.calling},
        .share_key = sls,
        .priority = request.priority,
        .connection = true,
        .message = &message};
    const Route route = router_.route(*message.called, message.hops, routing, buffer);
    if (route.failure) {
        message.called = request.called;
        context_.routing_failed(*route.failure, message);
        return refuse_user(request, refusal_cause(*route.failure));
    }

    Section* section = open_outgoing(request, sls);
    if (section == nullptr) return;
    keep(section->called, *request.called, context_.settings().variant);
    keep(section->calling, *request.calling, context_.settings().variant);
    if (route.local != nullptr) {
        sections_.learn_remote(*section, context_.settings().pc, {});
        return offer(*route.local, message, {section->pc, section->local, quality_of(*section)});
    }

    section->alias = mtp_.prepare_calling(*message.calling, *route.sp);
    const NetworkId from = home.variant.network;
    auto reason = send_cr(*section, message, route, from, request.priority);
    // If the CR is too long, its data follows the CC.
    if (reason && !message.data.empty() &&
        transfer_.hold(*section, std::exchange(message.data, {}), request.priority))
        reason = send_cr(*section, message, route, from, request.priority);
    if (!reason) return;
    context_.routing_failed({*reason}, message);
    pass_disconnection(*section, {{}, refusal_cause({*reason})}, Source::this_node);
    close(*section);
}

std::optional<Reason> Connections::send_cr(Section& section, wire::Message message,
                                           const Route& route, NetworkId from,
                                           std::uint8_t priority) {
    SignallingPoint& sp = *route.sp;
    // A CR that is routed on GT may be answered by a node other than the DPC.
    section.knows_pc =
        message.called->route_on == RouteOn::ssn && message.called->pc == sp.settings.pc;
    section.pc = sp.settings.pc;
    section.cr_sent = true;
    if (ConnectionSender::exceeds_data_limit(section, message)) return Reason::too_long;
    message.source = section.local;
    message.protocol_class = section.class3() ? 3 : 2;
    message.credit = quality_of(section).credit;
    mtp_.prepare_called(*message.called);
    GtBuffers gts;
    if (message.calling) MtpSender::set_calling_gt(*message.calling, route.rule, gts);
    if (network_of(section.pc) != from && !mtp_.convert_for_network(message, from, sp, gts))
        return Reason::foreign_calling;
    return mtp_.send(sp, message, {section.sls, priority, {}, section.alias});
}

/// The node that a CR is answered to. A relay that does not couple leaves the originating point
/// code in the calling address (T1.112.4 3.1.6.1). That is our own only if our CR has come back.
PointCode Connections::origin_of(const wire::Message& request, PointCode opc) {
    if (!request.calling || !request.calling->pc) return opc;
    const PointCode named = *request.calling->pc;
    if (!context_.is_own(named)) return resources_.route_to(named) != nullptr ? named : opc;
    const Section* ours = sections_.find(request.source);
    return ours != nullptr && !ours->knows_pc ? context_.settings().pc : opc;
}

void Connections::receive_cr(wire::Message& message, const wire::Label& label) {
    const Caller caller{origin_of(message, label.opc),
                        message.source,
                        {message.protocol_class == 3, message.credit},
                        context_.network(label.opc).alias_of(label.dpc)};
    const Address called = *message.called;
    gtt::GtBuffer buffer;
    const RoutingRequest routing{.query = {gtt::Origin::remote, RoutingId::none, label.opc,
                                           message.calling ? &*message.calling : nullptr},
                                 .share_key = label.sls,
                                 .priority = mtp_.priority_of(label),
                                 .arrived = label,
                                 .connection = true,
                                 .message = &message};
    Route route = router_.route(*message.called, message.hops, routing, buffer);
    if (route.local != nullptr) management_.respond(*route.local, route.failure, label);
    // The MTP's backlog must have room for the CC too.
    if (!route.failure && !sender_.admits(caller.pc, output_class_of(routing.priority)))
        route.failure = {Reason::point_congested, caller.pc, Ssn::unknown, routing.priority,
                         highest_congestion};
    if (!route.failure)
        return route.local != nullptr ? offer(*route.local, message, caller)
                                      : relay(message, label, route, caller);

    message.called = called;
    context_.routing_failed(*route.failure, message);
    if (route.failure->reason != Reason::dropped)
        refuse_caller(caller, refusal_cause(*route.failure));
}

// T1.112.4 3.1.6.1: a CR at the destination node
void Connections::offer(const LocalSubsystem& user, wire::Message& message, const Caller& caller) {
    if (settings_.users.limit == 0)
        return refuse_caller(caller, RefusalCause::quality_never_available);
    if (!sender_.reaches(caller.pc)) // so the CR could never be answered
        return context_.routing_failed(sender_.why_unreachable(caller.pc), message);
    const auto id = sections_.next_incoming_id();
    Section* section = id ? sections_.open_for_user() : nullptr;
    if (section == nullptr) return refuse_caller(caller, RefusalCause::quality_unavailable_now);
    sections_.attach(*section, *id, user.settings.user, user.settings.ssn);
    offer(*section, message, caller);
}

void Connections::offer(Section& section, wire::Message& message, const Caller& caller) {
    begin_incoming(section, caller);
    if (settings_.time_response) timers_.await_answer(section, context_.timeouts().t_conn_inc);
    ensure_calling(message, caller.pc);
    if (!message.calling->pc && context_.settings().add_opc_for_users)
        message.calling->pc = caller.pc;
    keep(section.called, *message.called, context_.settings().variant);
    keep(section.calling, *message.calling, context_.settings().variant);
    if (!users_.indicate(section, {Kind::connect, message.data, &*message.called, &*message.calling,
                                   quality_of(section)}))
        end_section(section, {.refusal = RefusalCause::sccp_failure});
}

// T1.112.4 2.3.1 (3), and 3.1.5.1 with coupling: a CR at a relay
void Connections::relay(wire::Message& message, const wire::Label& label, const Route& route,
                        const Caller& caller) {
    const std::uint8_t priority = mtp_.priority_of(label);
    std::optional<Reason> reason;
    SignallingPoint& sp = *route.sp;
    if (settings_.relayed.limit == 0 && network_of(sp.settings.pc) != network_of(label.opc)) {
        reason = Reason::foreign_calling; // only coupling can join two networks
    } else if (settings_.relayed.limit == 0) {
        ensure_calling(message, label.opc);
        if (!message.calling->pc) message.calling->pc = label.opc;
        mtp_.prepare_called(*message.called);
        reason = mtp_.send(sp, message, {label.sls, priority});
    } else {
        const auto [incoming, outgoing] = sections_.open_for_relay();
        if (incoming == nullptr)
            return refuse_caller(caller, RefusalCause::quality_unavailable_now);
        begin_incoming(*incoming, caller);
        begin_outgoing(*outgoing, caller.quality, label.sls);
        // The next node sends its CC to the point code in the calling address.
        if (message.calling && message.calling->pc)
            message.calling->pc = context_.network(sp.settings.pc).pc;
        reason = send_cr(*outgoing, message, route, network_of(label.opc), priority);
        if (reason) {
            close(*incoming);
            close(*outgoing);
        }
    }
    if (!reason) return;
    context_.routing_failed({*reason}, message);
    refuse_caller(caller, refusal_cause({*reason}));
}

void Connections::begin_incoming(Section& section, const Caller& caller) {
    section.state = State::incoming;
    section.credit = credit_for(caller.quality);
    section.sls = mtp_.next_sls(context_.network(caller.pc));
    section.alias = caller.alias;
    sections_.learn_remote(section, caller.pc, caller.reference);
}

void Connections::begin_outgoing(Section& section, QualityOfService quality, std::uint8_t sls) {
    section.state = State::outgoing;
    section.credit = credit_for(quality);
    section.sls = sls;
    timers_.await_answer(section, context_.timeouts().t_conn_est);
}

// T1.112.4 3.1.6.2: the called user accepts
RequestResult Connections::connect_response(Section& section, const ConnectionRequest& request) {
    section.credit = negotiate(section.credit, request.quality);
    section.no_expedited = request.no_expedited;
    confirm(section, request.called ? &*request.called : nullptr, request.data, request.priority);
    return RequestResult::accepted;
}

void Connections::confirm(Section& section, const Address* responding, Bytes data,
                          std::uint8_t priority) {
    if (!transfer_.check_reachable(section)) return;
    establish(section);
    wire::Message message;
    message.credit = quality_of(section).credit;
    if (responding != nullptr) message.called = *responding;
    message.data = data;
    if (sender_.send(section, message, MessageType::cc, priority)) return;
    message.data = {};
    if (!sender_.send(section, message, MessageType::cc, priority)) {
        message.called.reset();
        sender_.send(section, message, MessageType::cc, priority);
    }
    transfer_.send_data(section, data, false, priority);
}

// T1.112.4 3.1.4.2 and 3.1.5.2: receiving CC
void Connections::receive_cc(const ReceivedMessage& received) {
    Section& section = received.section;
    const wire::Message& message = received.message;
    if (message.protocol_class == 3 && !section.class3()) {
        abandon(section,
                {wire::ReleaseCause::inconsistent_data, RefusalCause::quality_never_available});
        return receive_late_cc(received);
    }
    sections_.learn_remote(section, received.from, message.source);
    section.credit = negotiate(section.credit, {message.protocol_class == 3, message.credit});
    establish(section);

    const Address* responding = message.called ? &*message.called : nullptr;
    if (section.coupled()) {
        Section& incoming = sections_.coupled_with(section);
        incoming.credit = section.credit;
        return confirm(incoming, responding, message.data, default_priority);
    }
    if (!users_.indicate(section,
                         {Kind::confirm, message.data, responding, nullptr, quality_of(section)}))
        return abandon(section, {wire::ReleaseCause::sccp_failure});
    transfer_.send_held(section);
}

void Connections::receive_late_cc(const ReceivedMessage& received) {
    sections_.learn_remote(received.section, received.from, received.message.source);
    begin_release(received.section, {wire::ReleaseCause{received.section.cause}});
}

[[gnu::flatten]] void Connections::establish(Section& section) {
    section.state = State::established;
    if (SignallingPoint* sp = resources_.route_to(section.pc)) sp->has_had_connections = true;
    sections_.note_change(section);
    section.answer_timer.stop();
    timers_.restart_t_iar(section);
    timers_.restart_t_ias(section);
    users_.watch(section);
}

// T1.112.4 3.2.1.1: refusal at the destination node
void Connections::refuse_caller(const Caller& caller, RefusalCause cause) {
    const wire::Message message{
        .type = MessageType::cref, .cause = raw(cause), .destination = caller.reference};
    sender_.send(message, {.sls = mtp_.next_sls(),
                           .dpc = caller.pc,
                           .from = caller.alias,
                           .admission = Admission::if_room});
}

// T1.112.4 3.2.1.3: refusal at the originating node
void Connections::refuse_user(const ConnectionRequest& request, RefusalCause cause) {
    ConnectionIndication indication{Kind::refused};
    indication.cause = raw(cause);
    indication.from_this_node = true;
    indication.id = request.id;
    indication.network = context_.home_of(request.user).variant.network;
    sections_.ids().indicate_disconnect(owner_of(request).first, indication);
}

} // namespace sccp
