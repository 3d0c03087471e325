// The action tables of T1.112.4 annex B, and the same for the user's primitives.
#include "scp/engine/connection/connections.hpp"

#include "scp/wire/layouts.hpp"

namespace sccp {
namespace {

using wire::MessageType;

constexpr std::size_t state_count = raw(State::free);

bool has_source(MessageType type) {
    return wire::layout_of(type).fixed.contains(wire::Parameter::source);
}

/// Whether a connection of this section's class has such messages at all.
bool suits_class(const Section& section, MessageType type) {
    using enum MessageType;
    if (type == dt1) return !section.class3();
    return section.class3() ||
           (type != dt2 && type != ak && type != ed && type != ea && type != rsr && type != rsc);
}

/// Whether the message has come from where the section's messages must. The answer to a CR that
/// was routed on may come from any point of the network that it left by, and in ITU networks so
/// may any CC or CREF (Q.714 table B.2).
bool is_from_far_end(const Section& section, MessageType type, PointCode from, bool ansi) {
    const bool answers_cr = section.has_left && !section.knows_remote() &&
                            (type == MessageType::cc || type == MessageType::cref);
    if (section.knows_pc && (ansi || !answers_cr)) return section.pc == from;
    return !section.has_left || network_of(section.pc) == network_of(from);
}

} // namespace

void Connections::dispatch(wire::Message& message, const wire::Label& label) {
    using Action = OnMessage Connections::*;
    struct Row {
        MessageType type;
        std::array<Action, state_count> actions;
    };
    // DISCARD, and the ERROR of table B-3 (release) and of B-4 (reset). All else is NORMAL.
    constexpr Action drop = &Connections::discard;
    constexpr Action error = &Connections::unexpected;
    constexpr Action resync = &Connections::reset_on_error;
    constexpr Action cc = &Connections::confirmed, late_cc = &Connections::confirmed_too_late;
    constexpr Action cref = &Connections::refused, rlsd = &Connections::released;
    constexpr Action done = &Connections::closed, again = &Connections::release_again;
    constexpr Action err = &Connections::error_received, it = &Connections::inactivity_test;
    constexpr Action dt1 = &Connections::receive_data, dt2 = &Connections::numbered_data;
    constexpr Action ak = &Connections::acknowledged, ed = &Connections::expedited_data;
    constexpr Action ea = &Connections::expedited_acknowledged;
    constexpr Action rsr = &Connections::reset_received, rsc = &Connections::reset_confirmed;

    // clang-format off
    static constexpr std::array<Row, 13> table{{
        //                    incoming outgoing cancelled established reset_in reset_out releasing
        //                    c2       c3       c3        c4 d1       d2       d3        c6
        {MessageType::dt1,   {error,   error,   error,    dt1,        error,   error,    drop}},
        {MessageType::dt2,   {error,   error,   error,    dt2,        resync,  drop,     drop}},
        {MessageType::cc,    {error,   cc,      late_cc,  error,      error,   error,    drop}},
        {MessageType::rlsd,  {error,   rlsd,    rlsd,     rlsd,       rlsd,    rlsd,     done}},
        {MessageType::rlc,   {error,   error,   error,    error,      error,   error,    done}},
        {MessageType::cref,  {error,   cref,    cref,     error,      error,   error,    again}},
        {MessageType::ak,    {error,   error,   error,    ak,         resync,  drop,     drop}},
        {MessageType::ed,    {error,   error,   error,    ed,         resync,  drop,     drop}},
        {MessageType::ea,    {error,   error,   error,    ea,         resync,  drop,     drop}},
        {MessageType::rsr,   {error,   error,   error,    rsr,        drop,    rsc,      drop}},
        {MessageType::rsc,   {error,   error,   error,    resync,     resync,  rsc,      drop}},
        {MessageType::it,    {error,   error,   error,    it,         resync,  drop,     drop}},
        {MessageType::err,   {err,     err,     err,      err,        err,     err,      done}},
    }};
    // clang-format on

    // Table B-1
    const PointCode from = label.opc;
    Section* section = guard_ends_ == 0 ? sections_.find(message.destination) : nullptr;
    if (section == nullptr) {
        guarded_.receive(message, from);
        return answer_stray(message, label, wire::ErrorCause::unassigned_reference);
    }
    if (section->pc != from &&
        !is_from_far_end(*section, message.type, from, context_.network(from).variant.ansi))
        return answer_mismatch(*section, message, label, wire::ErrorCause::point_code_mismatch);
    if (has_source(message.type) && section->knows_remote() && section->remote != message.source)
        return answer_mismatch(*section, message, label, wire::ErrorCause::inconsistent_reference);

    Action action =
        std::ranges::find(table, message.type, &Row::type)->actions[raw(section->state)];
    if (section->is_up()) {
        restart_t_iar(*section);
        note_numbering(*section);
        if (!suits_class(*section, message.type)) action = error;
    }
    (this->*action)({*section, message, from});
}

// T1.112.4 table B-2: messages that match no section; and 3.8.2.2, during the guard time
void Connections::answer_stray(const wire::Message& message, const wire::Label& label,
                               wire::ErrorCause cause) {
    if (message.type == MessageType::rlsd)
        answer(message, label, MessageType::rlc);
    else if (guard_ends_ == 0 && has_source(message.type) && message.type != MessageType::rlc)
        answer(message, label, MessageType::err, raw(cause));
}

// Q.714 table B.2: messages with the wrong OPC or source reference, where it differs from ANSI's
void Connections::answer_mismatch(Section& section, const wire::Message& message,
                                  const wire::Label& label, wire::ErrorCause cause) {
    const bool itu = !context_.network(label.opc).variant.ansi;
    if (itu && message.type == MessageType::rlsd)
        return answer(message, label, MessageType::err, raw(cause));
    if (!itu || message.type != MessageType::it ||
        cause != wire::ErrorCause::inconsistent_reference || !section.is_up() || section.permanent)
        return answer_stray(message, label, cause);
    abandon(section, {wire::ReleaseCause::inconsistent_data});
    answer(message, label, MessageType::rlsd, raw(wire::ReleaseCause::inconsistent_data));
}

/// To the sender of `message`, with its two references exchanged.
void Connections::answer(const wire::Message& message, const wire::Label& label, MessageType type,
                         std::uint8_t cause) {
    const wire::Message reply{
        .type = type, .cause = cause, .destination = message.source, .source = message.destination};
    sender_.send(reply, {.sls = label.sls,
                         .dpc = label.opc,
                         .from = context_.network(label.opc).alias_of(label.dpc),
                         .admission = Admission::if_room});
}

void Connections::discard(const Arrival& /*arrival*/) {}

// ITU networks discard the message instead, so the release is an option.
void Connections::unexpected(const Arrival& arrival) {
    if (!settings_.release_on_error) return;
    Section& section = arrival.section;
    const Ending ending{wire::ReleaseCause::remote_procedure_error};
    if (section.is_up()) return abandon(section, ending);

    pass_ending(section, ending, Source::this_node);
    if (!section.knows_remote()) {
        if (!has_source(arrival.message.type)) return close(section); // note 2 of table B-3
        sections_.learn_remote(section, arrival.from, arrival.message.source);
    }
    begin_release(section, ending);
}

Verdict Connections::dispatch(const ConnectionRequest& request) {
    using Action = OnRequest Connections::*;
    constexpr Action wrong = &Connections::refuse_request, pass = &Connections::ignore;
    constexpr Action yes = &Connections::accept, end = &Connections::disconnect;
    constexpr Action data = &Connections::data_request, fast = &Connections::expedited_request;
    constexpr Action ask = &Connections::reset_request, resp = &Connections::reset_response;
    constexpr Action note = &Connections::inform_request, active = &Connections::user_is_active;

    // A section that is cancelled or releasing has no user.
    // clang-format off
    static constexpr std::array<std::array<Action, state_count>, 8> table{{
        // incoming outgoing cancelled established reset_in reset_out releasing
        {yes,       wrong,   wrong,    wrong,      wrong,   wrong,    wrong}, // N-CONNECT response
        {wrong,     wrong,   wrong,    data,       pass,    data,     wrong}, // N-DATA
        {wrong,     wrong,   wrong,    fast,       pass,    fast,     wrong}, // N-EXPEDITED-DATA
        {wrong,     wrong,   wrong,    ask,        resp,    ask,      wrong}, // N-RESET request
        {wrong,     wrong,   wrong,    resp,       resp,    resp,     wrong}, // N-RESET response
        {end,       end,     wrong,    end,        end,     end,      wrong}, // N-DISCONNECT
        {wrong,     wrong,   wrong,    note,       note,    note,     wrong}, // N-INFORM
        {wrong,     wrong,   wrong,    active,     active,  active,   wrong}, // still active
    }};
    // clang-format on

    if (raw(request.kind) >= table.size()) return start(request);
    Section* section = sections_.find(request.id);
    if (section == nullptr)
        return request.kind == ConnectionRequest::Kind::disconnect &&
                       sections_.ids().drop_inherited(request.id)
                   ? Verdict::taken
                   : Verdict::no_such_connection;
    // The user of a relayed connection only set it up, and can only end it.
    if (section->relayed && request.kind != ConnectionRequest::Kind::disconnect)
        return Verdict::wrong_state;
    note_numbering(*section);
    return (this->*table[raw(request.kind)][raw(section->state)])(*section, request);
}

Verdict Connections::ignore(Section& /*section*/, const ConnectionRequest& /*request*/) {
    return Verdict::taken;
}

Verdict Connections::refuse_request(Section& /*section*/, const ConnectionRequest& /*request*/) {
    return Verdict::wrong_state;
}

} // namespace sccp
