// Prints the reports of gctload -t.
#include "gct/gctload/status.hpp"

#include "gct/base/values.hpp"
#include "gct/transport/segment.hpp"
#include "gct/transport/transport.hpp"
#include "sccp/version.hpp"

#include <fmt/core.h>

namespace gct {
namespace {

void row(std::string_view label, const auto& value) {
    fmt::print("    {:<24} {}\n", std::string{label} + ":", value);
}

void print_pools(const Transport& transport, bool reset) {
    fmt::print("GCTLOAD System status:\n");
    row("Congestion module Id", fmt::format("0x{:02x}", transport.plan().congestion_module));
    row("GCTLIB library", fmt::format("V{}", sccp::version));
    for (std::size_t i = 0; i < pool_count; ++i) {
        const Pool& pool = transport.pool(i);
        if (pool.plan().size == 0) continue;
        const std::uint32_t allocated = pool.allocated();
        fmt::print("Partition[{}]\n", i);
        row("Parameter size", pool_capacity[i]);
        row("MSGs in partition", pool.plan().size);
        row("MSGs allocated ", allocated);
        row("MSGs free", pool.plan().size - allocated);
        row("Maximum MSGs allocated", pool.control().peak.load());
        row("Out of MSG count", pool.control().exhausted.load());
        row("Congestion onset", pool.plan().onset);
        row("Congestion abate", pool.plan().abate);
        row("Congestion status", pool.congested() ? 1 : 0);
        row("Congestion count", (pool.congestion_changes() + 1) / 2);
        if (reset) {
            pool.control().peak.store(allocated);
            pool.control().exhausted.store(0);
        }
    }
}

void print_messages(const Transport& transport) {
    const Buffers& buffers = transport.buffers();
    for (std::uint32_t i = 0; i < buffers.count(); ++i) {
        const BufferOwner owner{buffers.prefix(Handle{i}).buffer_owner.load()};
        if (owner.is_queued() && static_cast<std::size_t>(owner.ring()) < pool_count) continue;
        MSG& message = buffers.message(Handle{i});
        const HDR header = message.hdr;
        const std::size_t length =
            std::min<std::size_t>(message.len, pool_capacity[buffers.pool_of(Handle{i})]);
        fmt::print("M t{:04x} i{:04x} f{:02x} d{:02x} s{:02x} e{:08x} p{}\n", header.type,
                   header.id, header.src, header.dst, header.status, header.err_info,
                   tools::to_hex({get_param(&message), length}));
    }
}

void print_queues(Transport& transport) {
    fmt::print("GCTLOAD Message queues:\n");
    for (unsigned module = 0; module < module_count; ++module)
        if (const Ring* queue = transport.source(module))
            fmt::print("    Module 0x{:02x}: {} waiting, {} received\n", module, queue->size(),
                       queue->head());
}

} // namespace

void print_status(Report report) {
    const Segment segment = Segment::open(current_domain());
    Transport transport{segment.memory(), segment.plan(), supervisor_id};
    switch (report) {
    case Report::pools:
    case Report::pools_and_reset: return print_pools(transport, report == Report::pools_and_reset);
    case Report::messages: return print_messages(transport);
    case Report::queues: return print_queues(transport);
    case Report::licences: return fmt::print("No licence is needed.\n");
    }
}

} // namespace gct
