// Sends SCMG messages to other signalling points.
#pragma once

#include "scp/engine/routing/mtp_sender.hpp"
#include "scp/wire/scmg.hpp"

namespace sccp {

/// An SCMG message about a local subsystem, under one of this node's point codes.
inline wire::Scmg about(const LocalSubsystem& subsystem, wire::ScmgType type, PointCode own) {
    return {type, subsystem.settings.ssn, own, subsystem.settings.multiplicity};
}

class ScmgSender {
public:
    ScmgSender(Context& context, Resources& resources, MtpSender& mtp)
        : context_(context), resources_(resources), mtp_(mtp) {}

    /// Does nothing at a backup, or if the destination is inaccessible.
    void send(PointCode to, const wire::Scmg& scmg);
    /// To the concerned signalling points, under each point code that this node has in their
    /// network (T1.112.4 5.3.7: broadcast).
    void broadcast(const LocalSubsystem& subsystem, wire::ScmgType type);
    /// Passes on an SSA or SSP to the concerned signalling points but the one that it is about.
    void broadcast(const RemoteSubsystem& subsystem, const wire::Scmg& message);

    void send_owed();
    [[nodiscard]] std::size_t owed() const { return owed_scmg_.size(); }

private:
    Context& context_;
    Resources& resources_;
    MtpSender& mtp_;
    /// What waits for room in the MTP's backlog: the latest SSA or SSP, and the latest SBR or SNR,
    /// by destination and affected subsystem.
    std::map<std::tuple<PointCode, PointCode, Ssn, bool>, wire::Scmg> owed_scmg_;
};

} // namespace sccp
