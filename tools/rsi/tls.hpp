// Mutual TLS, on OpenSSL. Each end must show a certificate that the authority has signed.
#pragma once

#include "tools/lib/net/socket.hpp"

#include <vector>

struct ssl_ctx_st;

namespace tools::rsi {

class SecureStream : public Stream {
public:
    /// True if the peer's certificate is for this name. An empty name matches any certificate.
    /// @pre is_connected()
    [[nodiscard]] virtual bool peer_is(const std::vector<char>& name) const = 0;
};

class Tls {
public:
    /// The files are PEM. Throws std::runtime_error, which names the file that is wrong.
    Tls(const std::string& certificate, const std::string& key, const std::string& authority);

    /// Wraps a TCP socket that has been accepted, or is connecting. Unless `peer_name` is empty,
    /// the handshake fails if the peer's certificate is not for that name.
    [[nodiscard]] std::unique_ptr<SecureStream> secure(std::unique_ptr<Stream> plain, bool server,
                                                       const std::string& peer_name = {}) const;

private:
    std::shared_ptr<ssl_ctx_st> context_;
};

} // namespace tools::rsi
