// libgctlib.so.1 for the System V environment: the seven classic calls, and standard messages only.
#include "sysgct.h"
#include "test/sysv/sysv.hpp"

#include <cstddef>
#include <cstdlib>

#include <sys/msg.h>
#include <sys/shm.h>

namespace {

sysv::Segment& segment() {
    static sysv::Segment* const attached = [] {
        const char* id = std::getenv(sysv::variable);
        void* address = id != nullptr
                            ? shmat(static_cast<int>(std::strtol(id, nullptr, 10)), nullptr, 0)
                            : nullptr;
        if (address == nullptr || reinterpret_cast<std::intptr_t>(address) == -1) std::abort();
        return static_cast<sysv::Segment*>(address);
    }();
    return *attached;
}

sysv::Buffer& buffer_of(HDR* header) {
    return *reinterpret_cast<sysv::Buffer*>(reinterpret_cast<char*>(header) -
                                            offsetof(sysv::Buffer, message));
}

int enqueue(int queue, HDR* header) {
    const sysv::Handle handle{
        1, static_cast<std::uint32_t>(&buffer_of(header) - segment().buffers.data())};
    return msgsnd(queue, &handle, sizeof handle.index, 0);
}

HDR* dequeue(int queue, int flags) {
    sysv::Handle handle;
    return msgrcv(queue, &handle, sizeof handle.index, 0, flags) < 0
               ? nullptr
               : &segment().buffers[handle.index].message.hdr;
}

} // namespace

MSG* getm(u16 type, u16 id, u16 rsp_req, u16 len) {
    HDR* header = len <= sizeof(MSG::param) ? dequeue(segment().free_queue, IPC_NOWAIT) : nullptr;
    if (header == nullptr) return nullptr;
    sysv::Buffer& buffer = buffer_of(header);
    buffer.instance = 0;
    buffer.message.hdr = {type, id, 0, 0, rsp_req, 0, 0, 0, {}};
    buffer.message.len = len;
    return &buffer.message;
}

int relm(HDR* h) {
    return enqueue(segment().free_queue, h);
}

int GCT_send(unsigned module_id, HDR* h) {
    return enqueue(segment().queues[module_id & 0xffU], h);
}

HDR* GCT_receive(unsigned module_id) {
    return dequeue(segment().queues[module_id & 0xffU], 0);
}

HDR* GCT_grab(unsigned module_id) {
    return dequeue(segment().queues[module_id & 0xffU], IPC_NOWAIT);
}

int GCT_set_instance(unsigned instance, HDR* h) {
    buffer_of(h).instance = instance;
    return 0;
}

unsigned GCT_get_instance(HDR* h) {
    return buffer_of(h).instance;
}
