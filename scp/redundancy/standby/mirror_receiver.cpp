#include "scp/redundancy/standby/mirror_receiver.hpp"

#include "scp/dsi/handlers/handler_table.hpp"
#include "scp/dsi/messages/rule_parameters.hpp"

namespace sccp::dsi {

void MirrorReceiver::follow(const Beacon& primary) {
    if (partner_link_.outbox.now() < resumes_at_) return;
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
        const std::size_t size = record_head_size + Field{1, 2, {}}.in(rest);
        if (size > rest.size()) break;
        if (!apply(Record{rest[0]}, rest.first(size).subspan(record_head_size))) {
            partner_link_.outbox.warn(
                "the backup could not copy a change, and asks for everything again");
            digest_ = digest_after(digest_, {});
            resumes_at_ = partner_link_.outbox.now() + pause_after_failure;
            return stop();
        }
        rest = rest.subspan(size);
    }
    unread_.erase(unread_.begin(), unread_.end() - std::ssize(rest));
}

bool MirrorReceiver::apply(Record kind, Bytes body) {
    if (kind == Record::section) {
        const auto image = unpack<SectionImage>(body);
        return image && target().engine.connections().adopt(*image);
    }
    if (kind == Record::request) return apply_request(body);
    if (kind == Record::rule) return apply_rule(body);
    if (kind == Record::status) {
        const auto news = unpack<Broadcast>(body);
        if (news) apply(*news);
        return news.has_value();
    }
    if (kind > Record::caught_up) return true; // of a later release
    const auto number = unpack<Number>(body);
    if (!number) return false;
    if (kind == Record::begin) begin(number->value != 0);
    if (kind == Record::digest) (staged_ ? staged_digest_ : digest_) = Digest{number->value};
    if (kind == Record::caught_up) catch_up();
    return true;
}

void MirrorReceiver::begin(bool with_configuration) {
    Node& node = *partner_link_.node;
    if (!with_configuration) return node.engine.connections().mark_all_stale();
    staged_ =
        std::make_unique<Node>(partner_link_.outbox, node.engine.context().journal,
                               node.engine.context().settings, node.indications.presentation());
    staged_->engine.connections().sections().set_journalled(false);
    staged_->config = node.config;
    staged_->engine.context().role = Role::backup;
    staged_->engine.context().now = node.now();
}

bool MirrorReceiver::apply_request(Bytes body) {
    const auto head = unpack<RequestHead>(body);
    const HandlerEntry* entry = head ? handler_for(head->type) : nullptr;
    if (entry == nullptr || entry->effect != Effect::configures) return false;
    std::vector<std::uint8_t> area{body.begin() + RequestHead::size, body.end()};
    Node& node = target();
    // It could be removed there only because it was out of service there.
    if (head->type == SCP_MSG_END_SSR && cnf_ssr::ssr_type.in(area) == SCP_SSRT_LSS)
        static_cast<void>(
            node.engine.management().set_in_service(cnf_ssr::ssn.as<Ssn>(area), false));
    Inbound request{head->type, head->id, partner_link_.outbox.self(), 0, false, area};
    return entry->handler(node, request) == ConfirmStatus::ok;
}

bool MirrorReceiver::apply_rule(Bytes body) {
    const auto head = unpack<RuleHead>(body);
    if (!head) return false;
    gtt::Table& rules = target().engine.rules();
    const gtt::RuleIndex index{head->index};
    if (const Bytes list = body.subspan(RuleHead::size); list.empty()) {
        static_cast<void>(
            rules.remove(index)); // in a copy of the whole table, it may never have been
    } else if (const auto given = RuleParameters::read(list, target().variant());
               !given || !given->has_primary || rules.put(index, given->rule) != Outcome::done) {
        return false;
    }
    rules.min_default_order() = head->min_default_order;
    return true;
}

bool MirrorReceiver::is_spoken_for(Ssn ssn) {
    return partner_link_.node->engine.context().journal.state(StateRecord::local, ssn).declared;
}

void MirrorReceiver::apply(const Broadcast& news) {
    Engine& engine = target().engine;
    if (!engine.context().is_own(news.pc) || !is_spoken_for(news.ssn))
        engine.management().apply(news, true);
}

void MirrorReceiver::catch_up() {
    in_step_ = true;
    if (staged_) replace_node();
    Connections& connections = partner_link_.node->engine.connections();
    connections.close_stale();
    connections.release_inherited(true);
}

void MirrorReceiver::replace_node() {
    // What this host has heard from its own users and its own MTP still holds.
    Node& old = *partner_link_.node;
    for (auto name = resource_from(old, 0); name;
         name = resource_from(old, position_of(*name) + 1)) {
        Resource* successor = staged_->engine.resources().find(*name);
        if (successor != nullptr && (!name->ssn || (!name->pc && is_spoken_for(*name->ssn))))
            successor->allowed = old.engine.resources().find(*name)->allowed;
    }
    Context& context = staged_->engine.context();
    context.now = old.now();
    context.statistics = old.engine.context().statistics;
    context.partner = old.engine.context().partner;
    staged_->indications.alarms.inherit(old.indications.alarms);
    old.engine.connections().sections().set_journalled(false);
    partner_link_.node = std::move(staged_);
    partner_link_.node->engine.connections().inherit();
    partner_link_.node->engine.connections().sections().set_journalled(true);
    digest_ = staged_digest_;
}

} // namespace sccp::dsi
