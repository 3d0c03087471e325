#include "tools/lib/sigtran/session.hpp"

#include "scp/dsi/messages/fields.hpp"

namespace tools::sigtran {

std::unique_ptr<Session> Session::start(const Profile& profile, Host& host, LinkReport& report) {
    return (profile.link.protocol == Protocol::m3ua ? start_m3ua : start_sccplite)(profile, host,
                                                                                   report);
}

std::size_t Session::receive(sccp::Bytes octets) {
    stalled = false;
    for (std::size_t used = 0;;) {
        const sccp::Bytes rest = octets.subspan(used);
        const std::size_t size = frame_size(rest);
        if (size > longest_frame)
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
    host_.changed(profile_.link.id, next, cause);
}

void Session::deliver(const Msu& msu) {
    const Host::Delivery delivery = host_.deliver(profile_.link.id, msu);
    stalled = delivery == Host::Delivery::later;
    if (!stalled) ++(delivery == Host::Delivery::done ? report_.received : report_.discarded);
}

void Session::put(std::size_t value, std::size_t size) {
    while (size-- > 0)
        output.push_back(static_cast<std::uint8_t>(value >> 8 * size));
}

std::uint32_t Session::number(sccp::Bytes octets, std::size_t at, std::size_t size) {
    return sccp::dsi::Field{at, size, {}}.in(octets);
}

} // namespace tools::sigtran
