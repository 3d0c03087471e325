// Three whole modules under unitdata, segments and classes 2 and 3, while any allocation or send
// may fail, any reader may pause, and any sccp may restart. Each seed is one run.
// SIMULATION_SECONDS runs seed after seed for that long, and SIMULATION_SEED traces one seed.
#include "test/unit/simulation/host.hpp"

#include <boost/test/unit_test.hpp>

BOOST_AUTO_TEST_SUITE(faults)

using namespace test;

const SimulatedHost::Configuration& configuration_of(unsigned pc, const ModelSettings& settings) {
    static std::map<std::pair<unsigned, ModelSettings>, SimulatedHost::Configuration> parsed;
    SimulatedHost::Configuration& requests = parsed[{pc, settings}];
    if (!requests.empty()) return requests;
    tools::Diagnostics diagnostics{"simulation"};
    const auto configuration = tools::config::parse(model_configuration(pc, settings), diagnostics);
    BOOST_TEST_REQUIRE(!diagnostics.failed(), diagnostics.text());
    return requests = configuration.contexts.at(0).requests;
}

class Run {
public:
    Run(unsigned seed, bool traced) : random_(seed) {
        random_.discard(4);
        const ModelSettings settings{.backlog = pick({16U, 64U, 65536U}), .keep = below(2) == 0};
        for (const unsigned pc : {own_pc, peer_pc, relay_pc})
            hosts_.try_emplace(pc, configuration_of(pc, settings), 6 + below(40), traffic_log,
                               random_);
        for (const Endpoint user : {Endpoint{own_pc, 8}, {own_pc, 9}, {peer_pc, 8}, {peer_pc, 9}})
            users_.emplace_back(user, traffic_log, random_);
        for (auto& [pc, host] : hosts_)
            if (traced) host.trace_label = std::to_string(pc);
        settle(0);
    }

    void run_with_faults() {
        const unsigned restart_rate = pick({0U, 1U, 4U}), pause_rate = pick({0U, 10U, 40U}),
                       state_rate = pick({0U, 4U});
        for (auto& [pc, host] : hosts_) {
            host.failure_rate = pick({0U, 2U, 30U});
            host.queue_limit = pick<std::size_t>({3, SIZE_MAX});
        }
        for (step_ = 1; step_ <= 600; ++step_) {
            for (ModelUser& user : users_)
                if (below(2) == 0) user.act();
            const unsigned pc = pick({own_pc, peer_pc, relay_pc});
            if (below(600) < restart_rate) {
                hosts_.at(pc).restart();
                ++restarts;
            }
            if (below(600) < pause_rate)
                paused_until_[{pc,
                               pick({sccp_id, mtp_id, module_of({pc, 8}), module_of({pc, 9})})}] =
                    step_ + below(150);
            if (below(600) < state_rate) change_a_state();
            for (unsigned turns = below(12); turns != 0; --turns)
                step_tasks();
            if (step_ % 10 == 0) tick();
        }
    }

    void check() {
        paused_until_.clear();
        for (auto& [pc, host] : hosts_)
            host.failure_rate = 0;
        if (!route_is_up_) change_route();
        check_and_disconnect(users_, traffic_log, [&](unsigned ticks) { settle(ticks); });
        for (auto& [pc, host] : hosts_) {
            host.read_counters();
            const Hex in_use =
                to_hex(host.ask(SCPX_MSG_R_CONN, Octets(SCPXML_R_CONN + 100))).substr(8, 24);
            const Hex waiting = to_hex(host.ask(SCPX_MSG_R_BACKLOG, Octets(SCPXML_R_BACKLOG)));
            if (in_use != zeros(12) || !waiting.ends_with(zeros(9) + "0100" + zeros(8)))
                traffic_log.fail(
                    Invariant::nothing_left,
                    fmt::format("{} has {} in use and {} waiting", pc, in_use, waiting));
        }
        traffic_log.check_unitdata();
    }

    TrafficLog traffic_log;
    unsigned restarts = 0;

private:
    unsigned below(unsigned limit) { return random_() % limit; }
    template <typename Value>
    Value pick(std::initializer_list<Value> values) {
        return values.begin()[below(values.size())];
    }
    bool is_running(unsigned pc, unsigned module) {
        const auto pause = paused_until_.find({pc, module});
        return pause == paused_until_.end() || pause->second <= step_;
    }

    void change_a_state() {
        ModelUser& user = users_[below(users_.size())];
        below(3) == 0 ? change_route() : user.set_in_service(!user.in_service());
    }
    /// Fails or restores the route between the two end nodes. What the MTP has accepted still
    /// arrives.
    void change_route() {
        route_is_up_ = !route_is_up_;
        tell_route_state(own_pc);
        tell_route_state(peer_pc);
    }
    void tell_route_state(unsigned pc) {
        const unsigned type = route_is_up_ ? MTP_MSG_RESUME : MTP_MSG_PAUSE;
        network_[pc].push_back({type, 0, mtp_id, octets(be(pc == own_pc ? peer_pc : own_pc, 4))});
    }

    /// Each task that is not paused handles a message. False if none had one.
    bool step_tasks() {
        bool busy = false;
        for (auto& [pc, host] : hosts_) {
            busy |= host.run_loader();
            if (is_running(pc, sccp_id)) busy |= host.run_sccp();
            if (is_running(pc, mtp_id)) busy |= run_mtp(pc, host);
        }
        for (ModelUser& user : users_) {
            SimulatedHost& host = hosts_.at(user.self().pc);
            busy |= offer_first(user.requests, host);
            if (!is_running(user.self().pc, module_of(user.self()))) continue;
            if (const auto message = host.read(module_of(user.self()))) {
                user.receive(*message);
                busy = true;
            }
        }
        return busy;
    }
    bool run_mtp(unsigned pc, SimulatedHost& host) {
        auto message = host.read(mtp_id);
        if (message && message->type == MTP_MSG_UPDATE_L4) tell_route_state(pc);
        if (message && message->type == API_MSG_TX_REQ) {
            const unsigned dpc = message->parameters[1] | (message->parameters[2] & 0x3fU) << 8U;
            network_[dpc].push_back({API_MSG_RX_IND, 3, mtp_id, std::move(message->parameters)});
        }
        return offer_first(network_[pc], host) || message;
    }
    static bool offer_first(std::deque<GctMessage>& messages, SimulatedHost& host) {
        if (messages.empty()) return false;
        if (host.offer(messages.front())) messages.pop_front();
        return true;
    }
    void tick() {
        for (auto& [pc, host] : hosts_)
            host.tick();
    }
    /// Runs until all is quiet, and again after each of these ticks.
    void settle(unsigned ticks) {
        for (;; --ticks, tick()) {
            // A turn with no message may still have drained a backlog.
            for (unsigned turns = 0, quiet = 0; quiet < 2; quiet = step_tasks() ? 0 : quiet + 1)
                if (++turns == 100'000)
                    return traffic_log.fail(Invariant::nothing_left, "the traffic never ends");
            if (ticks == 0) return;
        }
    }

    std::minstd_rand random_;
    std::map<unsigned, SimulatedHost> hosts_;
    std::vector<ModelUser> users_;
    std::map<unsigned, std::deque<GctMessage>> network_; ///< by destination
    std::map<std::pair<unsigned, unsigned>, unsigned> paused_until_;
    unsigned step_ = 0;
    bool route_is_up_ = true;
};

unsigned setting(const char* name, unsigned otherwise) {
    const char* value = std::getenv(name);
    return value != nullptr ? std::stoul(value) : otherwise;
}

BOOST_AUTO_TEST_CASE(no_fault_corrupts_a_message_crosses_connections_or_loses_an_n_disconnect) {
    using Clock = std::chrono::steady_clock;
    const unsigned traced = setting("SIMULATION_SEED", 0);
    const unsigned first = std::max(traced, 1U), min_seeds = traced != 0 ? 1 : 1000;
    const auto end = Clock::now() + std::chrono::seconds{setting("SIMULATION_SECONDS", 0)};
    TrafficLog::Totals totals;
    std::uint64_t restarts = 0;
    std::map<Invariant, std::pair<unsigned, std::string>> broken;
    unsigned seed = first;
    for (; seed < first + min_seeds || Clock::now() < end; ++seed) {
        Run run{seed, traced != 0};
        run.traffic_log.totals = totals;
        run.run_with_faults();
        run.check();
        totals = run.traffic_log.totals;
        restarts += run.restarts;
        for (const auto& [invariant, what] : run.traffic_log.broken)
            if (broken[invariant].first++ < 3)
                broken[invariant].second += fmt::format("\n  seed {}: {}", seed, what);
    }
    for (const auto& [invariant, cases] : broken)
        BOOST_ERROR("in " << cases.first << " seeds it is not true that " << name_of(invariant)
                          << cases.second);
    BOOST_TEST_MESSAGE(seed - first << " seeds, " << restarts << " restarts: " << totals.text());
    if (traced != 0) return;
    BOOST_TEST(std::min({restarts, totals.reassembled, totals.returned, totals.nsdus, totals.ends,
                         totals.resets, totals.states}) > 50U,
               "each kind of event has been tried");
}

BOOST_AUTO_TEST_SUITE_END()
