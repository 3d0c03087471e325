// The local references that were in use when the task last ended (T1.112.4 3.8.2.1). Each is kept
// from new connections until the far end has released it, or for T(guard). All other references
// can be used at once.
#pragma once

#include "scp/engine/connection/connection_sender.hpp"
#include "scp/engine/connection/section_table.hpp"

namespace sccp {

class GuardedReferences {
public:
    GuardedReferences(Context& context, SectionTable& sections, ConnectionSender& sender)
        : context_(context), sections_(sections), sender_(sender) {}

    /// Reads the references from the journal, and freezes them.
    void inherit();
    /// Marks an RLSD as owed for each reference, except at a backup and for a connection that the
    /// other instance of a standby pair has kept.
    void release();
    /// Sends the owed RLSD to each far end that is accessible now.
    void send_owed_rlsd();
    /// For a message that matches no section.
    void receive(const wire::Message& message, PointCode from);
    void tick();

private:
    struct Entry {
        Journal::Slot slot;
        bool rlsd_owed = false;
    };
    using Entries = std::map<LocalReference, Entry>;

    Entries::iterator forget(Entries::iterator entry);

    Context& context_;
    SectionTable& sections_;
    ConnectionSender& sender_;
    Entries entries_;
    Tick guarded_since_ = 0;
};

} // namespace sccp
