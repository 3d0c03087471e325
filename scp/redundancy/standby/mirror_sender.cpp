#include "scp/redundancy/standby/mirror_sender.hpp"

#include "scp/dsi/messages/rule_parameters.hpp"

namespace sccp::dsi {

template <typename Head>
void MirrorSender::add(Record kind, Head head, Bytes rest) {
    std::vector<std::uint8_t>& octets = stream_.written;
    const std::size_t start = octets.size();
    std::uint16_t unknown_length = 0;
    stream_(kind, unknown_length, head);
    octets.insert(octets.end(), rest.begin(), rest.end());
    record_length.set(MutableBytes{octets}.subspan(start),
                      octets.size() - start - record_head_size);
}

/// Everything but the rules is copied at once, so that the copy is consistent. There may be a
/// million rules, so they follow as the window allows.
void MirrorSender::start(SessionId session, bool with_configuration, Digest digest) {
    stop();
    running_ = true;
    progress_ = {session};
    acknowledged_ = 0;
    add(Record::begin, Number{with_configuration ? 1U : 0});
    if (with_configuration) {
        add(Record::request, RequestHead{SCP_MSG_CNF_TIM}, link_.node->timers);
        for (const std::uint16_t kind : std::array<std::uint16_t, 7>{
                 SCPXIK_NETWORKS, SCPXIK_RESOURCES, SCPXIK_OPTIONS, SCPXIK_CONCERNS, SCPXIK_TABLES,
                 SCPXIK_CO_OPTIONS, SCPXIK_PERMANENT})
            add_items(kind);
        next_rule_ = 0;
    }
    add(Record::digest, Number{raw(digest)});
    add_states();
    for (std::uint32_t index = 0; const Section& section : link_.node->engine.sections()) {
        if (section.is_up()) note_section(index);
        ++index;
    }
    to_catch_up_ = changes();
}

void MirrorSender::stop() {
    if (!std::exchange(running_, false)) return;
    ++progress_.sequence;
    stream_ = {};
    sent_ = 0;
    next_rule_.reset();
    to_catch_up_.reset();
    changed_.clear();
    std::ranges::fill(is_changed_, 0);
}

void MirrorSender::acknowledged(std::uint32_t sequence) {
    if (sequence - acknowledged_ <= progress_.sequence - acknowledged_) acknowledged_ = sequence;
}

void MirrorSender::add_items(std::uint16_t kind) {
    for (Item item = item_from(*link_.node, kind, 0); item.type != 0;
         item = item_from(*link_.node, kind, item.position + 1))
        add(Record::request, RequestHead{item.type, item.id}, item.area);
}

void MirrorSender::add_rule(gtt::RuleIndex index) {
    Node& node = *link_.node;
    const auto rule = node.rules.rule(index);
    add(Record::rule, RuleHead{raw(index), node.rules.min_default_order()},
        rule ? make_parameters(node.variant(), [&](auto& list) { write_rule(list, *rule); })
             : std::vector<std::uint8_t>{});
}

void MirrorSender::add_states() {
    Engine& engine = link_.node->engine;
    for (auto name = resource_from(*link_.node, 0); name;
         name = resource_from(*link_.node, position_of(*name) + 1))
        if (const auto state =
                name->ssn ? engine.state_of(name->pc.value_or(engine.configuration().settings().pc),
                                            *name->ssn)
                          : std::nullopt)
            add(Record::status, *state);
}

void MirrorSender::note(const Inbound& request, Digest digest) {
    if (!running_) return;
    if (request.type != SCP_MSG_GTT_ADD && request.type != SCP_MSG_GTT_MOD &&
        request.type != SCP_MSG_GTT_REM)
        add(Record::request, RequestHead{request.type, request.id}, request.parameters);
    else if (const gtt::RuleIndex index = link_.node->rules.last_changed();
             !next_rule_ || raw(index) < *next_rule_)
        add_rule(index);
    add(Record::digest, Number{raw(digest)});
    if (stream_.written.size() > max_waiting) stop();
}

void MirrorSender::note(const Broadcast& news) {
    if (!running_ || news.ssn == Ssn::unknown || !news.is_state()) return;
    add(Record::status, news);
    if (stream_.written.size() > max_waiting) stop();
}

/// Adds the next record to the stream. False if there is none.
bool MirrorSender::add_next() {
    Node& node = *link_.node;
    if (next_rule_ && *next_rule_ < node.rules.index_limit()) {
        add_rule(gtt::RuleIndex{(*next_rule_)++});
        return true;
    }
    next_rule_.reset();
    if (to_catch_up_ == 0) {
        to_catch_up_.reset();
        add(Record::caught_up, Number{});
        return true;
    }
    if (changes() == 0) return false;
    add(Record::section, SectionImage::of(node.engine.sections()[changed_.front()]));
    is_changed_[changed_.front()] = 0;
    changed_.pop_front();
    if (to_catch_up_) --*to_catch_up_;
    return true;
}

void MirrorSender::pump(bool all) {
    constexpr std::size_t sections_in_a_chunk = 6;
    if (!all && !to_catch_up_ && changes() < sections_in_a_chunk &&
        stream_.written.size() - sent_ < chunk)
        return;
    std::vector<std::uint8_t>& octets = stream_.written;
    while (running_ && progress_.sequence - acknowledged_ < mirror_window) {
        while (octets.size() - sent_ < chunk && add_next()) {
        }
        const std::size_t size = std::min(octets.size() - sent_, chunk);
        if (size == 0 || (size < chunk && !all)) break;
        std::array<std::uint8_t, Progress::size + chunk> area;
        mirror_session.set(area, raw(progress_.session));
        mirror_sequence.set(area, progress_.sequence + 1);
        std::copy_n(&octets[sent_], size, &area[Progress::size]);
        if (!link_.send(SCPX_MSG_MIRROR, 0, 0, Bytes{area}.first(Progress::size + size))) break;
        ++progress_.sequence;
        sent_ += size;
    }
    if (2 * sent_ < octets.size()) return;
    octets.erase(octets.begin(), octets.begin() + static_cast<std::ptrdiff_t>(sent_));
    sent_ = 0;
}

} // namespace sccp::dsi
