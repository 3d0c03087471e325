// A GCT message on TCP: its header in 20 octets, the most significant first, and its parameters.
// The instance does not travel. At the far end it is the id of the link there.
#pragma once

#include "msg.h"
#include "tools/lib/net/rsi_settings.hpp"

namespace tools::rsi::frame {

inline constexpr Field type{0, 2, "type"};
inline constexpr Field id{2, 2, "id"};
inline constexpr Field src{4, 1, "src"};
inline constexpr Field dst{5, 1, "dst"};
inline constexpr Field rsp_req{6, 2, "rsp_req"};
inline constexpr Field hclass{8, 1, "hclass"};
inline constexpr Field status{9, 1, "status"};
inline constexpr Field err_info{10, 4, "err_info"};
inline constexpr Field len{18, 2, "len"}; // after four octets that are reserved

inline constexpr std::size_t header_size = len.end();
inline constexpr std::size_t max_size = header_size + UINT16_MAX;

/// The size of the first frame in `octets`, or 0 if it is not complete yet.
inline std::size_t whole_size(sccp::Bytes octets) {
    const std::size_t size = header_size + len.in(octets);
    return size <= octets.size() ? size : 0;
}

inline void append(Octets& output, const HDR& header, sccp::Bytes parameters) {
    std::array<std::uint8_t, header_size> head{};
    type.set(head, header.type);
    id.set(head, header.id);
    src.set(head, header.src);
    dst.set(head, header.dst);
    rsp_req.set(head, header.rsp_req);
    hclass.set(head, header.hclass);
    status.set(head, header.status);
    err_info.set(head, header.err_info);
    len.set(head, parameters.size());
    output.insert(output.end(), head.begin(), head.end());
    output.insert(output.end(), parameters.begin(), parameters.end());
}

inline void read_header(sccp::Bytes frame, HDR& header) {
    header.type = type.as<u16>(frame);
    header.id = id.as<u16>(frame);
    header.src = src.as<u8>(frame);
    header.dst = dst.as<u8>(frame);
    header.rsp_req = rsp_req.as<u16>(frame);
    header.hclass = hclass.as<u8>(frame);
    header.status = status.as<u8>(frame);
    header.err_info = err_info.in(frame);
}

} // namespace tools::rsi::frame
