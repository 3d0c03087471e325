#include "test/support/sysv_environment.hpp"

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

test::Command Environment::command(std::vector<std::string> arguments) const {
    arguments[0] = test::program(arguments[0]);
    return {arguments,
            {std::string{variable} + "=" + id(),
             "LD_LIBRARY_PATH=" + (test::build_folder() / "test/sysv").string(),
             "GCT_DOMAIN=" + scratch.path.filename().string()},
            scratch.path};
}

std::size_t Environment::free_buffers() const {
    msqid_ds state{};
    msgctl(segment_->free_queue, IPC_STAT, &state);
    return state.msg_qnum;
}

} // namespace sysv
