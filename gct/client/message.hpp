// A move-only owner of a GCT message. It needs only the calls that every libgctlib has.
#pragma once

#include "sccp/types.hpp"
#include "sysgct.h"

#include <algorithm>
#include <utility>

namespace gct {

/// The longest parameter areas of a standard and of a long message.
inline constexpr std::size_t standard_capacity = 320;
inline constexpr std::size_t long_capacity = 4200;

/// The bit of rsp_req by which a module asks for a confirmation.
constexpr std::uint16_t response_bit(sccp::ModuleId module) {
    return static_cast<std::uint16_t>(1U << (sccp::raw(module) & 0x0fU));
}

class Message {
public:
    Message() = default;
    explicit Message(HDR* header) : message_(reinterpret_cast<MSG*>(header)) {}
    Message(Message&& other) noexcept : message_(std::exchange(other.message_, nullptr)) {}
    Message& operator=(Message&& other) noexcept {
        std::swap(message_, other.message_);
        return *this;
    }
    ~Message() {
        if (message_ != nullptr) relm(&message_->hdr);
    }

    /// Returns an empty Message if there is no buffer.
    static Message allocate(std::uint16_t type, sccp::ModuleId from, sccp::ModuleId to,
                            std::size_t length) {
        if (length > UINT16_MAX) return {};
        Message message{reinterpret_cast<HDR*>(getm(type, 0, 0, static_cast<u16>(length)))};
        if (message) {
            message->src = sccp::raw(from);
            message->dst = sccp::raw(to);
            // Another library's getm may leave these as they were.
            message->hclass = 0;
            message->status = 0;
            message->err_info = 0;
        }
        return message;
    }
    /// Resets a received message as if it had just been allocated. Returns false, and changes
    /// nothing, if `length` needs a buffer from another pool.
    bool reuse(std::uint16_t type, sccp::ModuleId from, sccp::ModuleId to, std::size_t length) {
        if (length > long_capacity ||
            (length > standard_capacity) != (message_->len > standard_capacity))
            return false;
        HDR& header = message_->hdr;
        header.type = type;
        header.id = header.rsp_req = 0;
        header.src = sccp::raw(from);
        header.dst = sccp::raw(to);
        header.hclass = header.status = 0;
        header.err_info = 0;
        message_->len = static_cast<u16>(length);
        set_instance(0);
        return true;
    }
    static Message grab(sccp::ModuleId module) { return Message{GCT_grab(sccp::raw(module))}; }

    explicit operator bool() const { return message_ != nullptr; }
    HDR* operator->() const { return &message_->hdr; }
    [[nodiscard]] HDR& header() const { return message_->hdr; }
    [[nodiscard]] sccp::ModuleId source() const { return sccp::ModuleId{message_->hdr.src}; }
    [[nodiscard]] sccp::MutableBytes parameters() const {
        return {get_param(message_), message_->len};
    }

    void shorten(std::size_t length) {
        message_->len = static_cast<u16>(std::min<std::size_t>(length, message_->len));
    }

    [[nodiscard]] unsigned instance() const { return GCT_get_instance(&message_->hdr); }
    void set_instance(unsigned instance) { GCT_set_instance(instance, &message_->hdr); }

    /// Sends the message to its dst. On failure this object still owns the message.
    bool send() {
        if (GCT_send(message_->hdr.dst, &message_->hdr) != 0) return false;
        message_ = nullptr;
        return true;
    }

    [[nodiscard]] bool wants_confirmation() const {
        return (message_->hdr.rsp_req & response_bit(source())) != 0;
    }

    /// Returns the message with this status, if its sender asked for that. False if the send fails.
    bool confirm(sccp::ModuleId self, std::uint8_t status) {
        if (!wants_confirmation()) return true;
        HDR& header = message_->hdr;
        header.type &= static_cast<u16>(~REQUEST);
        header.dst = std::exchange(header.src, sccp::raw(self));
        header.rsp_req = 0;
        header.status = status;
        return send();
    }

private:
    MSG* message_ = nullptr;
};

} // namespace gct
