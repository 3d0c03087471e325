// Resolves the SIGTRAN commands into networks, routes and links for the link task.
#include "tools/lib/config/link_commands.hpp"

#include "scp/dsi/messages/role_fields.hpp"
#include "tools/lib/config/link_arguments.hpp"
#include "tools/lib/config/syntax/option_text.hpp"
#include "tools/lib/decode/point_code.hpp"
#include "tools/lib/decode/variant_name.hpp"

#include <algorithm>
#include <set>
#include <utility>

namespace tools::config {
namespace {

using namespace sigtran;

constexpr std::uint16_t m3ua_port = 2905;
constexpr std::uint16_t sccplite_port = 5000;
constexpr std::uint16_t sctp_over_udp_port = 9899;

struct Link : LinkSettings {
    std::size_t line;
};

class Resolver {
public:
    explicit Resolver(const std::map<unsigned, Context>& contexts) {
        namespace field = dsi::config;
        for (std::uint8_t number = 0; number < network_count; ++number) {
            NetworkSettings& network = networks[number] = {number};
            network.management = sccp::ModuleId{REM_API_ID};
            const auto context = contexts.find(number);
            if (context == contexts.end()) continue;
            const Octets& area = context->second.requests.front().parameters;
            network = {.number = number,
                       .variant = context->second.variant,
                       .own = field::point_code.as<sccp::PointCode>(area),
                       .sio = field::sio.as<std::uint8_t>(area),
                       .management = field::mngt_id.as<sccp::ModuleId>(area)};
            network.users[network.sio & 0x0fU] = context->second.module;
            has_sccp_[number] = true;
            for (const Request& request : context->second.requests)
                if (request.type == SCPX_MSG_OPTIONS && request.id == SCPXO_NODE &&
                    options_in(request).get<dsi::Arbiter>(SCPXON_STANDBY) == dsi::Arbiter::network)
                    standby_lines.push_back(request.line);
        }
        if (contexts.contains(0)) add_further_networks(contexts.at(0));
    }

    void system(LinkArguments& arguments) {
        local_ = arguments.addresses("IPADDR");
        udp_port = arguments.port("UDPPORT", sctp_over_udp_port);
        module = arguments.read<sccp::ModuleId>("MODULE").value_or(default_module);
    }

    void timer(LinkArguments& arguments) {
        const bool sctp = upper(arguments.read_text("TTYPE").value_or("")) == "SCTP";
        const bool heartbeat = upper(arguments.read_text("TO").value_or("")) == "HBT";
        const std::uint32_t time = 1000 * arguments.read_number("TSEC", 86400).value_or(0) +
                                   arguments.read_number("TMSEC", 86'400'000).value_or(0);
        if (heartbeat)
            (sctp ? sctp_heartbeat_ : heartbeat_) = time;
        else
            warning = "only the timer HBT can be set";
    }

    void network_context(LinkArguments& arguments) { read_network(arguments); }

    void local_server(LinkArguments& arguments) {
        const std::uint32_t id = arguments.id("LAS");
        NetworkSettings& network = read_network(arguments);
        const auto own = read_required_pc(arguments, "OPC", network);
        if (has_sccp_[network.number] && own != network.own)
            warning = "OPC is not the point code of SCCP_CONFIG, which is the one that is used";
        if (!has_sccp_[network.number]) network.own = own;
        define(local_servers_, id,
               {network.number, own, arguments.mode(), arguments.read_number("RC", UINT32_MAX)});
    }

    void remote_server(LinkArguments& arguments) {
        const std::uint32_t id = arguments.id("RAS");
        const NetworkSettings& network = read_network(arguments);
        define(remote_servers_, id,
               {network.number, read_required_pc(arguments, "DPC", network), arguments.mode(),
                arguments.read_number("RC", UINT32_MAX),
                arguments.read_number("TR", 60'000).value_or(0)});
    }

    void gateway_route(LinkArguments& arguments) {
        const std::uint32_t id = arguments.id("SNRT");
        const NetworkSettings& network = read_network(arguments);
        define(gateway_routes_, id,
               {network.number, read_required_pc(arguments, "DPC", network), arguments.mode(),
                std::nullopt});
    }

    void link(LinkArguments& arguments) {
        LinkSettings link{LinkId(arguments.id("SNLINK")), read_network(arguments).number};
        link.protocol = Protocol(arguments.choice("SNTYPE", {"M3UA", "SCCPLITE"}).value_or(0));
        const bool lite = link.protocol == Protocol::sccplite;
        link.transport = Transport(arguments.choice("TRANSPORT", {"SCTP", "UDP", "TCP"})
                                       .value_or(raw(lite ? Transport::tcp : Transport::sctp)));
        link.server = arguments.choice("SNEND", {"C", "S"}).value_or(0) == 1;
        const auto gateway = arguments.read_number("SG", UINT16_MAX);
        link.to_gateway = gateway.value_or(0) != 0;
        link.audits = arguments.yes("DAUD", !lite) && !lite;
        link.double_exchange = arguments.choice("IPSP", {"SE", "DE"}).value_or(0) == 1;
        link.appearance = arguments.read_number("NA", UINT32_MAX);
        link.peer = arguments.addresses("IPADDR");
        link.local = arguments.addresses("HIPADDR");
        if (link.local.empty()) link.local = local_;
        const std::uint16_t default_port = lite ? sccplite_port : m3ua_port;
        link.local_port = arguments.port("HPORT", link.server ? default_port : 0);
        link.peer_port = arguments.port("PPORT", link.server ? 0 : default_port);
        link.peer_udp_port = arguments.port("PUDPPORT", sctp_over_udp_port);
        link.heartbeat = arguments.yes("M3UAHBT", true) ? heartbeat_ : 0;
        link.sctp_heartbeat = sctp_heartbeat_;
        const std::string_view unit = arguments.read_text("UNIT").value_or("");
        link.unit_name.assign(unit.begin(), unit.end());
        arguments.read_text("MAXSIF"); // SCCP's max_sif is the limit

        if (link.peer.empty()) throw InputError("IPADDR is missing");
        if (lite && link.transport != Transport::tcp) throw InputError("SCCPLITE runs on TCP only");
        if (!link.valid())
            throw InputError("a port may not be 0, and UNIT may have at most 64 characters");
        if (links.size() == max_links) throw InputError("there may be at most 256 links");
        for (const auto& [id, other] : links)
            if (link.server && other.server && link.peer == other.peer &&
                link.local_port == other.local_port && link.peer_port == other.peer_port &&
                link.unit_name != other.unit_name)
                throw InputError(
                    fmt::format("UNIT cannot tell it from link {}: give it another HPORT", id));
        define(links, raw(link.id), {link, line});
        if (link.to_gateway) gateways_[*gateway].links.push_back(raw(link.id));
    }

    void binding(LinkArguments& arguments) {
        arguments.read_text("SNLB");
        const Server& local = find(local_servers_, arguments, "LAS");
        const auto context = arguments.read_number("RC", UINT32_MAX);
        Peer& peer = arguments.has("SG") ? find(gateways_, arguments, "SG")
                                         : find(remote_servers_, arguments, "RAS").peer;
        peer.binding = {local.mode, context ? context : local.routing_context};
    }

    void server_link(LinkArguments& arguments) {
        arguments.read_text("SNAL");
        const Server& server = find(remote_servers_, arguments, "RAS");
        add_route(server, server.peer, find(links, arguments, "SNLINK"));
    }

    void route_gateway(LinkArguments& arguments) {
        arguments.read_text("SNRL");
        const Server& destination = find(gateway_routes_, arguments, "SNRT");
        const Peer& gateway = find(gateways_, arguments, "SG");
        for (const std::uint32_t id : gateway.links)
            add_route(destination, gateway, links.at(id));
    }

    std::size_t line = 0;
    std::string warning; ///< about the line being resolved
    sccp::ModuleId module = default_module;
    std::uint16_t udp_port = sctp_over_udp_port;
    std::array<NetworkSettings, network_count> networks;
    std::array<bool, network_count> in_first_module{};
    std::map<std::uint32_t, Link> links;
    std::vector<std::pair<std::size_t, RouteSettings>> routes;
    std::map<LinkId, std::set<sccp::PointCode>> reached;
    std::vector<std::size_t> standby_lines; ///< the lines that have standby=network

private:
    /// An SCCP_NETWORK of the first module that shares its MTP acts as the context of that number.
    void add_further_networks(const Context& first) {
        const auto mtp = dsi::config::mtp_id.as<sccp::ModuleId>(first.requests.front().parameters);
        for (const Request& request : first.requests) {
            if (request.type != SCPX_MSG_OPTIONS || request.id != SCPXO_NETWORK) continue;
            const dsi::OptionList list = options_in(request);
            const auto number = list.get<std::uint8_t>(SCPXON_NUMBER);
            auto variant = dsi::variant_in(list);
            if (!variant || number >= network_count || has_sccp_[number] ||
                list.get(SCPXON_MTP_ID, mtp) != mtp)
                continue;
            variant->network = sccp::NetworkId::first; // `number` identifies the network
            NetworkSettings& network = networks[number];
            network = {.number = number,
                       .variant = *variant,
                       .own = list.get<sccp::PointCode>(SCPXON_OWN_PC),
                       .sio = list.get(SCPXON_SIO, network.sio),
                       .management = networks[0].management};
            network.users[network.sio & 0x0fU] = first.module;
            has_sccp_[number] = true;
            in_first_module[number] = true;
        }
    }

    struct Binding {
        TrafficMode mode{};
        std::optional<std::uint32_t> routing_context;
    };
    struct Peer {
        std::optional<Binding> binding;
        std::vector<std::uint32_t> links;
    };
    struct Server {
        std::uint8_t network;
        sccp::PointCode pc;
        TrafficMode mode;
        std::optional<std::uint32_t> routing_context;
        std::uint32_t recovery = 0;
        Peer peer{};
    };

    template <typename Thing>
    static void define(std::map<std::uint32_t, Thing>& things, std::uint32_t id, Thing thing) {
        if (!things.emplace(id, thing).second)
            throw InputError("id " + std::to_string(id) + " is already used");
    }
    template <typename Thing>
    static Thing& find(std::map<std::uint32_t, Thing>& things, LinkArguments& arguments,
                       const char* name) {
        const std::uint32_t id = arguments.id(name);
        if (!things.contains(id))
            throw InputError("no line defines " + std::string{name} + " " + std::to_string(id));
        return things.at(id);
    }

    NetworkSettings& read_network(LinkArguments& arguments) {
        NetworkSettings& network = networks[arguments.network()];
        if (const auto name = arguments.read_text("SS7MD")) {
            const wire::Variant variant = parse_variant(*name);
            if (!has_sccp_[network.number]) network.variant = variant;
            if (variant.pc_size != network.variant.pc_size)
                throw InputError("SS7MD has another size of point code than SCCP_CONFIG");
        }
        return network;
    }

    static sccp::PointCode read_required_pc(LinkArguments& arguments, const char* name,
                                            const NetworkSettings& network) {
        const auto text = arguments.read_text(name);
        if (!text) throw InputError(std::string{name} + " is missing");
        return parse_point_code(*text, name, network.variant);
    }

    /// Without an SNLBI line, a route is bound to the local AS if there is exactly one.
    void add_route(const Server& to, const Peer& peer, LinkSettings& link) {
        if (link.network != to.network) throw InputError("the link is in another network context");
        if (routes.size() == max_routes || reached[link.id].size() == max_routes_per_link)
            throw InputError("there may be at most 16384 routes, and 1024 on one link");
        if (!reached[link.id].insert(to.pc).second)
            throw InputError("the link already leads to that point code");
        const Server* only = local_servers_.size() == 1 ? &local_servers_.begin()->second : nullptr;
        const Binding binding = peer.binding.value_or(
            only != nullptr ? Binding{only->mode, only->routing_context} : Binding{});
        const bool as_bound =
            link.to_gateway || (!link.server && binding.mode != TrafficMode::unstated);
        link.mode = as_bound ? binding.mode : to.mode;
        const auto context = to.routing_context ? to.routing_context : binding.routing_context;
        const RouteSettings route{to.network, to.pc, link.id, to.mode, context, to.recovery};
        routes.emplace_back(line, route);
    }

    std::array<bool, network_count> has_sccp_{};
    std::vector<IpAddress> local_;
    std::uint32_t heartbeat_ = 10'000;
    std::uint32_t sctp_heartbeat_ = 0;
    std::map<std::uint32_t, Server> local_servers_;
    std::map<std::uint32_t, Server> remote_servers_;
    std::map<std::uint32_t, Server> gateway_routes_;
    std::map<std::uint32_t, Peer> gateways_;
};

// The commands, in the order in which they are resolved. `readers` has the same order.
constexpr std::array<std::string_view, 10> verb_names{"CNSYS", "CNTOS", "CNNCI", "SNAPI", "SNRAI",
                                                      "SNRTI", "SNSLI", "SNLBI", "SNALI", "SNRLI"};
constexpr std::array readers{
    &Resolver::system,       &Resolver::timer,         &Resolver::network_context,
    &Resolver::local_server, &Resolver::remote_server, &Resolver::gateway_route,
    &Resolver::link,         &Resolver::binding,       &Resolver::server_link,
    &Resolver::route_gateway};

/// The network can choose the primary only if it moves all of a node's traffic at once.
void check_standby(const Resolver& resolved, Diagnostics& diagnostics) {
    if (resolved.standby_lines.size() > 1)
        diagnostics.error(resolved.standby_lines.back(),
                          "only one context may have standby=network");
    for (const auto& [id, link] : resolved.links)
        if (link.protocol != Protocol::m3ua || link.mode != TrafficMode::override ||
            (link.server && !link.to_gateway))
            diagnostics.error(link.line,
                              "with standby=network, each link must be an M3UA ASP with TRMD=OR");
}

Context requests_of(Resolver& resolved, Diagnostics& diagnostics) {
    const bool standby = !resolved.standby_lines.empty();
    if (standby && !diagnostics.failed()) check_standby(resolved, diagnostics);
    Context context{resolved.module};
    std::set<std::uint8_t> used;
    bool tunnels = false;
    for (const auto& [id, link] : resolved.links) {
        used.insert(link.network);
        if (resolved.in_first_module[link.network])
            used.insert(0); // so that the link task sees that the user is shared
        tunnels = tunnels || link.transport == Transport::udp;
        if (!resolved.reached.contains(link.id) && !diagnostics.failed())
            diagnostics.warning(link.line, "the link leads nowhere: it has no SNALI or SNRLI line");
    }
    for (const std::uint8_t number : used) {
        resolved.networks[number].standby = standby;
        resolved.networks[number].udp_port = tunnels ? resolved.udp_port : 0;
        context.requests.push_back({resolved.links.begin()->second.line, message_type::network, 0,
                                    pack(resolved.networks[number])});
    }
    for (const auto& [line, route] : resolved.routes)
        context.requests.push_back({line, message_type::route, 0, pack(route)});
    for (const auto& [id, link] : resolved.links)
        context.requests.push_back({link.line, message_type::link, 0, pack(LinkSettings{link})});
    return context;
}

} // namespace

std::span<const std::string_view> LinkCommands::verbs() {
    return verb_names;
}

void LinkCommands::add(std::size_t line, const std::string& verb, std::string_view rest) {
    std::string fields{rest};
    std::erase_if(fields, [](char c) { return c == ' ' || c == '\t'; });
    if (!fields.starts_with(':')) throw InputError(verb + " must be followed by a colon");
    if (fields.ends_with(';')) fields.pop_back();
    if (fields.find(';') != std::string::npos)
        throw InputError(verb + ": a line may have only one command");
    std::ranges::replace(fields, ',', ' ');
    lines_.push_back({line, verb, fields.substr(1)});
}

Context LinkCommands::resolve(const std::map<unsigned, Context>& contexts,
                              Diagnostics& diagnostics) const {
    Resolver resolver{contexts};
    for (const auto& [network, service, module] : users_)
        resolver.networks[network].users[service] = module;
    for (std::size_t i = 0; i < readers.size(); ++i) {
        for (const Line& line : lines_) {
            if (line.verb != verb_names[i]) continue;
            resolver.line = line.number;
            try {
                LinkArguments arguments{line.fields};
                (resolver.*readers[i])(arguments);
                arguments.Fields::finish();
                for (const std::string& unused : arguments.unused())
                    diagnostics.warning(line.number, line.verb + ": this has no effect: " + unused);
            } catch (const InputError& error) {
                diagnostics.error(line.number, line.verb + ": " + error.what());
            }
            if (!resolver.warning.empty())
                diagnostics.warning(line.number,
                                    line.verb + ": " + std::exchange(resolver.warning, {}));
        }
    }
    return requests_of(resolver, diagnostics);
}

} // namespace tools::config
