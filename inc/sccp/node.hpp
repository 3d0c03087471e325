// An SCCP inside your own process, with no GCT: link with `pkg-config --libs open-sccp`.
//
// A node has no thread, clock or socket. You give it primitives, MSUs and ticks, and fetch its
// output with `next`, so it never calls you. One thread at a time may use a node, and nodes share
// nothing.
#pragma once

#include "sccp/primitives.hpp"
#include "sccp/variant.hpp"

#include <memory>

namespace sccp::app {

inline constexpr ModuleId usual_user{0x0d};
inline constexpr ModuleId usual_mtp{0x22};

/// The common case, with segmentation on and 2,048 connections: the user chooses ids below 1,024.
struct Setup {
    wire::Variant variant = wire::itu;
    PointCode pc{};
    std::vector<Ssn> subsystems{}; ///< in service, and told the state of every point
    std::vector<PointCode> points{};
    std::vector<std::string> rules{}; ///< in the words of SCCP_RULE, as "digits=44+ to_pc=200"
    std::string more{};               ///< any further lines of a config.txt

    /// The setup as the text of a config.txt.
    [[nodiscard]] std::string text() const;
};

/// An MSU to send to the network, from the service information octet on.
struct Msu {
    ModuleId mtp{};
    Octets octets;
    NetworkId network = NetworkId::first;
};
struct Delivery {
    ModuleId user{};
    Primitive primitive;
};
/// Tells an operator why something was refused or not routed. At most 20 come in ten ticks.
struct Remark {
    std::string text;
};
using Event = std::variant<Msu, Delivery, Remark>;

class Node {
public:
    // These throw std::invalid_argument, which names each line that is wrong.
    explicit Node(const Setup& setup) : Node(setup.text()) {}
    explicit Node(const std::string& config_text);
    /// Changes the configuration atomically, under traffic. SCCP_CONFIG must not change.
    void apply(const Setup& setup) { apply(setup.text()); }
    void apply(const std::string& config_text);

    Node(Node&& other) noexcept;
    Node& operator=(Node&& other) noexcept;
    ~Node();

    /// False if the request is refused at once. A later failure gives a Notice or Disconnect.
    bool request(const Primitive& primitive, ModuleId user = usual_user);

    // Input from the network. A PointCode includes the network that it is in.
    void receive(Bytes msu, NetworkId network = NetworkId::first);
    void set_accessible(PointCode pc, bool accessible);
    void report_congestion(PointCode pc, std::uint8_t level);
    /// Call this every 100 ms.
    void tick();

    /// Removes and returns the oldest event. Events queue without limit until they are fetched.
    std::optional<Event> next();

private:
    struct Inside;
    std::unique_ptr<Inside> inside_;
};

} // namespace sccp::app
