// Reads addresses from name=value arguments, and finds them in parameter lists.
#include "tools/lib/config/syntax/named_address.hpp"

#include "scp/wire/text.hpp"
#include "tools/lib/decode/point_code.hpp"

#include <utility>

namespace tools::config {
namespace {

using sccp::TitleForm;

/// Reads gti, tt, np and nai. Each defaults to its value in `like`, if that is given.
void read_gt_header(Arguments& arguments, const std::string& prefix, wire::Variant variant,
                    bool needs_gt, const GtAddress* like, GtAddress& into) {
    const auto gti = arguments.read_number(prefix + "gti", 4);
    const TitleForm default_value = like != nullptr ? like->address.title.form
                                    : needs_gt      ? default_gt_form(variant)
                                                    : TitleForm::none;
    const TitleForm form = into.address.title.form =
        gti ? *wire::indicator::title_form(*gti << wire::indicator::title_shift, variant)
            : default_value;
    const sccp::GlobalTitle model =
        like != nullptr ? sccp::GlobalTitle{default_value, like->header} : sccp::GlobalTitle{};
    std::size_t at = 0;
    const auto read_octet = [&](const char* name, bool present, std::uint32_t maximum,
                                std::uint32_t otherwise, unsigned shift) {
        const auto value = arguments.read_number(prefix + name, maximum);
        if (value && !present)
            throw InputError("a title with this " + prefix + "gti has no " + prefix + name);
        if (present)
            into.header[at++] = static_cast<std::uint8_t>(value.value_or(otherwise) << shift);
    };
    const sccp::GlobalTitle announced{form, {}};
    read_octet("tt", announced.has_type(), UINT8_MAX, model.type(), 0);
    read_octet("np", announced.has_plan(), 15, model.has_plan() ? model.plan() : default_np, 4);
    read_octet("nai", announced.has_nature(), 127,
               model.has_nature() ? model.nature() : default_nai, 0);
}

} // namespace

std::optional<sccp::PointCode> read_point_code(Arguments& arguments, const std::string& name,
                                               const Variants& variants) {
    const auto text = arguments.read_text(name);
    return text ? std::optional{parse_point_code(*text, name, variants)} : std::nullopt;
}

GtAddress read_named_gt(Arguments& arguments, const std::string& prefix, wire::Variant variant) {
    GtAddress result;
    read_gt_header(arguments, prefix, variant, true, nullptr, result);
    result.set_digits(arguments.read_text(prefix + "digits").value_or(""));
    return result;
}

GtAddress read_named_address(Arguments& arguments, const std::string& prefix,
                             const Variants& variants, const GtAddress* like, bool in_rule) {
    const wire::Variant variant = variants.first;
    GtAddress result;
    sccp::Address& address = result.address;
    const auto digits = prefix.empty() && !arguments.empty()
                            ? arguments.word("digits")
                            : arguments.read_text(prefix + "digits");
    read_gt_header(arguments, prefix, variant, digits || in_rule, like, result);
    if (digits) result.set_digits(*digits);
    address.pc = read_point_code(arguments, prefix + "pc", variants);
    address.ssn = arguments.read<sccp::Ssn>(prefix + "ssn");
    if (like != nullptr) result.table = arguments.read<gtt::ShareTableId>(prefix + "table");
    address.national = arguments.read_number(prefix + "national", 1).value_or(variant.ansi) != 0;

    const bool on_ssn =
        (like != nullptr && address.ssn) ||
        (!address.title.present() && (like == nullptr || like->address.title.present()));
    const std::string route =
        upper(arguments.read_text(prefix + "route").value_or(on_ssn ? "ssn" : "gt"));
    if (route != "SSN" && route != "GT") throw InputError(prefix + "route must be gt or ssn");
    address.route_on = route == "SSN" ? sccp::RouteOn::ssn : sccp::RouteOn::title;
    return result;
}

Party read_party(Arguments& arguments, const std::string& prefix, const Variants& variants) {
    const wire::Variant variant = variants.first;
    Octets gt;
    sccp::Address address = read_named_address(arguments, prefix, variants).plain(gt);
    if (address.route_on == sccp::RouteOn::ssn ? !address.ssn : !address.title.present())
        throw InputError("an address needs " + prefix + "digits= to be routed on, or " + prefix +
                         "ssn=");
    Party party;
    if (address.pc && !variant.holds(*address.pc))
        party.foreign_pc = std::exchange(address.pc, std::nullopt);
    party.coded.resize(wire::address_size(address, variant));
    wire::encode_address(party.coded.data(), address, variant);
    return party;
}

std::optional<sccp::Address> address_in(sccp::Bytes list, std::uint8_t name,
                                        wire::Variant variant) {
    std::optional<sccp::Address> found;
    dsi::read_parameters(list, [&](std::uint8_t given, sccp::Bytes value) {
        if (sccp::Address address; given == name && wire::decode_address(value, variant, address))
            found = address;
        return true;
    });
    return found;
}

std::optional<std::string> describe_address_in(sccp::Bytes list, std::uint8_t name,
                                               wire::Variant variant) {
    const auto address = address_in(list, name, variant);
    return address ? std::optional{wire::describe(*address)} : std::nullopt;
}

} // namespace tools::config
