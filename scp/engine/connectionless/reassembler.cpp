#include "scp/engine/connectionless/reassembler.hpp"

#include "sccp/detail/octets.hpp"
#include "scp/wire/ansi_parameters.hpp"

#include <algorithm>
#include <bit>
#include <string_view>
#include <utility>

namespace sccp {
namespace {

std::size_t hash_of(const wire::Message& segment, const wire::Label& label) {
    const Bytes gt = segment.calling->title.octets;
    const std::size_t sender =
        std::hash<std::string_view>{}({reinterpret_cast<const char*>(gt.data()), gt.size()});
    const std::uint64_t rest = std::uint64_t{raw(segment.segmentation->reference)} << 32U ^
                               raw(label.opc) ^ std::uint64_t{label.sls} << 56U ^
                               std::uint64_t{raw(segment.calling->pc.value_or(PointCode{}))} << 12U;
    return sender ^ (rest ^ rest >> 29U) * 0x9e3779b97f4a7c15 >> 32U;
}

bool same_routing_label(const wire::Label& a, const wire::Label& b) {
    return a.opc == b.opc && a.dpc == b.dpc && a.sls == b.sls;
}

bool same_address(const Address& a, const Address& b) {
    return a.pc == b.pc && a.ssn == b.ssn && a.title.form == b.title.form &&
           std::ranges::equal(a.title.octets, b.title.octets);
}

template <std::size_t Size>
Bytes copied(Bytes octets, std::array<std::uint8_t, Size>& place) {
    wire::store(place.data(), octets);
    return {place.data(), octets.size()};
}

} // namespace

wire::Message Reassembler::Partial::joined() const {
    wire::Message message = first;
    message.data = {storage->data.data(), size};
    message.protocol_class = first.segmentation->in_sequence ? 1 : 0;
    message.segmentation.reset();
    return message;
}

Reassembler::Reassembler(Context& context, std::size_t capacity)
    : context_(context), storage_(new Partial::Storage[capacity]), partials_(capacity),
      buckets_(std::bit_ceil(2 * capacity)), index_({buckets_.data(), buckets_.size()}) {
    free_.reserve(capacity);
    for (std::size_t i = capacity; i-- > 0;) {
        partials_[i].storage = &storage_[i];
        free_.push_back(&partials_[i]);
    }
}

Reassembler::Partial* Reassembler::find(const wire::Message& segment, const wire::Label& label) {
    const auto belongs = [&](std::size_t hash, const Partial& partial) {
        const wire::Message& first = partial.first;
        return partial.hash == hash && same_routing_label(partial.label, label) &&
               first.type == segment.type &&
               first.segmentation->reference == segment.segmentation->reference &&
               same_address(*first.calling, *segment.calling);
    };
    const auto found = index_.find(hash_of(segment, label), std::identity{}, belongs);
    return found != index_.end() ? &*found : nullptr;
}

bool Reassembler::begin(const wire::Message& segment, const wire::Label& label) {
    if (free_.empty()) {
        context_.sink().report(Incident::reassemblies_exhausted, Ssn::unknown);
        return false;
    }
    Partial& partial = *free_.back();
    free_.pop_back();
    partial.label = label;
    partial.first = segment;
    partial.first.unrecognised =
        wire::OptionalPart::keep_ansi(segment, partial.storage->ansi_parameters);
    partial.first.called->title.octets =
        copied(segment.called->title.octets, partial.storage->called);
    partial.first.calling->title.octets =
        copied(segment.calling->title.octets, partial.storage->calling);
    partial.first.data = copied(segment.data, partial.storage->data);
    partial.size = segment.data.size();
    partial.remaining = segment.segmentation->remaining;
    partial.hash = hash_of(segment, label);
    index_.insert(partial);
    timers_.start(partial.timer, partial, context_.timeouts().t_reassembly);

    if (!low_ && free_.size() <= partials_.size() / 8) {
        low_ = true;
        context_.sink().report(Incident::reassemblies_low, Ssn::unknown);
    }
    return true;
}

bool Reassembler::extend(Partial& partial, const wire::Message& segment) {
    if (segment.segmentation->remaining + 1 != partial.remaining ||
        partial.size + segment.data.size() > max_user_data)
        return false;
    wire::store(partial.storage->data.data() + partial.size, segment.data);
    partial.size += segment.data.size();
    --partial.remaining;
    return true;
}

void Reassembler::discard(Partial& partial) {
    partial.timer.stop();
    index_.erase(index_.iterator_to(partial));
    free_.push_back(&partial);
    if (free_.size() > partials_.size() / 2 && std::exchange(low_, false))
        context_.sink().report(Incident::reassemblies_recovered, Ssn::unknown);
}

} // namespace sccp
