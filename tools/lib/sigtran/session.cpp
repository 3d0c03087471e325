// What the M3UA and SCCPlite sessions share: splitting input into frames, and delivery.
#include "tools/lib/sigtran/session.hpp"

#include "gct/base/field.hpp"

namespace tools::sigtran {

std::unique_ptr<Session> Session::start(const LinkProfile& profile, SessionOwner& owner,
                                        LinkReport& report) {
    return (profile.link.protocol == Protocol::m3ua ? start_m3ua : start_sccplite)(profile, owner,
                                                                                   report);
}

std::size_t Session::receive(sccp::Bytes octets) {
    stalled = false;
    for (std::size_t used = 0;;) {
        const sccp::Bytes rest = octets.subspan(used);
        const std::size_t size = frame_size(rest);
        if (size > max_frame_size)
            throw LinkError("the peer sent a frame of " + std::to_string(size) +
                            " octets; the limit is 8192");
        if (size == 0 || size > rest.size()) return used;
        handle(rest.first(size));
        if (stalled) return used;
        used += size;
    }
}

void Session::enter(LinkState next, const std::string& cause) {
    state = next;
    owner_.changed(profile_.link.id, next, cause);
}

void Session::deliver(const Msu& msu) {
    const SessionOwner::Delivery delivery = owner_.deliver(profile_.link.id, msu);
    stalled = delivery == SessionOwner::Delivery::later;
    if (!stalled)
        ++(delivery == SessionOwner::Delivery::done ? report_.received : report_.discarded);
}

void Session::put(std::size_t value, std::size_t size) {
    while (size-- > 0)
        output.push_back(static_cast<std::uint8_t>(value >> 8 * size));
}

std::uint32_t Session::read_number(sccp::Bytes octets, std::size_t at, std::size_t size) {
    return gct::Field{at, size, {}}.in(octets);
}

} // namespace tools::sigtran
