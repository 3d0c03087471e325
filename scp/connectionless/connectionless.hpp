// SCCP connectionless control: classes 0 and 1, and the return of what fails (T1.112.4 4).
#pragma once

#include "scp/connectionless/reassembler.hpp"
#include "scp/connectionless/transmitter.hpp"
#include "scp/management/management.hpp"
#include "scp/routing/router.hpp"

namespace sccp {

class Connectionless {
public:
    Connectionless(Context& context, Resources& resources, Router& router, Network& network,
                   Management& management);

    void request(const UnitdataRequest& request);
    /// A unitdata or service message from the network. It is edited as it is routed.
    void receive(wire::Message& message, const wire::Label& label);
    void tick();

    [[nodiscard]] std::size_t reassemblies() const { return reassembler_.in_progress(); }

private:
    std::optional<Failure> relay(wire::Message& message, const wire::Label& label, Point& point,
                                 std::uint8_t priority);
    std::optional<Failure> transmit(const Point& point, wire::Message& message, Carriage carriage);
    std::optional<Failure> take_segment(const LocalSubsystem& user, wire::Message& segment,
                                        const wire::Label& label);
    void abandon(const Reassembler::Partial& partial);
    void deliver(const LocalSubsystem& user, wire::Message& message,
                 const std::optional<wire::Label>& label, std::uint8_t sls,
                 bool incomplete = false);

    void notify_sender(const UnitdataRequest& request, wire::Message& message, Reason reason);
    void fail(const Failure& failure, const wire::Message& message, const wire::Label& label);
    Route route_back(Address& sender, const Journey& journey, PointCode origin,
                     gtt::TitleBuffer& buffer);

    Context& context_;
    Resources& resources_;
    Router& router_;
    Network& network_;
    Management& management_;
    Transmitter transmitter_;
    Reassembler reassembler_;
};

} // namespace sccp
