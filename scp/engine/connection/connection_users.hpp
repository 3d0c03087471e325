// The local users' side of connections: their indications, the N-INFORM that they are owed, and the
// test of whether a user still knows of a connection.
#pragma once

#include "scp/engine/connection/section_table.hpp"
#include "scp/engine/routing/resources.hpp"

namespace sccp {

/// Ends a connection that cannot go on, and tells both of its ends.
class ConnectionReleaser {
public:
    virtual void abandon(Section& section, const Disconnection& ending) = 0;

protected:
    ~ConnectionReleaser() = default;
};

class ConnectionUsers {
public:
    ConnectionUsers(Context& context, Resources& resources, SectionTable& sections,
                    ConnectionReleaser& releaser)
        : context_(context), resources_(resources), sections_(sections), releaser_(releaser) {}

    /// False, after a report, if the indication can never be sent to the user.
    bool indicate(const Section& section, ConnectionIndication& indication);
    bool indicate(const Section& section, ConnectionIndication&& indication) {
        return indicate(section, indication);
    }
    bool indicate_data(const Section& section, Bytes data, bool more);
    void inform(Section& section, InformReason condition);
    /// Whether the user is out of service, which only a permanent connection outlasts.
    bool is_away(const Section& section);
    /// Restarts the timer after which a user that has sent no data is asked about the connection.
    void watch(Section& section);

    void tick();
    /// Sends the N-INFORM indications that were waiting for room in a backlog.
    void send_owed();
    [[nodiscard]] std::size_t owed() const { return owed_informs_.size(); }

private:
    using Kind = ConnectionIndication::Kind;

    /// False if the indication will never be sent.
    [[gnu::cold, gnu::noinline]] bool note_unsent(const Section& section, Kind kind,
                                                  OutputResult result);
    void user_silent(Section& section);

    Context& context_;
    Resources& resources_;
    SectionTable& sections_;
    ConnectionReleaser& releaser_;
    TimerList<Section> user_timers_{context_.now()};
    std::vector<Section*> owed_informs_;
};

} // namespace sccp
