#include "tools/lib/net/socket_task.hpp"

#include <fmt/core.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include <thread>

namespace tools {

SocketTask::SocketTask(sccp::ModuleId self)
    : self_(self), bell_(eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC)) {
    if (bell_ < 0) fail("eventfd");
}

SocketTask::~SocketTask() {
    close(bell_);
}

void SocketTask::ring() const {
    eventfd_write(bell_, 1);
}

void SocketTask::run() {
    std::thread sockets{[this] { serve_sockets(); }};
    std::exception_ptr failure;
    try {
        serve_queue();
    } catch (...) {
        failure = std::current_exception();
    }
    {
        const std::lock_guard lock{turn_};
        stopping_ = true;
    }
    ring();
    sockets.join();
    if (failure) std::rethrow_exception(failure);
}

void SocketTask::serve_queue() {
    constexpr int batch = 256;
    const gct::Mailbox mailbox{self_};
    while (gct::Message message = mailbox.receive()) {
        std::unique_lock turn{turn_};
        bool stirred = false;
        for (int count = 1; message; ++count) {
            stirred = handle(std::move(message), turn) || stirred;
            message = count < batch ? gct::Message::grab(self_) : gct::Message{};
        }
        if (flush() || stirred) ring();
    }
}

void SocketTask::serve_sockets() {
    std::vector<pollfd> polled;
    for (std::unique_lock turn{turn_}; !stopping_;) {
        polled.clear();
        const std::chrono::milliseconds patience = gather(polled);
        polled.push_back({bell_, POLLIN});
        turn.unlock();
        poll(polled.data(), polled.size(), static_cast<int>(patience.count()));
        eventfd_t rings = 0;
        if (polled.back().revents != 0) eventfd_read(bell_, &rings);
        turn.lock();
        serve(std::span{polled}.first(polled.size() - 1));
    }
}

void SocketTask::answer(const gct::Message& request, std::uint8_t status,
                        sccp::Bytes parameters) const {
    if (!request.wants_confirmation()) return;
    gct::Message reply =
        gct::Message::allocate(static_cast<std::uint16_t>(request->type & ~REQUEST), self_,
                               request.source(), parameters.size());
    if (!reply) return;
    reply->id = request->id;
    reply->status = status;
    reply.set_instance(request.instance());
    std::ranges::copy(parameters, reply.parameters().begin());
    reply.send();
}

void SocketTask::refuse(const gct::Message& request, std::uint8_t status,
                        const LinkError& error) const {
    const std::string_view cause = error.what();
    fmt::print("{}: refused a configuration: {}\n", program_invocation_short_name, cause);
    answer(request, status, std::vector<std::uint8_t>(cause.begin(), cause.end()));
}

} // namespace tools
