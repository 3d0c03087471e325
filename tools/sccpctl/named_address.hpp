// Addresses given as name=value, in place of indicator octets. These throw InputError.
#pragma once

#include "tools/config/snapshot.hpp"

namespace tools::ctl {

/// Takes digits, gti, tt, np, nai, pc, table, ssn, route and national, each after `prefix`. With no
/// prefix, the digits may also be the next word. The title is like that of `like`, if there is one.
config::TitleAddress take_address(config::Arguments& arguments, const std::string& prefix,
                                  sccp::wire::Variant variant,
                                  const config::TitleAddress* like = nullptr);

/// As it is coded in a primitive.
config::Octets take_party(config::Arguments& arguments, const std::string& prefix,
                          sccp::wire::Variant variant);

std::optional<sccp::PointCode>
take_point_code(config::Arguments& arguments, const std::string& name, sccp::wire::Variant variant);

/// The optional parameters that bear on routing: riid, sls and priority.
struct RoutingChoices {
    std::optional<std::uint32_t> routing_id;
    std::optional<std::uint32_t> sequence;
    std::optional<std::uint32_t> priority;

    explicit RoutingChoices(config::Arguments& arguments)
        : routing_id(arguments.take_number("riid", UINT16_MAX)),
          sequence(arguments.take_number("sls", UINT8_MAX)),
          priority(arguments.take_number("priority", 3)) {}

    void write(auto& list) const {
        if (routing_id) list.number(SCPPN_RIID, static_cast<std::uint16_t>(*routing_id));
        if (sequence) list.octet(SCPPN_SEQ_CTRL, static_cast<std::uint8_t>(*sequence));
        if (priority) list.octet(SCPPN_MSG_PRI, static_cast<std::uint8_t>(*priority));
    }
};

/// The address with this name in a parameter list, as a view into it.
std::optional<sccp::Address> address_in(sccp::Bytes list, std::uint8_t name,
                                        sccp::wire::Variant variant);
std::optional<std::string> describe_address_in(sccp::Bytes list, std::uint8_t name,
                                               sccp::wire::Variant variant);

} // namespace tools::ctl
