// An object that this process shares with those that it forks.
#pragma once

#include <atomic>
#include <new>

#include <sys/mman.h>

namespace test {

template <typename Type>
class Shared {
public:
    Shared() {
        void* memory =
            mmap(nullptr, sizeof(Type), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
        if (memory == MAP_FAILED) throw std::bad_alloc{};
        object_ = new (memory) Type{};
    }
    Shared(const Shared&) = delete;
    Shared& operator=(const Shared&) = delete;
    ~Shared() { munmap(object_, sizeof(Type)); }

    Type& operator*() const { return *object_; }
    Type* operator->() const { return object_; }

private:
    Type* object_;
};

} // namespace test
