// Formats point codes, addresses and messages.
#include "scp/wire/text.hpp"

#include "scp/wire/ansi_parameters.hpp"
#include "scp/wire/layouts.hpp"
#include "scp/wire/scmg.hpp"

namespace sccp::wire {
namespace {

std::string field(std::string_view label, std::size_t value) {
    return " " + std::string{label} + " " + std::to_string(value);
}

template <typename List>
std::string describe_networks(const char* name, std::optional<Bytes> value) {
    const auto list = value ? List::read(*value) : std::nullopt;
    if (!list) return value ? std::string{" bad "} + name : "";
    std::string text = std::string{" "} + name + field("counter", list->counter);
    for (const Nid nid : list->ids)
        text += " " + std::to_string(raw(nid) >> 8U) + "-" + std::to_string(raw(nid) & 0xffU);
    return text;
}

std::string describe_ansi_parameters(const Message& message, Variant variant) {
    if (!variant.ansi) return {};
    const auto original = find_parameter(message, AnsiParameter::interworking);
    return describe_networks<Isni>("ISNI", find_parameter(message, AnsiParameter::isni)) +
           describe_networks<Ins>("INS", find_parameter(message, AnsiParameter::ins)) +
           (original && !original->empty()
                ? field("original type", original->front() & interworking::type_bits)
                : "");
}

std::string describe_data(const Message& message, Variant variant) {
    const bool management =
        is_unitdata(message.type) && message.called && message.called->ssn == Ssn::management;
    if (const auto scmg = management ? decode_scmg(message.data, variant) : std::nullopt)
        return ": " + std::string{name(scmg->type)} + field("for SSN", raw(scmg->ssn)) + " at PC " +
               to_string(scmg->pc);
    return message.data.empty() ? "" : ", " + std::to_string(message.data.size()) + " octets";
}

} // namespace

std::string to_string(PointCode pc) {
    const std::string code = std::to_string(code_of(pc));
    return network_of(pc) == NetworkId::first ? code
                                              : std::to_string(raw(network_of(pc))) + ":" + code;
}

std::string describe(const Address& address) {
    std::string text = address.route_on == RouteOn::ssn ? "[on SSN:" : "[on GT:";
    const GlobalTitle& gt = address.title;
    if (gt.present()) text += " " + gt.digits();
    if (gt.has_type()) text += field("TT", gt.type());
    if (gt.has_plan()) text += field("NP", gt.plan());
    if (gt.has_nature()) text += field("NAI", gt.nature());
    if (address.pc) text += " PC " + to_string(*address.pc);
    if (address.ssn) text += field("SSN", raw(*address.ssn));
    return text + "]";
}

std::string describe(const Message& message, Variant variant) {
    if (!is_known(message.type)) return "message type " + std::to_string(raw(message.type));
    const Parameters& fixed = layout_of(message.type).fixed;
    std::string text{name(message.type)};
    if (fixed.contains(Parameter::protocol_class)) text += field("class", message.protocol_class);
    if (fixed.contains(Parameter::destination)) text += field("DLR", raw(message.destination));
    if (fixed.contains(Parameter::source)) text += field("SLR", raw(message.source));
    if (fixed.contains(Parameter::cause)) text += field("cause", message.cause);
    if (is_service(message.type))
        text += " (" + std::string{describe(ReturnCause{message.cause})} + ")";
    if (message.called) text += " to " + describe(*message.called);
    if (message.calling) text += " from " + describe(*message.calling);
    if (message.hops) text += field("hops", *message.hops);
    if (message.segmentation) text += field("segments to follow", message.segmentation->remaining);
    return text + describe_ansi_parameters(message, variant) + describe_data(message, variant);
}

} // namespace sccp::wire
