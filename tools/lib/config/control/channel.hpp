// Sends requests to an SCCP module, which may be a running task or an object in this process.
#pragma once

#include "tools/lib/config/syntax/request.hpp"

#include <memory>
#include <stdexcept>

namespace tools::config {

/// The module refused a request.
struct Refused : std::runtime_error {
    using std::runtime_error::runtime_error;
};

struct Answer {
    std::uint8_t status = 0;
    Octets parameters;
};

class Channel {
public:
    virtual ~Channel() = default;
    virtual Answer exchange(const Request& request, std::uint8_t status) = 0;

    /// Throws Refused unless the status of the answer is 0.
    Octets ask(const Request& request, std::uint8_t status = 0) {
        return accepted(request, exchange(request, status));
    }
    static Octets accepted(const Request& request, Answer answer);
};

/// A module with no MTP or users, for finding out what a configuration means and how it routes.
class LocalModule final : public Channel {
public:
    LocalModule();
    /// Loads the context's requests. Throws Refused if the module refuses one.
    explicit LocalModule(const Context& context);
    Answer exchange(const Request& request, std::uint8_t status) override {
        return inside_->exchange(request, status);
    }

private:
    std::unique_ptr<Channel> inside_;
};

} // namespace tools::config
