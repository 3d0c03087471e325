#pragma once

#include <algorithm>
#include <vector>

namespace sccp {

/// A queue that allocates only when it is longer than it has ever been, which std::deque does not
/// promise.
template <typename Item>
class Fifo {
public:
    [[nodiscard]] bool empty() const { return size_ == 0; }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] const Item& front() const { return items_[first_]; }

    void push(const Item& item) {
        if (size_ == items_.size()) grow();
        items_[(first_ + size_++) & (items_.size() - 1)] = item;
    }

    void pop() {
        first_ = (first_ + 1) & (items_.size() - 1);
        --size_;
    }

private:
    [[gnu::cold, gnu::noinline]] void grow() {
        std::rotate(items_.begin(), items_.begin() + static_cast<std::ptrdiff_t>(first_),
                    items_.end());
        first_ = 0;
        items_.resize(std::max<std::size_t>(2 * size_, 16));
    }

    std::vector<Item> items_;
    std::size_t first_ = 0;
    std::size_t size_ = 0;
};

} // namespace sccp
