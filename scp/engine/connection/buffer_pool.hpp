// Data that waits on a connection.
#pragma once

#include "scp/engine/connection/quota_counter.hpp"
#include "scp/engine/connection/section.hpp"

#include <algorithm>
#include <memory>
#include <utility>

namespace sccp {

/// All the memory is reserved at the start, and untouched until it is used.
template <std::size_t Size>
class BufferPool {
public:
    struct Buffer {
        std::uint16_t next;
        std::uint16_t size;
        bool more;
        std::uint8_t priority;
        std::array<std::uint8_t, Size> octets;

        [[nodiscard]] Bytes data() const { return {octets.data(), size}; }
        /// False, with nothing added, if there is no room.
        bool append(Bytes extra) {
            if (size + extra.size() > Size) return false;
            std::copy_n(extra.data(), extra.size(), octets.data() + size);
            size = static_cast<std::uint16_t>(size + extra.size());
            return true;
        }
    };

    /// @pre count <= 65535
    explicit BufferPool(std::size_t count, QuotaCounter* quota = nullptr)
        : buffers_(new Buffer[count]), count_(count), quota_(quota) {}

    /// False if no buffer is free. @pre data.size() <= Size
    bool push(BufferQueue& queue, Bytes data, bool more = false, std::uint8_t priority = 0) {
        if (in_use_ == count_) {
            if (quota_ != nullptr) quota_->report_exhausted();
            return false;
        }
        const auto index = free_ != BufferQueue::none ? std::exchange(free_, buffers_[free_].next)
                                                      : static_cast<std::uint16_t>(in_use_);
        Buffer& buffer = buffers_[index];
        buffer.next = BufferQueue::none;
        buffer.size = 0;
        buffer.more = more;
        buffer.priority = priority;
        buffer.append(data);
        (queue.empty() ? queue.first : buffers_[queue.last].next) = index;
        queue.last = index;
        ++in_use_;
        if (quota_ != nullptr) quota_->acquire();
        return true;
    }

    Buffer& front(const BufferQueue& queue) { return buffers_[queue.first]; }

    void pop(BufferQueue& queue) {
        const std::uint16_t index = std::exchange(queue.first, front(queue).next);
        buffers_[index].next = std::exchange(free_, index);
        --in_use_;
        if (quota_ != nullptr) quota_->release();
    }

    void clear(BufferQueue& queue) {
        while (!queue.empty())
            pop(queue);
    }

    [[nodiscard]] std::size_t in_use() const { return in_use_; }

private:
    std::unique_ptr<Buffer[]> buffers_;
    std::size_t count_;
    QuotaCounter* quota_;
    std::size_t in_use_ = 0;
    std::uint16_t free_ = BufferQueue::none; ///< the list of buffers that have been freed
};

} // namespace sccp
