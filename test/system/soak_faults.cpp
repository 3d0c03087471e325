// The checks of the fault simulation, on real processes: three sccp tasks and mtp_loop on the
// default pool, while readers pause and tasks are stopped and killed. SOAK_MESSAGES says how much.
#include "test/support/environment.hpp"
#include "test/support/traffic_model.hpp"

#include <boost/test/unit_test.hpp>

#include <csignal>
#include <thread>

BOOST_AUTO_TEST_SUITE(soak)

using namespace test;

class FaultyNetwork : Environment {
public:
    FaultyNetwork() {
        std::string system = locals({mtp_id, requester_id, 0x1d, 0x2d, 0x3d, 0x4d, 0xef}) +
                             "NUM_LMSGS 100\nFORK_PROCESS s7_log -q -o0\n";
        for (const auto& [pc, node] : nodes_) {
            scratch.write(
                std::to_string(pc),
                model_configuration(pc, {.backlog = 64}, fmt::format("module={}", node.module)));
            system += locals({node.module, node.module + 0x90});
        }
        start(system + "FORK_PROCESS mtp_loop -p100=0x33 -p200=0x34 -p300=0x35\n", {"-d"});
        for (auto& [pc, node] : nodes_)
            start_sccp(pc);
        for (const Endpoint user : {Endpoint{own_pc, 8}, {own_pc, 9}, {peer_pc, 8}, {peer_pc, 9}})
            users_.emplace_back(user, traffic_log, random_);
        settle(0);
    }

    /// Traffic, with one fault.
    void run_round() {
        const unsigned pc = 100 * (1 + below(3));
        const pid_t stopped = below(2) == 0 ? task("mtp_loop") : nodes_.at(pc).sccp->id();
        const unsigned fault = below(8);
        if (fault < 2) kill(stopped, SIGSTOP);
        if (fault >= 2 && fault < 6) paused_ = &users_[below(users_.size())];
        if (ModelUser& user = users_[below(users_.size())]; below(user.in_service() ? 20 : 2) == 0)
            user.set_in_service(!user.in_service());
        for (unsigned step = 0; step < 300; ++step) {
            users_[below(users_.size())].act();
            step_tasks();
            if (step == 150 && fault >= 5) restart(pc);
            if (step % 30 == 0) std::this_thread::yield();
        }
        kill(stopped, SIGCONT);
        paused_ = nullptr;
        settle(1);
    }

    void check() {
        check_and_disconnect(users_, traffic_log, [&](unsigned ticks) { settle(ticks); });
        for (auto& [pc, node] : nodes_) {
            traffic_log.read_losses(requester_for(node));
            if (to_hex(requester_for(node)(SCPX_MSG_R_CONN, Octets(4))).substr(8, 24) != zeros(12))
                traffic_log.fail(Invariant::nothing_left, fmt::format("{} has connections", pc));
        }
        traffic_log.check_unitdata();
        await_full_pools();
    }

    TrafficLog traffic_log;
    unsigned kills = 0;

private:
    struct Node {
        explicit Node(unsigned id) : module(id) {}
        unsigned module;
        std::optional<Process> sccp;
        std::optional<Process> loader;
        std::uint32_t next_failure = 1;
    };

    unsigned below(std::size_t limit) { return random_() % limit; }

    void start_sccp(unsigned pc) {
        Node& node = nodes_.at(pc);
        node.sccp.emplace(command({"sccp", fmt::format("-m{}", node.module)}));
        node.loader.emplace(
            command({"s7_mgt", fmt::format("-k{}", pc), fmt::format("-m{}", node.module + 0x90)}));
        node.next_failure = 1;
    }

    /// The task dies with full backlogs but an empty queue. A task that is killed while it handles
    /// a message loses that message, which no check here could tell from a fault.
    void restart(unsigned pc) {
        Node& node = nodes_.at(pc);
        await_quiet(false);
        traffic_log.read_failures(node.next_failure, requester_for(node));
        traffic_log.read_losses(requester_for(node));
        node.sccp.reset();
        start_sccp(pc);
        ++kills;
    }

    std::function<Octets(unsigned, Octets)> requester_for(const Node& node) {
        return [module = node.module](unsigned type, const Octets& area) {
            const Sent answer = ask(type, to_hex(area), 0, module);
            return answer.status == 0 ? octets(answer.parameters) : Octets{};
        };
    }

    bool step_tasks(bool sending = true) {
        bool busy = false;
        for (ModelUser& user : users_) {
            if (sending && !user.requests.empty()) {
                busy = true;
                const GctMessage& request = user.requests.front();
                if (gct::Message message =
                        gct::Message::allocate(request.type, sccp::ModuleId(request.source),
                                               sccp::ModuleId(nodes_.at(user.self().pc).module),
                                               request.parameters.size())) {
                    message->id = request.id;
                    std::ranges::copy(request.parameters, message.parameters().begin());
                    gct::send_or_throw(std::move(message));
                    user.requests.pop_front();
                }
            }
            if (&user == paused_) continue;
            while (const gct::Message message =
                       gct::Message::grab(sccp::ModuleId(module_of(user.self())))) {
                user.receive({message->type,
                              message->id,
                              message->src,
                              {message.parameters().begin(), message.parameters().end()}});
                busy = true;
            }
        }
        return busy;
    }

    /// Until two rounds of the tasks find that each is configured, that none has handled a message
    /// since the last round, and that none has any waiting but for the user that is paused.
    void await_quiet(bool sending) {
        const auto deadline = std::chrono::steady_clock::now() + wait_limit;
        std::vector<Octets> before;
        for (bool quiet = false; !quiet;) {
            BOOST_TEST_REQUIRE((std::chrono::steady_clock::now() < deadline), "the traffic ends");
            while (step_tasks(sending)) {
            }
            quiet = true;
            std::vector<Octets> handled;
            for (auto& [pc, node] : nodes_) {
                const Octets backlog =
                    requester_for(node)(SCPX_MSG_R_BACKLOG, Octets(SCPXML_R_BACKLOG));
                const unsigned first = backlog[SCPXMO_R_BACKLOG_module_id] << 8U |
                                       backlog[SCPXMO_R_BACKLOG_module_id + 1];
                const bool only_paused =
                    paused_ != nullptr && first == module_of(paused_->self()) &&
                    ask(SCPX_MSG_R_BACKLOG, zeros(SCPXML_R_BACKLOG), first + 1, node.module)
                            .parameters.substr(26, 4) == "0100";
                quiet = quiet && backlog[SCPXMO_R_BACKLOG_loading] == 0 &&
                        (first == 256 || only_paused);
                handled.push_back(requester_for(node)(SCP_MSG_R_STATS, Octets(SCPML_R_STATS)));
                quiet = quiet && !handled.back().empty();
                ask(GEN_MSG_MOD_IDENT, zeros(28), 0, mtp_id);
            }
            quiet = handled == std::exchange(before, handled) && quiet && !step_tasks(sending);
        }
    }

    void settle(unsigned ticks) {
        for (;; --ticks) {
            await_quiet(true);
            for (auto& [pc, node] : nodes_) {
                traffic_log.read_failures(node.next_failure, requester_for(node));
                if (ticks != 0) post(0, node.module, TIM_MSG_TM_EXP);
            }
            if (ticks == 0) return;
        }
    }

    std::minstd_rand random_{1};
    std::map<unsigned, Node> nodes_ = [] {
        std::map<unsigned, Node> nodes;
        for (const unsigned pc : {own_pc, peer_pc, relay_pc})
            nodes.try_emplace(pc, 0x32 + pc / 100);
        return nodes;
    }();
    std::vector<ModelUser> users_;
    const ModelUser* paused_ = nullptr;
};

BOOST_AUTO_TEST_CASE(
    no_pause_or_restart_corrupts_a_message_crosses_connections_or_loses_an_n_disconnect) {
    const char* asked = std::getenv("SOAK_MESSAGES");
    const std::uint64_t rounds = asked != nullptr ? std::stoull(asked) / 20'000 : 100;
    FaultyNetwork network;
    for (std::uint64_t round = 0; round < rounds; ++round)
        network.run_round();
    network.check();
    for (const auto& [invariant, what] : network.traffic_log.broken)
        BOOST_ERROR("it is not true that " << name_of(invariant) << ": " << what);
    const TrafficLog::Totals& totals = network.traffic_log.totals;
    BOOST_TEST_MESSAGE(network.kills << " kills: " << totals.text());
    BOOST_TEST(std::min<std::uint64_t>(
                   {network.kills, totals.reassembled, totals.nsdus, totals.ends}) > 0U);
}

BOOST_AUTO_TEST_SUITE_END()
