// Memory for tables that are looked into at random. With a million rules, finding the page costs
// more than reading from it, unless the pages are large.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include <sys/mman.h>

namespace sccp {

inline constexpr std::size_t large_page = std::size_t{2} << 20U;

template <typename Type>
struct LargePages {
    using value_type = Type;

    Type* allocate(std::size_t count) {
        if (count * sizeof(Type) <= large_page / 2) return std::allocator<Type>{}.allocate(count);
        std::size_t room = rounded(count) + large_page;
        void* const mapped =
            mmap(nullptr, room, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
        if (mapped == MAP_FAILED) throw std::bad_alloc{};
        void* start = mapped;
        std::align(large_page, rounded(count), start, room);
        if (start != mapped) munmap(mapped, rounded(count) + large_page - room);
        munmap(static_cast<char*>(start) + rounded(count), room - rounded(count));
        madvise(start, rounded(count), MADV_HUGEPAGE);
        return static_cast<Type*>(start);
    }

    void deallocate(Type* items, std::size_t count) {
        if (count * sizeof(Type) <= large_page / 2)
            return std::allocator<Type>{}.deallocate(items, count);
        munmap(items, rounded(count));
    }

    bool operator==(const LargePages&) const = default;

private:
    static std::size_t rounded(std::size_t count) {
        return (count * sizeof(Type) + large_page - 1) / large_page * large_page;
    }
};

/// A vector that only grows. Past the first chunk no element moves, so adding one is always quick.
template <typename Type>
class ChunkedVector {
public:
    Type& operator[](std::size_t index) { return chunks_[index / chunk_size][index % chunk_size]; }
    const Type& operator[](std::size_t index) const {
        return chunks_[index / chunk_size][index % chunk_size];
    }
    [[nodiscard]] std::size_t size() const { return size_; }

    void emplace_back() {
        if (size_ % chunk_size == 0) chunks_.emplace_back().reserve(size_ == 0 ? 1 : chunk_size);
        Chunk& last = chunks_.back();
        if (last.size() == last.capacity()) last.reserve(std::min(2 * last.size(), chunk_size));
        last.emplace_back();
        ++size_;
    }

private:
    using Chunk = std::vector<Type, LargePages<Type>>;
    static constexpr std::size_t chunk_size = large_page / sizeof(Type);

    std::vector<Chunk> chunks_;
    std::size_t size_ = 0;
};

} // namespace sccp
