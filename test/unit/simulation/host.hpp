// A host in the fault simulation: one SCCP module, a small message pool, and the queues of the
// modules around it. The module sees only DSI messages, and a port that may fail.
#pragma once

#include "scp/module/module.hpp"
#include "scp_ext.h"
#include "test/support/traffic_model.hpp"
#include "tools/lib/config/configuration.hpp"

namespace test {

class SimulatedHost final : sccp::dsi::Port, sccp::JournalStorage {
public:
    using Configuration = std::vector<tools::config::Request>;

    SimulatedHost(const Configuration& configuration, std::size_t pool, TrafficLog& traffic_log,
                  std::minstd_rand& random)
        : configuration_(configuration), free_buffers_(pool), traffic_log_(traffic_log),
          random_(random) {
        start(false);
    }

    /// The chance in 100 that an allocation fails though there is a buffer, and that a send fails.
    unsigned failure_rate = 0;
    /// The most that one module may have in its queue; as with another libgctlib, there may be no
    /// limit.
    std::size_t queue_limit = SIZE_MAX;

    /// If this is set, each message in and out is printed after this label.
    std::string trace_label;

    /// As getm and GCT_send to SCCP. False if the pool is empty.
    bool offer(const GctMessage& message) {
        if (free_buffers_ == 0) return false;
        --free_buffers_;
        queues_[sccp_id].push_back(message);
        return true;
    }
    /// As GCT_grab and relm.
    std::optional<GctMessage> read(unsigned module) {
        auto& queue = queues_[module];
        if (queue.empty()) return std::nullopt;
        GctMessage message = std::move(queue.front());
        queue.pop_front();
        ++free_buffers_;
        return message;
    }

    /// One turn of the task's loop. False if the task had no message.
    bool run_sccp() {
        auto& queue = queues_[sccp_id];
        const bool busy = !queue.empty() || owed_ticks_ != 0;
        if (owed_ticks_ != 0) {
            --owed_ticks_;
            handle({TIM_MSG_TM_EXP});
        } else if (busy) {
            handle(std::move(queue.front()));
            read(sccp_id);
        }
        if (module_->has_deferred_work()) module_->do_deferred_work(now_);
        module_->report_losses();
        if (busy && ++turns_ % 16 == 0) read_failures();
        return busy;
    }
    /// One turn of s7_mgt. False if the load has finished.
    bool run_loader() {
        if (loaded_ == configuration_.size()) return false;
        const tools::config::Request& request = configuration_[loaded_];
        const unsigned mark =
            loaded_ + 1 == configuration_.size() ? SCPX_LOAD_LAST : SCPX_LOAD_MORE;
        if (offer({request.type, request.id, loader_id, request.parameters, mark})) ++loaded_;
        return true;
    }
    void tick() {
        ++owed_ticks_;
        now_ += std::chrono::milliseconds{100};
    }

    /// The task is killed and started again, and so is its s7_mgt.
    void restart() {
        trace("restart", {});
        read_counters();
        free_buffers_ += std::erase_if(queues_[sccp_id], [](const GctMessage& message) {
            return message.source == loader_id;
        });
        start(true);
    }
    /// Call at the end of each run of the task. A module that is not configured reports its losses
    /// only on its console.
    void read_counters() {
        read_failures();
        if (ask(SCPX_MSG_R_LOSSES, Octets(SCPXML_LOSSES)).empty())
            traffic_log_.counted_unnamed += reported_lost_;
        traffic_log_.read_losses(
            [&](unsigned type, Octets area) { return ask(type, std::move(area)); });
    }

    /// Sends a request, whatever the state of the pool. The answer is empty if the request is
    /// refused.
    Octets ask(unsigned type, Octets area) {
        module_->handle(
            {static_cast<std::uint16_t>(type), 0, sccp::ModuleId{loader_id}, 0, true, area});
        area.resize(answer_length_);
        return area;
    }

private:
    static constexpr unsigned loader_id = 0xcf;

    void start(bool is_restart) {
        module_.reset();
        reported_lost_ = loaded_ = 0;
        next_failure_ = 1;
        module_.emplace(
            static_cast<Port&>(*this), sccp::ModuleId{sccp_id}, false,
            sccp::dsi::Startup{this, is_restart, static_cast<std::uint32_t>(random_())});
    }
    void trace(const char* event, const GctMessage& message) const {
        if (!trace_label.empty())
            fmt::print("{} {} t{:04x} i{} {}\n", trace_label, event, message.type, message.id,
                       to_hex(message.parameters));
    }
    void handle(GctMessage message) {
        trace("in", message);
        module_->handle({static_cast<std::uint16_t>(message.type),
                         static_cast<std::uint16_t>(message.id), sccp::ModuleId(message.source), 0,
                         false, message.parameters, static_cast<std::uint8_t>(message.hclass)});
    }
    void read_failures() {
        traffic_log_.read_failures(
            next_failure_, [&](unsigned type, Octets area) { return ask(type, std::move(area)); });
    }
    bool fails() { return failure_rate != 0 && random_() % 100 < failure_rate; }

    std::uint8_t* prepare(const sccp::dsi::Envelope& envelope, std::size_t length) override {
        destination_ = sccp::raw(envelope.to);
        if (free_buffers_ == 0 || queues_[destination_].size() >= queue_limit || fails())
            return nullptr;
        outgoing_ = {envelope.type, envelope.id, sccp_id, Octets(length + 1)};
        return outgoing_.parameters.data();
    }
    sccp::dsi::SendResult send() override {
        if (fails()) return sccp::dsi::SendResult::failed;
        if (destination_ == management_id)
            return sccp::dsi::SendResult::sent; // that module reads at once
        outgoing_.parameters.pop_back();
        trace("out", outgoing_);
        --free_buffers_;
        queues_[destination_].push_back(std::move(outgoing_));
        return sccp::dsi::SendResult::sent;
    }
    bool confirm(std::uint8_t status, std::size_t length) override {
        answer_length_ = status == 0 ? length : 0;
        return true;
    }
    std::optional<bool> is_behind(sccp::ModuleId /*module*/) override { return false; }
    void say(std::string_view text) override {
        if (text.ends_with("and are lost")) reported_lost_ += std::stoul(std::string{text});
    }
    sccp::MutableBytes reserve(std::size_t size) override {
        journal_.resize(std::max(journal_.size(), (size + 7) / 8));
        return {reinterpret_cast<std::uint8_t*>(journal_.data()), 8 * journal_.size()};
    }

    const Configuration& configuration_;
    std::size_t free_buffers_;
    TrafficLog& traffic_log_;
    std::minstd_rand& random_;
    std::map<unsigned, std::deque<GctMessage>> queues_;
    std::vector<std::uint64_t> journal_;
    std::optional<sccp::dsi::Module> module_;
    sccp::dsi::LoadGate::Time now_;
    GctMessage outgoing_;
    unsigned destination_ = 0;
    std::size_t answer_length_ = 0;
    std::size_t loaded_ = 0;
    std::size_t reported_lost_ = 0;
    unsigned owed_ticks_ = 0;
    unsigned turns_ = 0;
    std::uint32_t next_failure_ = 1;
};

} // namespace test
