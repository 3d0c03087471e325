// Reads and writes the common header and the parameters of M3UA messages (RFC 4666 3.1 and 3.2).
#pragma once

#include "tools/lib/sigtran/m3ua_codes.hpp"
#include "tools/lib/sigtran/session.hpp"

#include <algorithm>

namespace tools::sigtran::m3ua {

class Framing : public Session {
public:
    using Session::Session;

    [[nodiscard]] std::size_t frame_size(sccp::Bytes octets) const override {
        if (octets.size() < header_size) return 0;
        const std::size_t size = read_number(octets, 4, 4);
        if (size < header_size) throw LinkError("the peer sent something that is not M3UA");
        return size;
    }

    [[nodiscard]] std::optional<std::uint8_t> sls_of(sccp::Bytes frame) const override {
        if (type_of(frame) != MessageType::data) return std::nullopt;
        return (*find_parameter(frame, Tag::protocol_data))[sls_at];
    }

protected:
    static MessageType type_of(sccp::Bytes frame) { return MessageType(read_number(frame, 2, 2)); }

    /// Visits the parameters until `visit` returns true. Returns false if a length is invalid.
    static bool each_parameter(sccp::Bytes frame, auto visit) {
        for (sccp::Bytes rest = frame.subspan(header_size); !rest.empty();) {
            const std::size_t size = read_number(rest, 2, 2);
            if (size < parameter_header_size || size > rest.size()) return false;
            if (visit(Tag(read_number(rest, 0, 2)),
                      rest.first(size).subspan(parameter_header_size)))
                break;
            rest = rest.subspan(std::min(padded(size), rest.size()));
        }
        return true;
    }

    static std::optional<sccp::Bytes> find_parameter(sccp::Bytes frame, Tag wanted) {
        std::optional<sccp::Bytes> found;
        each_parameter(frame, [&](Tag tag, sccp::Bytes value) {
            if (tag == wanted) found = value;
            return found.has_value();
        });
        return found;
    }

    void begin_message(MessageType type) {
        start_ = output.size();
        put(version, 1);
        put(sccp::raw(type), 3);
        put(0, 4);
    }
    void begin_parameter(Tag tag, std::size_t size) {
        put(sccp::raw(tag), 2);
        put(parameter_header_size + size, 2);
    }
    void put_parameter(Tag tag, std::uint32_t value) {
        begin_parameter(tag, 4);
        put(value, 4);
    }
    void put_parameter(Tag tag, sccp::Bytes value) {
        begin_parameter(tag, value.size());
        put(value);
    }
    void end_message() {
        const std::size_t size = padded(output.size() - start_);
        output.resize(start_ + size);
        output[start_ + 6] = static_cast<std::uint8_t>(size >> 8U);
        output[start_ + 7] = static_cast<std::uint8_t>(size);
    }
    void put_empty_message(MessageType type) {
        begin_message(type);
        end_message();
    }

private:
    static constexpr std::size_t padded(std::size_t size) { return (size + 3) / 4 * 4; }

    std::size_t start_ = 0; ///< the offset of the frame that is being written
};

} // namespace tools::sigtran::m3ua
