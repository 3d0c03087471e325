// The latest routing failures, for an operator to read.
#pragma once

#include "scp/core/failure.hpp"
#include "scp/wire/address_codec.hpp"

#include <algorithm>
#include <array>

namespace sccp::dsi {

class FailureLog {
public:
    /// An address as it is coded, with the end of a very long title cut off.
    struct Party {
        std::uint8_t size = 0;
        std::array<std::uint8_t, 64> octets{};

        void keep(std::optional<Address> address, wire::Variant variant) {
            constexpr std::size_t most_before_title = 5;
            size = 0;
            if (!address) return;
            Bytes& title = address->title.octets;
            title = title.first(std::min(title.size(), octets.size() - most_before_title));
            size = static_cast<std::uint8_t>(
                wire::encode_address(octets.data(), *address, variant) - octets.data());
        }
    };
    struct Entry {
        std::uint32_t number = 0;
        std::uint64_t tick = 0;
        Failure failure;
        wire::MessageType type{};
        Party called;
        Party calling;
    };

    void add(const Failure& failure, const wire::Message& message, wire::Variant variant,
             std::uint64_t now) {
        latest_ = latest_ % UINT32_MAX + 1;
        Entry& entry = entries_[latest_ % entries_.size()];
        entry.number = latest_;
        entry.tick = now;
        entry.failure = failure;
        entry.type = message.type;
        entry.called.keep(message.called, variant);
        entry.calling.keep(message.calling, variant);
    }

    /// The oldest that is still kept, from this number on. Null if there is none.
    [[nodiscard]] const Entry* first_from(std::uint32_t number) const {
        const std::size_t oldest = latest_ > entries_.size() ? latest_ - entries_.size() + 1 : 1;
        const std::size_t wanted = std::max<std::size_t>(number, oldest);
        return wanted <= latest_ ? &entries_[wanted % entries_.size()] : nullptr;
    }
    [[nodiscard]] std::uint32_t latest() const { return latest_; }

private:
    std::array<Entry, 256> entries_;
    std::uint32_t latest_ = 0;
};

} // namespace sccp::dsi
