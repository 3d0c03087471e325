// Conditions that a rule may put on a message's sender: network, OPC and calling party address.
#pragma once

#include "scp/gtt/digits.hpp"

#include <algorithm>

namespace sccp::gtt {

/// Where the message being translated comes from. `internal` is SCCP itself.
enum class Origin : std::uint8_t { unknown, local, remote, internal };

struct Query {
    Origin origin = Origin::unknown;
    RoutingId routing_id = RoutingId::none;
    PointCode from{}; ///< the OPC; for a local user, this node's point code in the user's network
    const Address* calling = nullptr;
};

/// A member that is not among the criteria is 0, so that selectors compare and hash as a whole.
struct Selector {
    struct Criteria {
        bool network = false;
        bool opc = false;
        bool calling_ssn = false;
        std::uint8_t calling_digits = 0; ///< the length of the prefix to compare

        /// A higher value identifies the sender more narrowly.
        [[nodiscard]] unsigned specificity() const {
            return calling_digits + (opc ? 1U : 0) + (calling_ssn ? 1U : 0);
        }
        [[nodiscard]] bool any() const { return std::bit_cast<std::uint32_t>(*this) != 0; }
        bool operator==(const Criteria&) const = default;
    };

    Word calling = 0;
    PointCode opc{};
    NetworkId network{};
    Ssn calling_ssn{};
    Criteria criteria;

    /// Returns the only selector with these criteria that the message satisfies, if there is one.
    static std::optional<Selector> of(const Query& query, Criteria criteria) {
        Selector selector;
        selector.criteria = criteria;
        if (criteria.network) selector.network = network_of(query.from);
        if (criteria.opc) selector.opc = query.from;
        if (!criteria.calling_ssn && criteria.calling_digits == 0) return selector;
        if (query.calling == nullptr) return std::nullopt;
        if (criteria.calling_ssn) selector.calling_ssn = query.calling->ssn.value_or(Ssn::unknown);
        const GlobalTitle& gt = query.calling->title;
        if (gt.digit_count() < criteria.calling_digits) return std::nullopt;
        const Bytes start = gt.signals().first((criteria.calling_digits + 1U) / 2);
        selector.calling =
            Digits::of({TitleForm::none, start}).word & ones(criteria.calling_digits);
        return selector;
    }

    /// Returns 0 for a selector with no criteria.
    [[nodiscard]] std::uint32_t hash() const {
        constexpr std::uint64_t golden_ratio = 0x9e3779b97f4a7c15;
        std::uint64_t sum = std::uint64_t{raw(opc)} << 24U | unsigned{raw(network)} << 16U |
                            unsigned{raw(calling_ssn)} << 8U | criteria.calling_digits;
        for (const Word half : {calling, calling >> 64U}) {
            sum = (sum * golden_ratio ^ static_cast<std::uint64_t>(half)) * golden_ratio;
            sum ^= sum >> 32U;
        }
        return static_cast<std::uint32_t>(sum);
    }

    bool operator==(const Selector&) const = default;
};

} // namespace sccp::gtt
