// Connections at a backup, and as the roles change. At a backup no timer runs out, and no change in
// the state of a user or a signalling point affects a connection.
#include "scp/engine/connection/connections.hpp"

namespace sccp {

/// Connections that are still being set up have no copy at the partner, so they are refused now.
void Connections::stand_by() {
    guard_ends_ = 0; // the primary's connections date from after the restart
    for (Section& section : sections_.all())
        if (section.state == State::incoming || section.state == State::outgoing)
            abandon(section, {wire::ReleaseCause::sccp_failure, wire::RefusalCause::sccp_failure});
    deliver_looped();
    for (Section& section : sections_.all())
        if (section.state != State::free && !section.is_up()) close(section);
    sections_.set_ids_journalled(false);
}

bool Connections::adopt(const SectionImage& image) {
    Section* section = sections_.place_for(image);
    if (section == nullptr) return false;
    // Permanent connections are added and removed by the configuration, not by the mirror.
    const bool same = section->state != State::free && section->local == image.local &&
                      section->has_user == image.has_user && section->id == image.id &&
                      section->ssn == image.ssn && section->relayed == image.relayed &&
                      section->permanent == image.permanent;
    if (!same && (section->permanent || image.permanent)) return true;
    if (!same) {
        if (section->state != State::free) close(*section);
        section->local = image.local;
        if (!image.is_up()) return true;
        // The id may still belong to a section whose end the primary has not yet sent.
        Section* holder = image.has_user ? sections_.find(image.id) : nullptr;
        if (holder != nullptr && holder->permanent) return false;
        if (holder != nullptr) close(*holder);
        sections_.occupy(*section, image);
    }
    transfer_.empty_buffers(*section);
    static_cast<SectionData&>(*section) = image;
    section->knows_pc = true;
    section->called = image.called;
    section->calling = image.calling;
    section->lacks_data = image.lacks_data;
    section->stale = false;
    sections_.write_journal(*section);
    return true;
}

void Connections::mark_all_stale() {
    for (Section& section : sections_.all())
        section.stale = section.state != State::free && !section.permanent;
}

void Connections::close_stale() {
    for (Section& section : sections_.all()) {
        if (section.stale && section.state != State::free) close(section);
        section.stale = false;
    }
}

void Connections::take_over() {
    release_inherited();
    sections_.resume_allocation();
    std::vector<Section*> uncoupled_sections;
    unsigned count = 0;
    for (Section& section : sections_.all()) {
        if (!section.is_up()) continue;
        section.stale = false;
        section.received_nsdu = NsduState::incomplete; // the image does not say, so assume so
        section.answer_timer.stop();
        timers_.restart_t_iar(section);
        users_.watch(section);
        // The far end may have had no test for nearly T(ias) already. They go in eight batches.
        const unsigned first_test = context_.timeouts().t_ias * (1 + count++ % 8) / 16;
        timers_.start_t_ias(section, static_cast<Ticks>(std::max(first_test, 1U)));
        if (section.relayed && !sections_.is_coupling_whole(section))
            uncoupled_sections.push_back(&section);
    }
    for (Section* uncoupled : uncoupled_sections)
        uncoupled->coupled_index = Section::uncoupled;
    for (Section* uncoupled : uncoupled_sections)
        abandon(*uncoupled, {wire::ReleaseCause::sccp_failure});
    for (Section& section : sections_.all())
        if (section.is_up()) reconcile_after_takeover(section);
    deliver_looped();
}

/// Class 3 numbers that are merely out of date are found by the usual checks, and cause a reset
/// then.
void Connections::reconcile_after_takeover(Section& section) {
    const bool lacks_data = section.lacks_data;
    section.lacks_data = false;
    if (!section.class3()) {
        // The primary held the start of an NSDU, so the rest of it would look like a whole NSDU.
        if (lacks_data) abandon(section, {wire::ReleaseCause::sccp_failure});
    } else if (lacks_data || section.window.awaiting_ea || section.window.owes_ea ||
               (section.state != State::established && !section.answer_timer.running())) {
        section.state = State::established;
        section.user_owes_reset = false;
        transfer_.reset(section, wire::ResetCause::network_operational);
    }
}

} // namespace sccp
