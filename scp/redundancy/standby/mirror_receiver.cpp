#include "scp/redundancy/standby/mirror_receiver.hpp"

#include "scp/dsi/handlers/handler_table.hpp"
#include "scp/dsi/messages/rule_parameters.hpp"

namespace sccp::dsi {

void MirrorReceiver::follow(const Beacon& primary) {
    if (link_.outbox.now() < resumes_at_) return;
    // A beacon comes after all that was sent before it.
    const bool has_gap = primary.progress.session == progress_.session &&
                         primary.progress.sequence != progress_.sequence;
    if (progress_.session != SessionId::none && primary.life == life_ && primary.epoch == epoch_ &&
        !has_gap)
        return;
    stop();
    life_ = primary.life;
    epoch_ = primary.epoch;
    last_session_ = std::max(last_session_ + 1, 1U);
    progress_.session = SessionId{last_session_};
}

void MirrorReceiver::stop() {
    progress_ = {};
    in_step_ = false;
    unread_.clear();
    staged_.reset();
}

void MirrorReceiver::handle(Bytes message) {
    const auto head = unpack<Progress>(message);
    if (!head || head->session != progress_.session || head->session == SessionId::none) return;
    if (head->sequence != ++progress_.sequence) return stop();
    unread_.insert(unread_.end(), message.begin() + Progress::size, message.end());
    Bytes rest = unread_;
    while (rest.size() >= record_head_size) {
        const std::size_t size = record_head_size + record_length.in(rest);
        if (size > rest.size()) break;
        if (!apply(Record{rest[0]}, rest.first(size).subspan(record_head_size))) {
            link_.outbox.warn("the backup could not copy a change, and asks for everything again");
            digest_ = digest_after(digest_, {});
            resumes_at_ = link_.outbox.now() + pause_after_failure;
            return stop();
        }
        rest = rest.subspan(size);
    }
    unread_.erase(unread_.begin(), unread_.end() - std::ssize(rest));
}

bool MirrorReceiver::apply(Record kind, Bytes body) {
    if (kind == Record::section) {
        const auto image = unpack<SectionImage>(body);
        return image && target().engine.adopt(*image);
    }
    if (kind == Record::request) return apply_request(body);
    if (kind == Record::rule) return apply_rule(body);
    if (kind == Record::status) {
        const auto news = unpack<Broadcast>(body);
        if (news) apply(*news);
        return news.has_value();
    }
    if (kind > Record::caught_up) return true; // a kind of record from a later release
    const auto number = unpack<Number>(body);
    if (!number) return false;
    if (kind == Record::begin) begin(number->value != 0);
    if (kind == Record::digest) (staged_ ? staged_digest_ : digest_) = Digest{number->value};
    if (kind == Record::caught_up) catch_up();
    return true;
}

void MirrorReceiver::begin(bool with_configuration) {
    Node& node = *link_.node;
    if (!with_configuration) return node.engine.begin_copy();
    staged_ = std::make_unique<Node>(link_.outbox, node.journal, node.settings(),
                                     node.indications.presentation());
    staged_->config = node.config;
    staged_->engine.prepare_to_replace(node.engine);
}

bool MirrorReceiver::apply_request(Bytes body) {
    const auto head = unpack<RequestHead>(body);
    const HandlerEntry* entry = head ? handler_for(head->type) : nullptr;
    if (entry == nullptr || entry->effect != Effect::configures) return false;
    std::vector<std::uint8_t> area{body.begin() + RequestHead::size, body.end()};
    Node& node = target();
    // The primary could remove the local subsystem only because it was out of service there.
    if (head->type == SCP_MSG_END_SSR && cnf_ssr::ssr_type.in(area) == SCP_SSRT_LSS)
        static_cast<void>(node.engine.set_in_service(cnf_ssr::ssn.as<Ssn>(area), false));
    Inbound request{head->type, head->id, link_.outbox.self(), 0, false, area};
    return entry->handle(node, request) == ConfirmStatus::ok;
}

bool MirrorReceiver::apply_rule(Bytes body) {
    const auto head = unpack<RuleHead>(body);
    if (!head) return false;
    gtt::Table& rules = target().rules;
    const gtt::RuleIndex index{head->index};
    if (const Bytes list = body.subspan(RuleHead::size); list.empty()) {
        static_cast<void>(rules.remove(index)); // during a copy of the table, it may be missing
    } else if (const auto given = RuleParameters::read(list, target().variant());
               !given || !given->has_primary || rules.put(index, given->rule) != Outcome::done) {
        return false;
    }
    rules.min_default_order() = head->min_default_order;
    return true;
}

/// Until the backup's own user sends N-STATE, its subsystem has the state that it has on the
/// primary.
void MirrorReceiver::apply(const Broadcast& news) {
    Node& node = target();
    if (!node.configuration().is_own(news.pc) || !node.journal.is_declared(news.ssn))
        node.engine.apply(news, Reporter::partner);
}

void MirrorReceiver::catch_up() {
    in_step_ = true;
    if (staged_) replace_node();
    link_.node->engine.end_copy();
}

void MirrorReceiver::replace_node() {
    staged_->engine.replace(link_.node->engine);
    staged_->indications.alarms.inherit(link_.node->indications.alarms);
    link_.node = std::move(staged_);
    digest_ = staged_digest_;
}

} // namespace sccp::dsi
