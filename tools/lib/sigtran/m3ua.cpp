// M3UA (RFC 4666), as an ASP or an IPSP. A client asks to be up and active, and either end answers
// a peer that asks, which covers the single exchange and the double.
#include "tools/lib/sigtran/m3ua_frames.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>
#include <utility>

namespace tools::sigtran {
namespace {

using namespace m3ua;
using sccp::Bytes;
using sccp::raw;
using Servers = std::set<Session::Server>;

class M3ua final : public Framing {
public:
    M3ua(const Profile& profile, Host& host, LinkReport& report)
        : Framing(profile, host, report), link_(profile.link),
          asks_(!link_.server || link_.double_exchange || link_.to_gateway) {
        for (const RouteSettings& route : profile.routes)
            servers_.insert(route.routing_context);
        if (servers_.empty()) servers_.emplace();
        if (link_.server && link_.double_exchange) withdrawn_ = servers_;
        if (asks_) bare(Kind::aspup);
    }

    bool send(const Msu& msu, std::optional<std::uint32_t> routing_context) override {
        open(Kind::data);
        if (link_.appearance) word(Tag::appearance, *link_.appearance);
        if (routing_context) word(Tag::routing_context, *routing_context);
        const sccp::wire::Label& label = msu.label;
        head(Tag::protocol_data, label_size + msu.data.size());
        put(raw(label.opc), 4);
        put(raw(label.dpc), 4);
        put(label.service(), 1);
        put(label.sio >> 6U, 1);
        put(label.priority(), 1);
        put(label.sls, 1);
        put(msu.data);
        close();
        return true;
    }

    void send_heartbeat() override { bare(Kind::beat); }

    void repeat() override {
        if (asks_ && !is_up_) return bare(Kind::aspup);
        if (occupancy == Occupancy::unheard) occupancy = Occupancy::untold;
        if (std::exchange(asking, AspRequest::nothing) == AspRequest::inactive)
            return ask(AspRequest::inactive);
        if (asks_ && active_.empty() && !standing_by_) return ask_by_itself();
        if (state == LinkState::active && ++repeats_ % audit_period == 0) audit();
    }

    [[nodiscard]] bool serves(Server server) const override {
        return active_.contains(server) && !withdrawn_.contains(server);
    }

    void overridden(Server server) override {
        if (asks_ || active_.erase(server) == 0) return;
        notify(NotifyStatus::alternate_asp_active, {server});
        review("another link has taken its traffic");
    }

    void tell_of(Server server, ServerState now) override {
        if (!asks_ && peer_is_up_)
            notify(NotifyStatus{raw(NotifyStatus::as_inactive) + raw(now)}, {server});
    }

    void ask(AspRequest what) override {
        asking = what;
        open(what == AspRequest::active ? Kind::aspac : Kind::aspia);
        if (what == AspRequest::active && link_.mode != TrafficMode::unstated)
            word(Tag::traffic_mode, raw(link_.mode));
        put_contexts(servers_);
        close();
    }

private:
    static constexpr unsigned audit_period = 5; ///< in repeats

    void put_contexts(const Servers& servers) {
        const std::size_t count = servers.size() - servers.count(std::nullopt);
        if (count != 0) head(Tag::routing_context, 4 * count);
        for (const Server& server : servers)
            if (server) put(*server, 4);
    }
    /// An answer that has these parameters of the request.
    void echo(Kind kind, Bytes request, std::initializer_list<Tag> tags) {
        open(kind);
        for (const Tag tag : tags) {
            if (const auto value = find(request, tag)) {
                head(tag, value->size());
                put(*value);
            }
        }
        close();
    }

    void notify(NotifyStatus status, const Servers& servers) {
        open(Kind::ntfy);
        word(Tag::status, raw(status));
        put_contexts(servers);
        close();
    }

    /// Those that the message names, or else all.
    [[nodiscard]] Servers servers_in(Bytes frame) const {
        const auto contexts = find(frame, Tag::routing_context);
        if (!contexts || !has_contexts()) return servers_;
        Servers named;
        for (std::size_t at = 0; at < contexts->size(); at += 4)
            named.insert(number(*contexts, at, 4));
        return named;
    }

    /// `cause` is why it might serve less than it did.
    void review(const char* cause = "") {
        const bool serving =
            std::ranges::any_of(servers_, [&](Server server) { return serves(server); });
        enter(serving                          ? LinkState::active
              : (asks_ ? is_up_ : peer_is_up_) ? LinkState::inactive
                                               : LinkState::connected,
              state == LinkState::active ? cause : "");
    }

    void refuse(Bytes frame, Error error) {
        constexpr std::size_t max_quoted = 40;
        const Bytes quoted = frame.first(std::min(frame.size(), max_quoted));
        const Kind kind = kind_of(frame);
        ++(kind == Kind::data ? report_.discarded : report_.errors);
        if (kind == Kind::err) return;
        open(Kind::err);
        word(Tag::error_code, raw(error));
        if (const auto given = error == Error::invalid_routing_context
                                   ? find(frame, Tag::routing_context)
                                   : std::nullopt)
            word(Tag::routing_context, number(*given, 0, 4));
        if (const auto given =
                error == Error::invalid_appearance ? find(frame, Tag::appearance) : std::nullopt)
            word(Tag::appearance, number(*given, 0, 4));
        head(Tag::diagnostic, quoted.size());
        put(quoted);
        close();
    }

    void ask_by_itself() {
        standing_by_ = false;
        if (!profile_.network.standby) ask(AspRequest::active);
    }

    void about_point(Kind kind, std::uint32_t point) {
        open(kind);
        if (link_.appearance) word(Tag::appearance, *link_.appearance);
        put_contexts(servers_);
        word(Tag::affected_points, point);
        close();
    }

    void audit() {
        for (const sccp::PointCode point : doubtful_)
            about_point(Kind::daud, raw(point));
    }

    [[nodiscard]] std::optional<Error> fault_in(Bytes frame) const {
        std::optional<Error> fault;
        const bool fits = each_parameter(frame, [&](Tag tag, Bytes value) {
            const bool is_list = tag == Tag::routing_context || tag == Tag::affected_points;
            const bool is_word =
                tag == Tag::appearance || tag == Tag::traffic_mode || tag == Tag::status;
            if (is_list ? value.empty() || value.size() % 4 != 0 : is_word && value.size() != 4)
                fault = Error::parameter_field;
            else if (tag == Tag::appearance && link_.appearance &&
                     number(value, 0, 4) != *link_.appearance)
                fault = Error::invalid_appearance;
            else if (tag == Tag::routing_context && has_contexts() && !names_ours(value))
                fault = Error::invalid_routing_context;
            return fault.has_value();
        });
        return fits ? fault : Error::parameter_field;
    }

    /// The server that has none sorts first.
    [[nodiscard]] bool has_contexts() const { return servers_.rbegin()->has_value(); }

    [[nodiscard]] bool names_ours(Bytes contexts) const {
        for (std::size_t at = 0; at < contexts.size(); at += 4)
            if (servers_.contains(number(contexts, at, 4))) return true;
        return false;
    }

    void handle(Bytes frame) override {
        if (frame[0] != version) return refuse(frame, Error::invalid_version);
        const Kind kind = kind_of(frame);
        if (kind == Kind::err) return handle_error(frame);
        if (const auto fault = fault_in(frame)) return refuse(frame, *fault);
        switch (kind) {
        case Kind::data: return handle_data(frame);
        case Kind::ntfy: return handle_notice(frame);
        case Kind::duna:
        case Kind::dava:
        case Kind::daud:
        case Kind::scon:
        case Kind::dupu:
        case Kind::drst: return handle_network_state(kind, frame);
        case Kind::beat:
            open(Kind::beat_ack);
            put(frame.subspan(header_size));
            return close();
        case Kind::beat_ack: return;
        case Kind::aspup:
        case Kind::aspdn:
        case Kind::aspac:
        case Kind::aspia: return handle_request(kind, frame);
        case Kind::aspup_ack:
        case Kind::aspdn_ack:
        case Kind::aspac_ack:
        case Kind::aspia_ack:
            return asks_ ? handle_answer(kind) : refuse(frame, Error::unexpected_message);
        default:
            return refuse(frame, frame[2] > raw(Kind::aspac) >> 8U ? Error::unsupported_class
                                                                   : Error::unsupported_type);
        }
    }

    void handle_data(Bytes frame) {
        // On another stream, data may overtake the answer that makes us active.
        if (state != LinkState::active && !is_up_) return refuse(frame, Error::unexpected_message);
        const auto value = find(frame, Tag::protocol_data);
        if (!value) return refuse(frame, Error::missing_parameter);
        if (value->size() < label_size) return refuse(frame, Error::parameter_field);
        const Bytes area = *value;
        const sccp::wire::Label label{
            static_cast<std::uint8_t>((area[9] & 3U) << 6U | (area[10] & 3U) << 4U | area[8]),
            area[11], sccp::PointCode{number(area, 4, 4)}, sccp::PointCode{number(area, 0, 4)}};
        const sccp::wire::Variant variant = profile_.network.variant;
        if (area[8] > 0x0f || !variant.holds(label.dpc) || !variant.holds(label.opc))
            return refuse(frame, Error::invalid_value);
        deliver({label, area.subspan(label_size)});
    }

    void handle_error(Bytes frame) {
        ++report_.errors;
        const std::uint32_t code = number(find(frame, Tag::error_code).value_or(Bytes{}), 0, 4);
        if (std::exchange(last_error_, code) != code)
            enter(state, fmt::format("the peer sent ERR with code 0x{:02x}", code));
    }

    // RFC 4666 4.3.4.5: the notify procedures
    void handle_notice(Bytes frame) {
        const auto value = find(frame, Tag::status);
        if (!value) return refuse(frame, Error::missing_parameter);
        const NotifyStatus status{number(*value, 0, 4)};
        if (!asks_ || !is_up_) return;
        if (status == NotifyStatus::alternate_asp_active || status == NotifyStatus::as_active)
            occupancy = Occupancy::occupied;
        if (status == NotifyStatus::as_pending || status == NotifyStatus::as_inactive)
            occupancy = Occupancy::vacant;
        if (status == NotifyStatus::alternate_asp_active) {
            standing_by_ = true;
            for (const Server& server : servers_in(frame))
                active_.erase(server);
            review("another ASP has taken its traffic");
        } else if (standing_by_ &&
                   (status == NotifyStatus::as_pending || status == NotifyStatus::as_inactive)) {
            ask_by_itself();
        }
    }

    // RFC 4666 4.5: the availability and congestion of destinations
    void handle_network_state(Kind kind, Bytes frame) {
        const auto points = find(frame, Tag::affected_points);
        const auto detail = find(frame, kind == Kind::dupu ? Tag::user_cause : Tag::congestion);
        if (!points || (kind == Kind::dupu && !detail))
            return refuse(frame, Error::missing_parameter);
        if (state == LinkState::connected) return refuse(frame, Error::unexpected_message);
        const std::uint32_t value = number(detail.value_or(Bytes{}), 0, 4);
        for (std::size_t at = 0; at < points->size(); at += 4) {
            const PointRange range{sccp::PointCode{number(*points, at + 1, 3)}, (*points)[at]};
            if (kind == Kind::daud)
                about_point(range.pc == profile_.network.own ? Kind::dava : Kind::duna,
                            raw(range.pc));
            else if (kind == Kind::scon)
                host_.congested(link_.id, range,
                                static_cast<std::uint8_t>(detail ? value & 3U : 1));
            else if (kind == Kind::dupu)
                host_.user_unavailable(link_.id, range, static_cast<std::uint16_t>(value),
                                       static_cast<std::uint16_t>(value >> 16U));
            else
                set_reachable(range, kind != Kind::duna);
        }
    }

    void set_reachable(PointRange range, bool is) {
        for (const RouteSettings& route : profile_.routes) {
            if (!range.holds(route.destination)) continue;
            if (is)
                doubtful_.erase(route.destination);
            else
                doubtful_.insert(route.destination);
        }
        host_.reachable(link_.id, range, is);
    }

    // RFC 4666 4.3.4.1 to 4.3.4.4: ASP up, down, active and inactive, for the end that answers
    void handle_request(Kind kind, Bytes frame) {
        if (link_.to_gateway || (!peer_is_up_ && (kind == Kind::aspac || kind == Kind::aspia)))
            return refuse(frame, Error::unexpected_message);
        if (kind == Kind::aspac) return activate(frame);
        const bool again = kind == Kind::aspup && state == LinkState::active && !asks_;
        if (kind == Kind::aspia) {
            echo(Kind::aspia_ack, frame, {Tag::routing_context});
        } else {
            peer_is_up_ = kind == Kind::aspup;
            bare(peer_is_up_ ? Kind::aspup_ack : Kind::aspdn_ack);
        }
        if (again) refuse(frame, Error::unexpected_message);
        for (const Server& server : servers_in(frame)) {
            if (asks_)
                withdrawn_.insert(server);
            else
                active_.erase(server);
        }
        review(kind == Kind::aspia   ? "the peer asked to be inactive"
               : kind == Kind::aspdn ? "the peer went down"
                                     : "the peer began again");
    }

    void activate(Bytes frame) {
        const auto given = find(frame, Tag::traffic_mode);
        const std::uint32_t mode = given ? number(*given, 0, 4) : raw(link_.mode);
        const bool contradicts =
            !asks_ && link_.mode != TrafficMode::unstated && mode != raw(link_.mode);
        if (mode > raw(TrafficMode::broadcast) || (given && mode == 0) || contradicts)
            return refuse(frame, Error::unsupported_traffic_mode);
        const Servers named = servers_in(frame);
        if (!std::ranges::includes(servers_, named))
            return refuse(frame, Error::invalid_routing_context);
        overrides = !asks_ && mode == raw(TrafficMode::override);
        echo(Kind::aspac_ack, frame, {Tag::traffic_mode, Tag::routing_context});
        notify(NotifyStatus::as_active, named);
        for (const Server& server : named) {
            withdrawn_.erase(server);
            if (!asks_) active_.insert(server);
        }
        review();
    }

    void handle_answer(Kind kind) {
        if (kind == Kind::aspup_ack && !std::exchange(is_up_, true)) {
            review();
            ask_by_itself();
        } else if (kind == Kind::aspac_ack && is_up_) {
            // What a gateway said before may have ceased to be true.
            const bool afresh = std::exchange(active_, servers_).empty();
            for (const RouteSettings& route : profile_.routes)
                if (afresh && link_.to_gateway && link_.audits) doubtful_.insert(route.destination);
            standing_by_ = false;
            if (asking == AspRequest::active) asking = AspRequest::nothing;
            review();
            if (afresh) audit();
        } else if (kind == Kind::aspia_ack || kind == Kind::aspdn_ack) {
            is_up_ = is_up_ && kind == Kind::aspia_ack;
            if (asking == AspRequest::inactive) asking = AspRequest::nothing;
            if (!std::exchange(active_, {}).empty()) occupancy = Occupancy::vacant;
            review(is_up_ ? "the peer made it inactive" : "the peer took it down");
        }
    }

    const LinkSettings& link_;
    bool asks_;
    bool is_up_ = false; ///< our own ASPUP has been answered
    bool peer_is_up_ = false;
    bool standing_by_ = false;
    unsigned repeats_ = 0;
    std::uint32_t last_error_ = 0;
    Servers servers_;
    Servers active_;
    Servers withdrawn_;                  ///< by a peer that asks too
    std::set<sccp::PointCode> doubtful_; ///< destinations that are audited until they are available
};

} // namespace

std::unique_ptr<Session> start_m3ua(const Profile& profile, Host& host, LinkReport& report) {
    return std::make_unique<M3ua>(profile, host, report);
}

} // namespace tools::sigtran
