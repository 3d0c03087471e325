// Stores and joins segments (T1.112.4 4.1.1.2: reassembly). The caller delivers and reports.
#pragma once

#include "scp/engine/core/context.hpp"

#include <boost/intrusive/unordered_set.hpp>

#include <memory>
#include <vector>

namespace sccp {

class Reassembler {
public:
    struct Partial : boost::intrusive::unordered_set_base_hook<
                         boost::intrusive::link_mode<boost::intrusive::normal_link>> {
        wire::Label label;
        /// The first segment, with its views moved into the storage below.
        wire::Message first;
        std::uint8_t remaining = 0;
        std::size_t size = 0;
        std::size_t hash = 0;
        Timer<Partial> timer;

        struct Storage {
            std::array<std::uint8_t, UINT8_MAX> called;
            std::array<std::uint8_t, UINT8_MAX> calling;
            std::array<std::uint8_t, 32> ansi_parameters;
            std::array<std::uint8_t, max_user_data> data;
        };
        Storage* storage = nullptr;

        /// As one message, with the data that has come so far.
        [[nodiscard]] wire::Message joined() const;
    };

    /// Reserves all of its memory now, in pages that stay untouched until they are used.
    Reassembler(Context& context, std::size_t capacity);

    /// The message that has this segment's calling address, segmentation reference and routing
    /// label, or null.
    Partial* find(const wire::Message& segment, const wire::Label& label);
    /// For a first segment that `find` does not know. False when there is no room.
    bool begin(const wire::Message& segment, const wire::Label& label);
    /// False, with nothing added, if the segment is out of order or makes the message too long.
    static bool extend(Partial& partial, const wire::Message& segment);
    void discard(Partial& partial);

    /// Shows each overdue message to `expired`, and discards it.
    void tick(auto expired) {
        timers_.expire([&](Partial& partial) {
            expired(partial);
            discard(partial);
        });
    }

    void each(auto visit) const {
        for (const Partial& partial : index_)
            visit(partial);
    }

    [[nodiscard]] std::size_t capacity() const { return partials_.size(); }
    [[nodiscard]] std::size_t in_progress() const { return partials_.size() - free_.size(); }

private:
    struct Hash {
        std::size_t operator()(const Partial& partial) const { return partial.hash; }
    };
    struct Same {
        bool operator()(const Partial& a, const Partial& b) const { return &a == &b; }
    };
    using Index = boost::intrusive::unordered_set<Partial, boost::intrusive::hash<Hash>,
                                                  boost::intrusive::equal<Same>,
                                                  boost::intrusive::power_2_buckets<true>>;

    Context& context_;
    std::unique_ptr<Partial::Storage[]> storage_; // a vector would touch every page
    std::vector<Partial> partials_;
    std::vector<Partial*> free_;
    std::vector<Index::bucket_type> buckets_;
    Index index_;
    TimerList<Partial> timers_{context_.now()};
    bool low_ = false;
};

} // namespace sccp
