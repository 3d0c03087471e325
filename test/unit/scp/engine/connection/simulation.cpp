// Whole networks of engines, with seeded traffic and faults.
#include "scp/engine/engine.hpp"

#include <boost/test/unit_test.hpp>

#include <map>
#include <random>

BOOST_AUTO_TEST_SUITE(simulation)

using namespace sccp;
using Request = ConnectionRequest::Kind;
using Indication = ConnectionIndication::Kind;
using Octets = std::vector<std::uint8_t>;

struct Scenario {
    unsigned seed;
    bool relay;
    bool coupled;
    bool faults;
    unsigned connections;
};

/// A message waits in `flight` until its time, so nothing is ever called from inside an engine.
struct Medium {
    unsigned below(unsigned limit) { return random() % limit; }

    void carry(PointCode to, const Octets& msu) {
        if (faults && below(50) == 0) return;
        flight.emplace(now + (faults && below(30) == 0 ? below(40) : 0), std::pair{to, msu});
        if (faults && below(100) == 0) flight.emplace(now + below(60), std::pair{to, msu});
    }

    std::minstd_rand random;
    bool faults;
    Tick now = 0;
    std::multimap<Tick, std::pair<PointCode, Octets>> flight{};
};

struct Tally {
    unsigned started = 0, confirmed = 0, ended = 0;
    unsigned unknown = 0;   ///< indications for a connection that the user does not have
    unsigned garbled = 0;   ///< data out of order or spoiled
    unsigned cut_short = 0; ///< connections that ended before all their data had come
    unsigned resets = 0;
};

/// An engine and its user. The caller sends a stream of counting octets, the other end sends each
/// part back, and the caller disconnects when it has them all.
class Node : Sink {
public:
    Node(PointCode pc, const Scenario& scenario, Medium& medium, Tally& tally)
        : rules({}), engine(settings_for(pc, scenario), rules, *this, journal), medium_(medium),
          tally_(tally) {
        Timeouts timeouts;
        timeouts.t_conn_est = timeouts.t_conn_inc = timeouts.t_ias = timeouts.t_freeze = 80;
        timeouts.t_iar = 250;
        timeouts.t_rel = timeouts.t_repeat_rel = timeouts.t_reset = 50;
        timeouts.t_int = timeouts.t_guard = 120;
        engine.set_timeouts(timeouts);
        bool accepted = engine.add(LocalSettings{Ssn{8}}) == Outcome::done &&
                        engine.set_in_service(Ssn{8}, true) == Outcome::done;
        for (const unsigned other : {1, 2, 3})
            accepted = accepted &&
                       (PointCode{other} == pc ||
                        engine.add(SignallingPointSettings{PointCode{other}}) == Outcome::done);
        for (const std::uint8_t& end : ends) {
            gtt::Rule rule;
            rule.target.title = {TitleForm::type, {&end, 1}};
            const bool direct = !scenario.relay || raw(pc) == 3;
            rule.primary = {direct ? RouteOn::ssn : RouteOn::title,
                            false,
                            Ssn{8},
                            PointCode{direct ? end : 3U},
                            {}};
            accepted = accepted && rules.add(rule) == Outcome::done;
        }
        BOOST_TEST_REQUIRE(accepted);
    }
    virtual ~Node() = default;

    void call() {
        const auto id = ConnectionId(medium_.below(1000));
        if (open_.contains(id) || guarded_) return;
        ConnectionRequest request{Request::connect, id};
        request.called =
            Address{RouteOn::title,
                    false,
                    {},
                    {},
                    {TitleForm::type, {&ends[2 - raw(engine.configuration().settings().pc)], 1}}};
        request.calling = Address{RouteOn::ssn, false, Ssn{8}, {}, {}};
        request.quality = {medium_.below(2) == 0, 1 + medium_.below(4)};
        open_[id] = {true, 1 + medium_.below(900), medium_.now};
        ++tally_.started;
        engine.request(request);
    }

    void react() {
        while (!inbox_.empty()) {
            const auto [indication, data] = std::move(inbox_.front());
            inbox_.pop_front();
            react(indication, data);
        }
    }

    /// A user does not wait for ever for data that was lost.
    void give_up_on_old_calls() {
        std::vector<ConnectionId> old;
        for (const auto& [id, call] : open_)
            if (call.caller && medium_.now > call.since + (medium_.below(20) == 0 ? 5 : 300))
                old.push_back(id);
        for (const ConnectionId id : old) {
            if (open_.contains(id)) hang_up(id);
            react();
        }
    }

    void restart() {
        engine.restart();
        guarded_ = true;
        while (!open_.empty())
            forget(open_.begin()->first);
    }

    [[nodiscard]] bool is_idle() {
        return open_.empty() && engine.connection_usage().buffers == 0 &&
               std::ranges::all_of(engine.sections(), [](const Section& section) {
                   return section.state == State::free;
               });
    }

    Journal journal;
    gtt::Table rules;
    Engine engine;

private:
    static constexpr std::array<std::uint8_t, 2> ends{1, 2};

    struct Call {
        bool caller;
        unsigned length;
        Tick since;
        unsigned received = 0;
    };

    static Settings settings_for(PointCode pc, const Scenario& scenario) {
        Settings settings;
        settings.pc = pc;
        settings.connections = {{1500},
                                {scenario.coupled ? 1500U : 0U},
                                {8000},
                                {1000},
                                ConnectionId{0},
                                ConnectionId{1999},
                                ConnectionId{1000},
                                ConnectionId{1999}};
        settings.connections.release_on_error = scenario.seed % 2 == 0;
        settings.connections.freeze_references = settings.connections.acknowledge_all =
            raw(pc) == 1;
        return settings;
    }

    void react(const ConnectionIndication& indication, const Octets& data) {
        const ConnectionId id = indication.id;
        if (open_.contains(id) == (indication.kind == Indication::connect)) {
            ++tally_.unknown;
            return;
        }
        ConnectionRequest request{Request::data, id};
        Call& call = open_[id];
        Octets stream;
        switch (indication.kind) {
        case Indication::connect:
            if (medium_.below(20) == 0) return hang_up(id);
            request.kind = Request::accept;
            request.quality = indication.quality;
            break;
        case Indication::confirm:
            ++tally_.confirmed;
            for (unsigned i = 0; i < call.length; ++i)
                stream.push_back(i % 251);
            request.data = stream;
            if (indication.quality.flow_control && medium_.below(4) == 0)
                engine.request(ConnectionRequest{Request::expedited, id, {}, {}, {}, ends});
            break;
        case Indication::data:
            for (const std::uint8_t octet : data)
                tally_.garbled += octet != call.received++ % 251 ? 1 : 0;
            if (call.caller) return call.received >= call.length ? hang_up(id) : void();
            request.data = data;
            request.more = indication.more;
            break;
        case Indication::reset:
            ++tally_.resets;
            request.kind = Request::reset_response;
            break;
        case Indication::released: tally_.cut_short += call.caller ? 1 : 0; return forget(id);
        case Indication::refused: return forget(id);
        default: return;
        }
        engine.request(request);
    }

    void hang_up(ConnectionId id) {
        engine.request(ConnectionRequest{Request::disconnect, id});
        forget(id);
    }
    void forget(ConnectionId id) {
        tally_.ended += open_.at(id).caller ? 1 : 0;
        open_.erase(id);
    }

    OutputResult transfer(ModuleId, const Transfer& transfer) override {
        Octets msu(transfer.size);
        transfer.write(msu.data());
        medium_.carry(transfer.label.dpc, msu);
        return OutputResult::sent;
    }
    OutputResult deliver(ModuleId, const ConnectionIndication& indication) override {
        inbox_.emplace_back(indication, Octets(indication.data.begin(), indication.data.end()));
        return OutputResult::sent;
    }
    void report(ConnectionIncident incident, ConnectionId) override {
        guarded_ = guarded_ && incident != ConnectionIncident::restart_complete;
    }
    OutputResult deliver(ModuleId, const UnitdataIndication&) override {
        return OutputResult::sent;
    }
    void inform(ModuleId, Ssn, const StatusIndication&) override {}
    void routing_failed(const Failure&, const wire::Message&) override {}
    void report(Incident, Ssn) override {}
    void report(ConnectionResource, ResourceLevel) override {}

    Medium& medium_;
    Tally& tally_;
    std::map<ConnectionId, Call> open_;
    std::deque<std::pair<ConnectionIndication, Octets>> inbox_;
    bool guarded_ = false;
};

void run(const Scenario& scenario) {
    Medium medium{std::minstd_rand{scenario.seed}, scenario.faults};
    Tally tally;
    std::deque<Node> nodes;
    for (unsigned pc = 1; pc <= (scenario.relay ? 3 : 2); ++pc)
        nodes.emplace_back(PointCode{pc}, scenario, medium, tally);

    unsigned restarts = 0;
    for (Tick quiet = 0; quiet < 1500; ++medium.now) {
        const bool busy = tally.started < scenario.connections;
        quiet += busy ? 0 : 1;
        for (int i = 0; busy && i < 10; ++i) {
            nodes[i % 2].call();
            nodes[i % 2].react();
        }
        while (!medium.flight.empty() && medium.flight.begin()->first <= medium.now) {
            const auto [to, msu] = std::move(medium.flight.extract(medium.flight.begin()).mapped());
            nodes[raw(to) - 1].engine.receive(msu);
            nodes[raw(to) - 1].react();
        }
        for (Node& node : nodes) {
            node.engine.tick();
            node.react();
            if (scenario.faults && medium.now % 10 == 0) node.give_up_on_old_calls();
        }
        if (busy && scenario.faults && medium.now % 700 == 350)
            nodes[restarts++ % nodes.size()].restart();
    }

    for (Node& node : nodes)
        BOOST_TEST(node.is_idle(), "nothing is left open");
    BOOST_TEST(tally.ended == tally.started);
    BOOST_TEST(tally.unknown == 0, "no user hears of a connection after its end");
    BOOST_TEST(tally.confirmed > tally.started / 2);
    if (scenario.faults) {
        BOOST_TEST((restarts >= nodes.size() && tally.resets > 100 && tally.cut_short > 10));
    } else {
        BOOST_TEST(tally.garbled + tally.cut_short + tally.resets == 0,
                   "data arrives whole and in order");
    }
}

BOOST_AUTO_TEST_CASE(two_nodes_without_faults) {
    run({1, false, false, false, 5000});
}
BOOST_AUTO_TEST_CASE(three_nodes_without_faults) {
    run({2, true, true, false, 5000});
    run({3, true, false, false, 2000});
}
BOOST_AUTO_TEST_CASE(two_nodes_with_loss_duplication_delay_and_restarts) {
    run({4, false, false, true, 25'000});
    run({5, false, false, true, 25'000});
}
BOOST_AUTO_TEST_CASE(three_nodes_with_loss_duplication_delay_and_restarts) {
    run({6, true, true, true, 20'000});
    run({7, true, true, true, 20'000});
    run({8, true, false, true, 20'000});
}

BOOST_AUTO_TEST_SUITE_END()
