#include "scp/dsi/handlers/node.hpp"

#include <algorithm>

namespace sccp::dsi {

ConfirmStatus format_error(Node& node, ConfirmStatus status, const char* cause) {
    node.outbox.software_event(SCPSWE_FMT_ERR, 0, SCPt_err_fmt);
    node.outbox.explain([&] { return std::string{"a primitive was refused: "} + cause; });
    return status;
}

ConfirmStatus answer(Node& node, Inbound& request, Bytes head, Bytes rest) {
    const std::size_t size = head.size() + rest.size();
    const auto copy = [&](std::uint8_t* area) {
        std::ranges::copy(rest, std::ranges::copy(head, area).out);
    };
    if (size <= request.parameters.size()) {
        request.parameters = request.parameters.first(size);
        copy(request.parameters.data());
    } else if (request.wants_confirmation) {
        std::vector<std::uint8_t> area(size);
        copy(area.data());
        if (!node.outbox.post_if_room(confirmation_of(request, 0, node.outbox.port().instance()),
                                      area))
            return ConfirmStatus::no_resources;
        request.wants_confirmation = false;
    }
    return ConfirmStatus::ok;
}

} // namespace sccp::dsi
