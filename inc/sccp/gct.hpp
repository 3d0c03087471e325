// For GCT applications in C++20: primitives as values, with no packing of octets. It is all in
// headers, and needs only libgctlib.
#pragma once

#include "sccp/detail/packing.hpp"
#include "ss7_inc.h"
#include "sysgct.h"

#include <memory>

namespace sccp::app {

struct Release {
    void operator()(HDR* header) const { relm(header); }
};
/// Owns a GCT message, and releases it to its pool.
using Message = std::unique_ptr<HDR, Release>;

/// An application's interface to one SCCP module.
struct GctUser {
    ModuleId self{};
    wire::Variant variant = wire::itu; ///< of the application's network
    ModuleId sccp{SCP_TASK_ID};
    std::uint8_t context = 0; ///< the module's `nc`, which it sends in place of a network

    /// False if there was no buffer, or no such module. Throws std::invalid_argument for what a
    /// primitive cannot hold.
    [[nodiscard]] bool send(const Primitive& primitive) const {
        const detail::Packed packed = std::visit(detail::Packer{variant}, primitive);
        MSG* made = getm(packed.type, packed.id, 0, static_cast<u16>(packed.parameters.size()));
        if (made == nullptr) return false;
        made->hdr.src = raw(self);
        made->hdr.dst = raw(sccp);
        made->hdr.status = 0;
        wire::store(get_param(made), packed.parameters);
        if (GCT_send(made->hdr.dst, &made->hdr) == 0) return true;
        relm(&made->hdr);
        return false;
    }

    /// Returns nothing if the message is not an SCCP indication.
    [[nodiscard]] std::optional<Primitive> read(HDR& header) const {
        auto* message = reinterpret_cast<MSG*>(&header);
        auto primitive =
            detail::unpack(header.type, header.id, {get_param(message), message->len}, variant);
        if (auto* status = primitive ? std::get_if<Status>(&*primitive) : nullptr;
            status != nullptr && raw(network_of(status->pc)) == context)
            status->pc = PointCode{code_of(status->pc)};
        return primitive;
    }

    /// Waits for the next primitive, and drops any other message. Nothing once the environment has
    /// been stopped.
    [[nodiscard]] std::optional<Primitive> receive() const {
        while (const Message message{GCT_receive(raw(self))})
            if (auto primitive = read(*message)) return primitive;
        return std::nullopt;
    }
};

} // namespace sccp::app
