// The action tables of T1.112.4 annex B, and the same for the user's primitives.
#include "scp/engine/connection/connections.hpp"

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

/// Whether the OPC is the section's far end. The answer to a CR that was routed on may come from
/// any node of the network that the CR left by. In ITU networks, so may any CC or CREF (Q.714 table
/// B.2).
bool is_from_far_end(const Section& section, MessageType type, PointCode from, bool ansi) {
    const bool answers_cr = section.cr_sent && !section.knows_remote() &&
                            (type == MessageType::cc || type == MessageType::cref);
    if (section.knows_pc && (ansi || !answers_cr)) return section.pc == from;
    return !section.cr_sent || network_of(section.pc) == network_of(from);
}

} // namespace

/// An entry of a state table: a method of this class, or of DataTransfer.
template <auto Method, typename Result, typename... Arguments>
Result Connections::call(Connections& self, Arguments... arguments) {
    if constexpr (std::is_invocable_v<decltype(Method), DataTransfer&, Arguments...>)
        return (self.transfer_.*Method)(arguments...);
    else
        return (self.*Method)(arguments...);
}

void Connections::dispatch(wire::Message& message, const wire::Label& label) {
    using Action = void (*)(Connections&, const ReceivedMessage&);
    struct Row {
        MessageType type;
        std::array<Action, state_count> actions;
    };
    // DISCARD, and the ERROR of table B-3 (release) and of B-4 (reset). All else is NORMAL.
    using C = Connections;
    using D = DataTransfer;
    constexpr Action drop = call<&C::discard>, error = call<&C::unexpected>;
    constexpr Action resync = call<&D::reset_on_error>;
    constexpr Action cc = call<&C::receive_cc>, late_cc = call<&C::receive_late_cc>;
    constexpr Action cref = call<&C::receive_cref>, rlsd = call<&C::receive_rlsd>;
    constexpr Action done = call<&C::complete_release>, again = call<&C::repeat_rlsd>;
    constexpr Action err = call<&C::receive_err>, it = call<&D::receive_it>;
    constexpr Action dt1 = call<&D::receive_data>, dt2 = call<&D::receive_dt2>;
    constexpr Action ak = call<&D::receive_ak>, ed = call<&D::receive_ed>,
                     ea = call<&D::receive_ea>;
    constexpr Action rsr = call<&D::receive_rsr>, rsc = call<&D::receive_rsc>;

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

    // T1.112.4 table B-1: the checks of the references and the OPC
    const PointCode from = label.opc;
    Section* section = guard_ends_ == 0 ? sections_.find(message.destination) : nullptr;
    if (section == nullptr) {
        guarded_.receive(message, from);
        return answer_unmatched(message, label, wire::ErrorCause::unassigned_reference);
    }
    if (section->pc != from &&
        !is_from_far_end(*section, message.type, from, context_.network(from).variant.ansi))
        return answer_mismatch(*section, message, label, wire::ErrorCause::point_code_mismatch);
    if (has_source(message.type) && section->knows_remote() && section->remote != message.source)
        return answer_mismatch(*section, message, label, wire::ErrorCause::inconsistent_reference);

    Action action =
        std::ranges::find(table, message.type, &Row::type)->actions[raw(section->state)];
    if (section->is_up()) {
        timers_.restart_t_iar(*section);
        sections_.note_numbering(*section);
        if (!suits_class(*section, message.type)) action = error;
    }
    action(*this, {*section, message, from});
}

// T1.112.4 table B-2: messages that match no section; and 3.8.2.2, during the guard time
void Connections::answer_unmatched(const wire::Message& message, const wire::Label& label,
                                   wire::ErrorCause cause) {
    if (message.type == MessageType::rlsd)
        sender_.answer(message, label, MessageType::rlc);
    else if (guard_ends_ == 0 && has_source(message.type) && message.type != MessageType::rlc)
        sender_.answer(message, label, MessageType::err, raw(cause));
}

// Q.714 table B.2: messages with the wrong OPC or source reference, where it differs from ANSI's
void Connections::answer_mismatch(Section& section, const wire::Message& message,
                                  const wire::Label& label, wire::ErrorCause cause) {
    const bool itu = !context_.network(label.opc).variant.ansi;
    if (itu && message.type == MessageType::rlsd)
        return sender_.answer(message, label, MessageType::err, raw(cause));
    if (!itu || message.type != MessageType::it ||
        cause != wire::ErrorCause::inconsistent_reference || !section.is_up() || section.permanent)
        return answer_unmatched(message, label, cause);
    abandon(section, {wire::ReleaseCause::inconsistent_data});
    sender_.answer(message, label, MessageType::rlsd, raw(wire::ReleaseCause::inconsistent_data));
}

void Connections::discard(const ReceivedMessage& /*arrival*/) {}

// ITU networks discard the message instead, so the release is an option.
void Connections::unexpected(const ReceivedMessage& received) {
    if (!settings_.release_on_error) return;
    Section& section = received.section;
    const Disconnection ending{wire::ReleaseCause::remote_procedure_error};
    if (section.is_up()) return abandon(section, ending);

    pass_disconnection(section, ending, Source::this_node);
    if (!section.knows_remote()) {
        if (!has_source(received.message.type)) return close(section); // note 2 of table B-3
        sections_.learn_remote(section, received.from, received.message.source);
    }
    begin_release(section, ending);
}

RequestResult Connections::dispatch(const ConnectionRequest& request) {
    using Action = RequestResult (*)(Connections&, Section&, const ConnectionRequest&);
    using C = Connections;
    using D = DataTransfer;
    constexpr Action wrong = call<&C::refuse_request>, pass = call<&C::ignore>;
    constexpr Action accept = call<&C::connect_response>, end = call<&C::disconnect>;
    constexpr Action data = call<&D::data_request>, exp = call<&D::expedited_request>;
    constexpr Action reset = call<&D::reset_request>, resp = call<&D::reset_response>;
    constexpr Action info = call<&D::inform_request>, active = call<&C::user_is_active>;

    // A section that is cancelled or releasing has no user.
    // clang-format off
    static constexpr std::array<std::array<Action, state_count>, 8> table{{
        // incoming outgoing cancelled established reset_in reset_out releasing
        {accept,    wrong,   wrong,    wrong,      wrong,   wrong,    wrong}, // N-CONNECT response
        {wrong,     wrong,   wrong,    data,       pass,    data,     wrong}, // N-DATA
        {wrong,     wrong,   wrong,    exp,        pass,    exp,      wrong}, // N-EXPEDITED-DATA
        {wrong,     wrong,   wrong,    reset,      resp,    reset,    wrong}, // N-RESET request
        {wrong,     wrong,   wrong,    resp,       resp,    resp,     wrong}, // N-RESET response
        {end,       end,     wrong,    end,        end,     end,      wrong}, // N-DISCONNECT
        {wrong,     wrong,   wrong,    info,       info,    info,     wrong}, // N-INFORM
        {wrong,     wrong,   wrong,    active,     active,  active,   wrong}, // still active
    }};
    // clang-format on

    if (raw(request.kind) >= table.size()) return start(request);
    Section* section = sections_.find(request.id);
    if (section == nullptr)
        return request.kind == ConnectionRequest::Kind::disconnect &&
                       sections_.ids().drop_inherited(request.id)
                   ? RequestResult::accepted
                   : RequestResult::no_such_connection;
    // The user of a relayed connection only set it up, and can only end it.
    if (section->relayed && request.kind != ConnectionRequest::Kind::disconnect)
        return RequestResult::wrong_state;
    sections_.note_numbering(*section);
    return table[raw(request.kind)][raw(section->state)](*this, *section, request);
}

RequestResult Connections::ignore(Section& /*section*/, const ConnectionRequest& /*request*/) {
    return RequestResult::accepted;
}

RequestResult Connections::refuse_request(Section& /*section*/,
                                          const ConnectionRequest& /*request*/) {
    return RequestResult::wrong_state;
}

} // namespace sccp
