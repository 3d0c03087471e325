#include "test/support/process.hpp"
#include "test/sysv/sysv.hpp"

#include <sys/msg.h>
#include <sys/shm.h>

namespace sysv {
namespace {

int checked(int id) {
    if (id < 0) throw std::runtime_error("cannot make a System V IPC object");
    return id;
}

} // namespace

Environment::Environment(const std::vector<unsigned>& modules)
    : id_(checked(shmget(IPC_PRIVATE, sizeof(Segment), 0600))),
      segment_(static_cast<Segment*>(shmat(id_, nullptr, 0))) {
    shmctl(id_, IPC_RMID, nullptr); // Linux lets others attach until the last one leaves
    segment_->queues.fill(-1);
    segment_->free_queue = checked(msgget(IPC_PRIVATE, 0600));
    for (const unsigned module : modules)
        segment_->queues[module] = checked(msgget(IPC_PRIVATE, 0600));
    for (Handle handle; handle.index < Segment::buffer_count; ++handle.index)
        checked(msgsnd(segment_->free_queue, &handle, sizeof handle.index, IPC_NOWAIT));
}

Environment::~Environment() {
    msgctl(segment_->free_queue, IPC_RMID, nullptr);
    for (const int queue : segment_->queues)
        if (queue >= 0) msgctl(queue, IPC_RMID, nullptr);
    shmdt(segment_);
}

std::vector<std::string> Environment::settings() const {
    return {std::string{variable} + "=" + std::to_string(id_),
            "LD_LIBRARY_PATH=" + (test::build_folder() / "test/sysv").string()};
}

std::size_t Environment::free_buffers() const {
    msqid_ds state{};
    msgctl(segment_->free_queue, IPC_STAT, &state);
    return state.msg_qnum;
}

} // namespace sysv
