// SCCPlite: SCCP messages in IPA frames, with no routing label.
#include "tools/lib/sigtran/session.hpp"

#include "gct/base/values.hpp"

namespace tools::sigtran {
namespace {

using sccp::Bytes;

constexpr std::size_t header_size = 3;
constexpr std::size_t stream_at = 2; ///< after the two octets of length
enum IpaStream : std::uint8_t { sccp_stream = 0xfd, control_stream = 0xfe };
enum Control : std::uint8_t {
    ping = 0,
    pong = 1,
    identity_request = 4,
    identity = 5,
    identity_ack = 6
};
constexpr std::uint8_t unit_name_tag = 1;

class Sccplite final : public Session {
public:
    Sccplite(const LinkProfile& profile, SessionOwner& owner, LinkReport& report)
        : Session(profile, owner, report) {
        if (profile.link.server)
            put_frame(control_stream, Octets{identity_request, 1, unit_name_tag});
    }

    bool send(const Msu& msu, std::optional<std::uint32_t> /*routing_context*/) override {
        if (msu.label.service() != sccp::wire::sccp_service) return false;
        put_frame(sccp_stream, msu.data);
        return true;
    }
    void send_heartbeat() override { put_frame(control_stream, Octets{ping}); }

    [[nodiscard]] std::size_t frame_size(Bytes octets) const override {
        return octets.size() < header_size ? 0 : header_size + read_number(octets, 0, 2);
    }
    [[nodiscard]] std::optional<std::uint8_t> sls_of(Bytes frame) const override {
        return frame[stream_at] == sccp_stream ? std::optional<std::uint8_t>{0} : std::nullopt;
    }

private:
    void put_frame(IpaStream stream, Bytes contents) {
        put(contents.size(), 2);
        put(stream, 1);
        put(contents);
    }

    void handle(Bytes frame) override {
        const Bytes contents = frame.subspan(header_size);
        if (frame[stream_at] == control_stream && !contents.empty())
            return handle_control(contents);
        if (frame[stream_at] != sccp_stream) return; // other streams, such as MGCP, are ignored
        if (!identified_ || profile_.routes.empty()) {
            ++report_.discarded;
            return;
        }
        if (state != LinkState::active) enter(LinkState::active);
        // SCCPlite has no SLS. One fixed value for the link keeps its messages in order.
        const auto sls = static_cast<std::uint8_t>(sccp::raw(profile_.link.id) & 0x0fU);
        deliver({{.sio = profile_.network.sio,
                  .sls = sls,
                  .dpc = profile_.network.own,
                  .opc = profile_.routes.front().destination},
                 contents});
    }

    void handle_control(Bytes contents) {
        const bool server = profile_.link.server;
        if (contents[0] == ping) put_frame(control_stream, Octets{pong});
        if (contents[0] == identity_request && !server) send_identity();
        if (contents[0] == identity && server) check_identity(contents.subspan(1));
        if (contents[0] != identity_ack || state == LinkState::active || (server && !identified_))
            return;
        if (!server) put_frame(control_stream, Octets{identity_ack});
        identified_ = true;
        enter(LinkState::active);
    }

    void send_identity() {
        const std::vector<char>& name = profile_.link.unit_name;
        Octets answer{identity, 0, static_cast<std::uint8_t>(name.size() + 2), unit_name_tag};
        answer.insert(answer.end(), name.begin(), name.end());
        answer.push_back(0);
        put_frame(control_stream, answer);
    }

    void check_identity(Bytes items) {
        std::string name;
        while (const std::size_t size = read_number(items, 0, 2)) {
            if (2 + size > items.size()) break;
            const Bytes item = items.subspan(2, size);
            if (item[0] == unit_name_tag) name.assign(item.begin() + 1, item.end());
            items = items.subspan(2 + size);
        }
        name.resize(std::min(name.size(), name.find('\0')));
        const std::vector<char>& wanted = profile_.link.unit_name;
        if (!wanted.empty() && name != std::string_view{wanted.data(), wanted.size()})
            throw LinkError("the peer's unit name is " + in_quotes(name));
        identified_ = true;
        put_frame(control_stream, Octets{identity_ack});
    }

    bool identified_ = false;
};

} // namespace

std::unique_ptr<Session> start_sccplite(const LinkProfile& profile, SessionOwner& owner,
                                        LinkReport& report) {
    return std::make_unique<Sccplite>(profile, owner, report);
}

} // namespace tools::sigtran
