// The latest routing failures, for an operator to read.
#pragma once

#include "sccp/detail/address_codec.hpp"
#include "scp/base/recent_log.hpp"
#include "scp/engine/core/failure.hpp"

#include <algorithm>
#include <array>

namespace sccp::dsi {

class FailureLog {
public:
    /// A coded address, with the end of a very long global title cut off.
    struct Party {
        std::uint8_t size = 0;
        std::array<std::uint8_t, 64> octets{};

        void keep(std::optional<Address> address, wire::Variant variant) {
            constexpr std::size_t max_before_gt = 5;
            size = 0;
            if (!address) return;
            if (address->pc && !variant.holds(*address->pc)) address->pc.reset();
            Bytes& gt = address->title.octets;
            gt = gt.first(std::min(gt.size(), octets.size() - max_before_gt));
            size = static_cast<std::uint8_t>(
                wire::encode_address(octets.data(), *address, variant) - octets.data());
        }
    };
    struct Entry {
        std::uint64_t tick = 0;
        Failure failure;
        wire::MessageType type{};
        Party called;
        Party calling;
    };

    void add(const Failure& failure, const wire::Message& message, wire::Variant variant,
             std::uint64_t now) {
        Entry& entry = entries.add();
        entry.tick = now;
        entry.failure = failure;
        entry.type = message.type;
        entry.called.keep(message.called, variant);
        entry.calling.keep(message.calling, variant);
    }

    RecentLog<Entry> entries;
};

} // namespace sccp::dsi
