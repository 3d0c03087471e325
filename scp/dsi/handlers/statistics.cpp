// Reading the counters (DSI manual 7.15 to 7.17). They wrap at 32 bits here.
#include "scp/dsi/handlers/node.hpp"
#include "scp/dsi/messages/failures.hpp"

#include <algorithm>

namespace sccp::dsi {
namespace {

bool asks_reset(const Inbound& message) {
    return message.status == 1;
}

} // namespace

ConfirmStatus read_statistics(Node& node, Inbound& message) {
    const MutableBytes area = message.parameters;
    // Earlier editions of the message end here.
    if (area.size() < r_stats::rxm_cl1.end()) return ConfirmStatus::bad_length;
    if (r_stats::version.in(area) != 0) return ConfirmStatus::bad_parameter;
    Statistics& counts = node.engine.context().statistics;
    std::ranges::fill(area, 0);
    for (const FailureReport& report : failure_reports)
        report.statistic.set(area, report.statistic.in(area) + counts.failures[raw(report.reason)]);
    r_stats::sor_grant.set(area, counts.withdrawals_granted);
    r_stats::sor_deny.set(area, counts.withdrawals_denied);
    r_stats::udts_tx.set(area, counts.service_sent);
    r_stats::udts_rx.set(area, counts.service_received);
    r_stats::num_msg.set(area, counts.handled);
    r_stats::lss_msg.set(area, counts.for_local_users);
    r_stats::num_gtt.set(area, counts.translated);
    r_stats::txm_cl0.set(area, counts.sent_by_class[0]);
    r_stats::txm_cl1.set(area, counts.sent_by_class[1]);
    r_stats::rxm_cl0.set(area, counts.received_by_class[0]);
    r_stats::rxm_cl1.set(area, counts.received_by_class[1]);
    r_stats::period.set(area, node.now() - counts.since);
    if (asks_reset(message)) counts = {node.now()};
    return ConfirmStatus::ok;
}

ConfirmStatus read_resource_statistics(Node& node, Inbound& message) {
    const MutableBytes area = message.parameters;
    if (area.size() < ssr_stats::period.end()) return ConfirmStatus::bad_length;
    const auto name = resource_name(ssr_stats::ssr_type.in(area), ssr_stats::spc.in(area),
                                    ssr_stats::ssn.in(area));
    Resource* resource = name ? node.engine.resources().find(*name) : nullptr;
    if (ssr_stats::version.in(area) != 0 || resource == nullptr)
        return ConfirmStatus::bad_parameter;
    std::ranges::fill(area.subspan(ssr_stats::state.offset), 0);
    ssr_stats::state.set(area, resource->allowed ? SCPSSRS_ALLOWED : SCPSSRS_PROHIBITED);
    ssr_stats::cong_level.set(area, resource->congestion);
    ssr_stats::bss_msg.set(area, resource->sent_to_backup);
    ssr_stats::period.set(area, node.now() - resource->counted_since);
    if (asks_reset(message)) {
        resource->sent_to_backup = 0;
        resource->counted_since = node.now();
    }
    return ConfirmStatus::ok;
}

ConfirmStatus read_share_statistics(Node& node, Inbound& message) {
    const MutableBytes area = message.parameters;
    if (area.size() < SCPML_GLST_STATS) return ConfirmStatus::bad_length;
    if (glst_stats::ver.in(area) != 0) return ConfirmStatus::bad_parameter;
    gtt::ShareTable* table = node.engine.rules().share_table(gtt::ShareTableId{message.id});
    if (table == nullptr) return ConfirmStatus::bad_id;
    const gtt::ShareTable::Counters& counts = table->counters();
    std::ranges::fill(area, 0);
    glst_stats::num_pc.set(area, counts.uses.size());
    glst_stats::period.set(area, node.now() - counts.since);
    glst_stats::called_count.set(area, counts.calls);
    glst_stats::fail_count.set(area, counts.failures);
    for (std::size_t i = 0; i < counts.uses.size(); ++i)
        glst_stats::dpc_table.element(i).set(area, counts.uses[i]);
    if (asks_reset(message)) table->reset_counters(node.now());
    return ConfirmStatus::ok;
}

ConfirmStatus read_losses(Node& node, Inbound& message) {
    if (message.parameters.size() < losses::held_back.end()) return ConfirmStatus::bad_length;
    const Losses counts = node.outbox.fetch_losses(asks_reset(message));
    losses::no_buffer.set(message.parameters, counts.no_buffer);
    losses::not_sent.set(message.parameters, counts.not_sent);
    losses::held_back.set(message.parameters, counts.held_back);
    losses::shed.set(message.parameters, counts.shed);
    losses::at_restart.set(message.parameters, counts.at_restart);
    losses::unconfigured.set(message.parameters, counts.unconfigured);
    return ConfirmStatus::ok;
}

} // namespace sccp::dsi
