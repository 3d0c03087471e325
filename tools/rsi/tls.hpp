// Mutual TLS, on OpenSSL. Each end must show a certificate that the authority has signed.
#pragma once

#include "tools/sockets/socket.hpp"

struct ssl_ctx_st;

namespace tools::rsi {

class Tls {
public:
    /// The files are PEM. Throws std::runtime_error, which names the one that is wrong.
    Tls(const std::string& certificate, const std::string& key, const std::string& authority);

    /// For a TCP socket that has been accepted, or is connecting. Unless `peer_name` is empty, the
    /// peer's certificate must be for that name.
    [[nodiscard]] std::unique_ptr<Stream> secure(std::unique_ptr<Stream> plain, bool server,
                                                 const std::string& peer_name) const;

private:
    std::shared_ptr<ssl_ctx_st> context_;
};

} // namespace tools::rsi
