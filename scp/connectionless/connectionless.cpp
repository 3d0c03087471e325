#include "scp/connectionless/connectionless.hpp"

namespace sccp {
namespace {

using wire::MessageType;

MessageType type_for(bool service, bool extended) {
    if (service) return extended ? MessageType::xudts : MessageType::udts;
    return extended ? MessageType::xudt : MessageType::udt;
}

} // namespace

Connectionless::Connectionless(Context& context, Resources& resources, Router& router,
                               Network& network, Management& management)
    : context_(context), resources_(resources), router_(router), network_(network),
      management_(management), transmitter_(context, network),
      reassembler_(context, context.settings.segments == Segments::reassemble
                                ? context.settings.max_reassemblies
                                : 0) {}

void Connectionless::request(const UnitdataRequest& request) {
    const Settings& settings = context_.settings;
    wire::Message message;
    message.type = type_for(request.cause.has_value(), request.hops.has_value());
    message.protocol_class = request.sequence ? 1 : 0;
    message.handling = request.return_on_error ? wire::Message::return_on_error : 0;
    message.cause = request.cause.value_or(0);
    message.hops = request.hops == 0 ? settings.hops : request.hops;
    if (!settings.variant.ansi) message.importance = request.importance;
    message.called = request.called;
    message.calling = request.calling;
    message.data = request.data;
    ++context_.statistics.handled;
    if (!request.cause) ++context_.statistics.sent_by_class[message.protocol_class];

    const std::uint8_t sls =
        request.sequence ? network_.sls_for(*request.sequence) : network_.next_sls();
    const Journey journey{
        {gtt::Origin::local, request.routing_id}, request.sequence.value_or(sls), request.priority};
    gtt::TitleBuffer buffer;
    Route route = router_.route(*message.called, message.hops, journey, buffer);
    if (!route.failure && route.local != nullptr)
        return deliver(*route.local, message, std::nullopt, sls);
    if (!route.failure) {
        network_.prepare_calling(*message.calling);
        route.failure = transmit(*route.point, message, {sls, request.priority});
        if (!route.failure) return;
    }
    message.called = request.called;
    context_.routing_failed(*route.failure, message);
    if (message.wants_return()) notify_sender(request, message, route.failure->reason);
}

void Connectionless::receive(wire::Message& message, const wire::Label& label) {
    ++context_.statistics.handled;
    if (wire::is_service(message.type)) ++context_.statistics.service_received;

    const Address called = *message.called;
    const Address calling = *message.calling;
    const Journey journey{{gtt::Origin::remote},
                          label.sls,
                          network_.priority_of(label),
                          label,
                          message.segmentation.has_value()};
    gtt::TitleBuffer buffer;
    Route route = router_.route(*message.called, message.hops, journey, buffer);
    if (route.failure) {
        if (route.failure->reason == Reason::local_subsystem_prohibited)
            management_.refuse_traffic(*route.local, label.opc);
    } else if (route.point != nullptr) {
        route.failure = relay(message, label, *route.point, journey.priority);
    } else if (route.local == nullptr) {
        if (wire::is_unitdata(message.type)) management_.receive(message.data, label.opc);
    } else if (message.segmentation) {
        route.failure = take_segment(*route.local, message, label);
    } else {
        deliver(*route.local, message, label, label.sls);
    }
    if (!route.failure) return;
    message.called = called;
    message.calling = calling;
    fail(*route.failure, message, label);
}

void Connectionless::tick() {
    reassembler_.tick([&](const Reassembler::Partial& partial) { abandon(partial); });
}

std::optional<Failure> Connectionless::relay(wire::Message& message, const wire::Label& label,
                                             Point& point, std::uint8_t priority) {
    Network::keep_origin(*message.calling, label.opc);
    const bool cycle = point.settings.cycle_class0_sls && wire::is_unitdata(message.type) &&
                       message.protocol_class == 0;
    return transmit(point, message, {cycle ? point.next_sls++ : label.sls, priority});
}

std::optional<Failure> Connectionless::transmit(const Point& point, wire::Message& message,
                                                Carriage carriage) {
    network_.prepare_called(*message.called);
    if (const auto reason = transmitter_.send(point, message, carriage))
        return Failure{*reason, point.settings.pc};
    if (wire::is_service(message.type)) ++context_.statistics.service_sent;
    return std::nullopt;
}

// 4.1.1.2
std::optional<Failure> Connectionless::take_segment(const LocalSubsystem& user,
                                                    wire::Message& segment,
                                                    const wire::Label& label) {
    const wire::Segmentation part = *segment.segmentation;
    const auto failure = [&](Reason reason) {
        return Failure{reason, label.opc, user.settings.ssn, 0, 0, part.remaining};
    };
    const Segments mode = context_.settings.segments;
    if (mode == Segments::pass_up) {
        deliver(user, segment, label, label.sls);
        return std::nullopt;
    }

    Reassembler::Partial* partial = reassembler_.find(segment, label.opc);
    if (partial != nullptr && (part.first || partial->first.called->ssn != segment.called->ssn ||
                               !Reassembler::extend(*partial, segment))) {
        abandon(*partial);
        reassembler_.discard(*partial);
        partial = nullptr;
        if (!part.first) return std::nullopt;
    }
    if (part.first && part.remaining == 0) {
        segment.protocol_class = part.in_sequence ? 1 : 0;
        segment.segmentation.reset();
        deliver(user, segment, label, label.sls);
    } else if (mode == Segments::refuse || (part.first && !reassembler_.begin(segment, label))) {
        return failure(Reason::cannot_reassemble);
    } else if (partial != nullptr && partial->remaining == 0) {
        wire::Message whole = partial->joined();
        deliver(user, whole, partial->label, partial->label.sls);
        reassembler_.discard(*partial);
    } else if (partial == nullptr && !part.first) {
        context_.routing_failed(failure(Reason::reassembly_failed),
                                segment); // counted, but not returned
    }
    return std::nullopt;
}

// 4.1.1.2.3
void Connectionless::abandon(const Reassembler::Partial& partial) {
    const Ssn ssn = *partial.first.called->ssn;
    const LocalSubsystem* user = resources_.local(ssn);
    if (wire::is_service(partial.first.type) && user != nullptr && user->allowed) {
        wire::Message start = partial.joined();
        return deliver(*user, start, partial.label, partial.label.sls, true);
    }
    fail({Reason::reassembly_failed, partial.label.opc, ssn, 0, 0, partial.remaining},
         partial.first, partial.label);
}

void Connectionless::deliver(const LocalSubsystem& user, wire::Message& message,
                             const std::optional<wire::Label>& label, std::uint8_t sls,
                             bool incomplete) {
    const Settings& settings = context_.settings;
    if (settings.show_origin && !message.calling->pc)
        message.calling->pc = label ? label->opc : settings.pc;
    if (settings.variant.ansi) message.importance.reset();
    if (wire::is_unitdata(message.type))
        ++context_.statistics.received_by_class[message.protocol_class];
    const RoutingId routing_id = label ? resources_.routing_id_of(label->opc) : RoutingId::none;
    context_.sink.deliver(user.settings.user,
                          {message, static_cast<std::uint8_t>(sls & settings.sls_mask), routing_id,
                           user.settings.wants_label ? label : std::nullopt, std::nullopt,
                           incomplete});
}

/// The addresses are as they would be in a service message: the user is the called party.
void Connectionless::notify_sender(const UnitdataRequest& request, wire::Message& message,
                                   Reason reason) {
    message.type = type_for(true, request.hops.has_value());
    message.cause = raw(return_cause(reason, message.type));
    message.called = request.calling;
    message.calling = request.called;
    message.hops = request.hops;
    const LocalSubsystem* sender = resources_.local(request.calling.ssn.value_or(Ssn::unknown));
    context_.sink.deliver(sender != nullptr ? sender->settings.user : request.user,
                          {message, 0, RoutingId::none, std::nullopt, reason});
}

// 4.2
void Connectionless::fail(const Failure& failure, const wire::Message& message,
                          const wire::Label& label) {
    const Settings& settings = context_.settings;
    context_.routing_failed(failure, message);
    if (!message.wants_return() || !settings.return_messages) return;

    wire::Message service = message;
    service.type = type_for(true, message.hops.has_value());
    service.cause = raw(return_cause(failure.reason, service.type));
    if (service.hops) service.hops = settings.hops;
    service.unrecognised = {};
    service.called = message.calling;
    service.calling = settings.swap_on_return
                          ? *message.called
                          : Address{RouteOn::ssn, false, Ssn::unknown, settings.pc, {}};

    Carriage carriage{label.sls, network_.priority_of(label)};
    gtt::TitleBuffer buffer;
    Route route = route_back(*service.called,
                             {{gtt::Origin::internal}, label.sls, carriage.priority, {}, true},
                             label.opc, buffer);
    if (!route.failure && route.local != nullptr) {
        if (settings.segments != Segments::pass_up) service.segmentation.reset();
        return deliver(*route.local, service, std::nullopt, label.sls,
                       message.segmentation.has_value());
    }
    if (!route.failure) {
        if (!settings.swap_on_return) service.calling->national = route.point->settings.national;
        carriage.dpc = service.called->pc;
        network_.prepare_called(*service.called);
        if (const auto reason = transmitter_.send_cut_to_fit(*route.point, service, carriage))
            route.failure = {*reason};
    }
    if (route.failure)
        context_.routing_failed(*route.failure, service);
    else
        ++context_.statistics.service_sent;
}

Route Connectionless::route_back(Address& sender, const Journey& journey, PointCode origin,
                                 gtt::TitleBuffer& buffer) {
    std::optional<std::uint8_t> no_hops;
    if (sender.route_on == RouteOn::ssn || !sender.title.present()) {
        if (!sender.pc) sender.pc = origin;
        return router_.route(sender, no_hops, journey, buffer);
    }
    // A point code beside a title may belong to another network, so it is only the last resort.
    const auto pc = std::exchange(sender.pc, std::nullopt);
    const Route route = router_.route(sender, no_hops, journey, buffer);
    if (!pc || !route.failure || route.failure->reason > Reason::no_rule_for_digits) return route;
    sender.pc = pc;
    return router_.route(sender, no_hops, journey, buffer);
}

} // namespace sccp
