#include "scp/engine/connectionless/connectionless.hpp"

#include "scp/engine/routing/importance.hpp"

namespace sccp {
namespace {

using wire::MessageType;

MessageType type_for(bool service, bool extended) {
    if (service) return extended ? MessageType::xudts : MessageType::udts;
    return extended ? MessageType::xudt : MessageType::udt;
}

} // namespace

Connectionless::Connectionless(Context& context, Resources& resources, Router& router,
                               IsniRouter& isni_router, MtpSender& mtp, Management& management)
    : context_(context), resources_(resources), router_(router), isni_router_(isni_router),
      mtp_(mtp), management_(management), transmitter_(context, mtp) {
    apply_reassembly_limit();
}

void Connectionless::apply_reassembly_limit() {
    const std::size_t limit =
        context_.settings().segments == Segments::reassemble ? context_.options().reassemblies : 0;
    if (reassembler_ && reassembler_->capacity() == limit) return;
    if (reassembler_)
        reassembler_->each([&](const Reassembler::Partial& partial) { abandon(partial); });
    reassembler_.emplace(context_, limit);
}

void Connectionless::request(const UnitdataRequest& request) {
    const Settings& settings = context_.settings();
    const NetworkProfile& home = context_.home_of(request.user);
    wire::Message message;
    wire::OptionalPart optional;
    if (home.variant.ansi) {
        if (context_.options().isni && !request.isni.empty())
            optional.set(message, wire::AnsiParameter::isni, request.isni);
        if (context_.options().ins && !request.ins.empty())
            optional.set(message, wire::AnsiParameter::ins, request.ins);
    } else {
        message.importance = request.importance;
    }
    const bool extended = request.hops || !message.unrecognised.empty() ||
                          (message.importance && context_.options().promote_importance);
    message.type = type_for(request.cause.has_value(), extended);
    message.protocol_class = request.sequence ? 1 : 0;
    message.handling = request.return_on_error ? wire::Message::return_on_error : 0;
    message.cause = request.cause.value_or(0);
    if (extended) message.hops = request.hops.value_or(0) == 0 ? settings.hops : *request.hops;
    if (message.importance && context_.options().congestion_control)
        message.importance = importance_of(message);
    message.called = request.called;
    message.calling = request.calling;
    message.data = request.data;

    NodeCounters& counters = context_.counters();
    ++counters.handled;
    if (!request.cause) ++(request.sequence ? counters.class1_sent : counters.class0_sent);
    LocalSubsystem* sender = resources_.local(request.calling.subsystem());
    if (sender != nullptr) sender->counters.count_sent(request.data.size());

    const std::uint8_t sls =
        request.sequence ? mtp_.sls_for(*request.sequence, home) : mtp_.next_sls(home);
    const RoutingRequest routing{
        .query = {gtt::Origin::local, request.routing_id, home.pc, &request.calling},
        .share_key = request.sequence.value_or(sls),
        .priority = request.priority,
        .message = &message};
    gtt::GtBuffer buffer;
    Route route = router_.route(*message.called, message.hops, routing, buffer);
    if (!route.failure && route.local != nullptr) {
        route.failure = deliver(*route.local, message, {home.variant.network, std::nullopt, sls});
    } else if (!route.failure) {
        const Alias alias = mtp_.prepare_calling(*message.calling, *route.sp);
        route.failure = transmit(route, message, home.variant.network,
                                 {sls, request.priority, {}, alias}, MessageOrigin::own);
    }
    if (!route.failure) return;

    if (hands_over(*route.failure, request.called, routing)) return;
    message.called = request.called;
    if (sender != nullptr && is_congestion(route.failure->reason))
        ++(message.wants_return() ? sender->counters.own_returned : sender->counters.own_discarded);
    context_.routing_failed(*route.failure, message);
    if (message.wants_return() && route.failure->reason != Reason::dropped)
        notify_sender(request, *route.failure);
}

void Connectionless::receive(wire::Message& message, const wire::Label& label, Bytes octets) {
    ++context_.counters().handled;
    if (wire::is_service(message.type)) ++context_.counters().service_received;
    const auto as_it_came = [&] {
        wire::Message original;
        wire::decode(octets, context_.network(label.opc).variant, original,
                     wire::ClassCheck::lenient);
        return original;
    };
    const RoutingRequest routing{
        .query = {gtt::Origin::remote, RoutingId::none, label.opc, &*message.calling},
        .share_key = label.sls,
        .priority = mtp_.priority_of(label),
        .arrived = label,
        .segment = message.segmentation.has_value(),
        .message = &message};
    gtt::GtBuffer buffer;
    wire::OptionalPart optional;
    Route route = message.called->route_on == RouteOn::title &&
                          isni_router_.is_routed_by_nid(message, label.opc)
                      ? isni_router_.route(message, routing, buffer, optional)
                      : router_.route(*message.called, message.hops, routing, buffer);
    if (route.failure && context_.has_partner() &&
        hands_over(*route.failure, *as_it_came().called, routing))
        return;
    if (route.local != nullptr) management_.respond(*route.local, route.failure, label);
    if (!route.failure) {
        if (route.sp != nullptr)
            route.failure = relay(message, label, route, routing.priority);
        else if (route.local != nullptr && message.segmentation)
            route.failure = handle_segment(*route.local, message, label);
        else if (route.local != nullptr)
            route.failure = deliver(*route.local, message, label);
        else if (wire::is_unitdata(message.type))
            management_.receive(message, label.opc);
    }
    if (!route.failure) return;
    const wire::Message original = as_it_came();
    message.called = original.called;
    message.calling = original.calling;
    fail(*route.failure, message, label);
}

/// Offers a failed message to the partner, unless a screening rule or the hop counter stopped it:
/// the partner would do the same.
bool Connectionless::hands_over(const Failure& failure, const Address& called,
                                const RoutingRequest& routing) {
    if (!context_.has_partner() || failure.reason == Reason::refused ||
        failure.reason == Reason::dropped || failure.reason == Reason::hop_counter)
        return false;
    return (routing.arrived && context_.hands_over(Handover::unroutable)) ||
           (router_.meets_partner_rule(called, routing) && context_.hands_over(Handover::by_rule));
}

void Connectionless::tick() {
    reassembler_->tick([&](const Reassembler::Partial& partial) { abandon(partial); });
}

/// Works on a copy of the message, so that a failure can be returned in the form in which it came.
std::optional<Failure> Connectionless::relay(wire::Message message, const wire::Label& label,
                                             const Route& route, std::uint8_t priority) {
    MtpSender::add_opc_to_calling(*message.calling, label.opc);
    SignallingPoint& sp = *route.sp;
    const bool cycle = sp.settings.cycle_class0_sls && wire::is_unitdata(message.type) &&
                       message.protocol_class == 0;
    return transmit(route, message, network_of(label.opc),
                    {cycle ? sp.next_sls++ : label.sls, priority}, MessageOrigin::relayed);
}

std::optional<Failure> Connectionless::transmit(const Route& route, wire::Message& message,
                                                NetworkId from, const MtpParameters& parameters,
                                                MessageOrigin origin) {
    SignallingPoint& sp = *route.sp;
    mtp_.prepare_called(*message.called);
    const auto reason = network_of(sp.settings.pc) == from && route.rule == nullptr
                            ? transmitter_.send(sp, message, parameters, origin)
                            : send_readdressed(route, message, from, parameters, origin);
    if (!reason) {
        if (wire::is_service(message.type)) ++context_.counters().service_sent;
        return std::nullopt;
    }
    ++sp.counters.failed;
    return Failure{*reason, sp.settings.pc};
}

/// Works on a copy of the message, as the new global titles last only as long as this call.
std::optional<Reason> Connectionless::send_readdressed(const Route& route, wire::Message message,
                                                       NetworkId from,
                                                       const MtpParameters& parameters,
                                                       MessageOrigin origin) {
    SignallingPoint& sp = *route.sp;
    GtBuffers gts;
    MtpSender::set_calling_gt(*message.calling, route.rule, gts);
    if (network_of(sp.settings.pc) != from && !mtp_.convert_for_network(message, from, sp, gts))
        return Reason::foreign_calling;
    return transmitter_.send(sp, message, parameters, origin);
}

// T1.112.4 4.1.1.2: reassembly
std::optional<Failure> Connectionless::handle_segment(LocalSubsystem& user, wire::Message& segment,
                                                      const wire::Label& label) {
    const wire::Segmentation part = *segment.segmentation;
    Failure failure{Reason::cannot_reassemble, label.opc, user.settings.ssn, 0, 0, part.remaining};
    const Segments mode = context_.settings().segments;
    if (mode == Segments::pass_up) return deliver(user, segment, label);

    if (Reassembler::Partial* partial = reassembler_->find(segment, label)) {
        add_segment(user, *partial, segment);
        return std::nullopt;
    }
    if (part.first && part.remaining == 0) {
        segment.protocol_class = part.in_sequence ? 1 : 0;
        segment.segmentation.reset();
        return deliver(user, segment, label);
    }
    if (mode == Segments::refuse) return failure;
    if (part.first) {
        if (reassembler_->begin(segment, label)) return std::nullopt;
        // Q.714 4.1.1.2.3: no space for reassembly
        if (!context_.network(label.opc).variant.ansi)
            failure.cause = raw(wire::ReturnCause::network_congestion);
        return failure;
    }
    failure.reason = Reason::reassembly_failed;
    if (!context_.hands_over(Handover::unroutable))
        context_.routing_failed(failure, segment); // counted, but not returned
    return std::nullopt;
}

/// A second first segment ends the reassembly and begins no other, since the segments that follow
/// could belong to either message (Q.714 4.1.1.2.1).
void Connectionless::add_segment(LocalSubsystem& user, Reassembler::Partial& partial,
                                 const wire::Message& segment) {
    // T1.112.4 4.1.1.2.3: any of the segments may ask for return.
    if (segment.wants_return()) partial.first.handling = segment.handling;
    if (segment.segmentation->first || partial.first.called->ssn != segment.called->ssn ||
        !Reassembler::extend(partial, segment)) {
        abandon(partial);
    } else if (partial.remaining != 0) {
        return;
    } else {
        wire::Message whole = partial.joined();
        if (const auto failure = deliver(user, whole, partial.label))
            fail(*failure, partial.first, partial.label);
    }
    reassembler_->discard(partial);
}

// T1.112.4 4.1.1.2.3: return on error during reassembly
void Connectionless::abandon(const Reassembler::Partial& partial) {
    const Ssn ssn = *partial.first.called->ssn;
    LocalSubsystem* user = resources_.local(ssn);
    if (wire::is_service(partial.first.type) && user != nullptr && user->allowed) {
        wire::Message start = partial.joined();
        if (!deliver(*user, start, partial.label, true)) return;
    }
    fail({Reason::reassembly_failed, partial.label.opc, ssn, 0, 0, partial.remaining},
         partial.first, partial.label);
}

std::optional<Failure> Connectionless::deliver(LocalSubsystem& user, wire::Message& message,
                                               const DeliveryOrigin& source) {
    const NetworkProfile& network = context_.network(source.network);
    const std::optional<wire::Label>& label = source.label;
    const PointCode origin = label ? label->opc : network.pc;
    // DSI manual 5.2.2: a user's data has at least one octet.
    if (message.data.empty()) return Failure{Reason::empty_data, origin, user.settings.ssn};
    if (context_.settings().add_opc_for_users && !message.calling->pc) message.calling->pc = origin;
    if (network.variant.ansi) message.importance.reset();
    const RoutingId routing_id = label ? resources_.routing_id_of(label->opc) : RoutingId::none;
    const OutputResult result = context_.sink().deliver(
        user.settings.user, {message, static_cast<std::uint8_t>(source.sls & network.sls_mask),
                             routing_id, user.settings.wants_label ? label : std::nullopt,
                             std::nullopt, source.incomplete, source.network});
    if (const auto reason = failure_reason(result)) {
        ++user.counters.failed;
        return Failure{*reason, network.pc, user.settings.ssn};
    }
    if (NodeCounters& counters = context_.counters(); wire::is_unitdata(message.type))
        ++(message.protocol_class == 1 ? counters.class1_received : counters.class0_received);
    user.counters.count_received(message.data.size());
    return std::nullopt;
}

} // namespace sccp
