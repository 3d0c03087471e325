// The options of scp_opt.h as the words of config.txt and sccpctl.
#pragma once

#include "scp/dsi/messages/option_list.hpp"
#include "tools/lib/config/syntax/arguments.hpp"
#include "tools/lib/config/syntax/request.hpp"

namespace tools::config {

struct SubjectNames {
    std::string_view verb; ///< in config.txt
    std::string_view noun; ///< in sccpctl
};
/// By subject.
inline constexpr std::array<SubjectNames, sccp::dsi::subject_count> subject_names{{
    {"SCCP_OPTIONS", "options"},
    {"SCCP_NETWORK", "network"},
    {"SCCP_RSP_OPTIONS", "point_options"},
    {"SCCP_RSS_OPTIONS", "remote_options"},
    {"SCCP_SSN_OPTIONS", "ssn_options"},
    {"SCCP_NID_ROUTE", "nid_route"},
}};

/// Takes the keys, by position or by name. Throws InputError.
sccp::dsi::OptionList read_option_keys(sccp::dsi::Subject subject, Arguments& arguments,
                                       const Variants& variants);
/// Gives `list` with each option that is named in the place of what it had. An empty value leaves
/// the option out. Throws InputError.
sccp::dsi::OptionList read_option_values(const sccp::dsi::OptionList& list, Arguments& arguments,
                                         const Variants& variants);

/// Each starts with a space, if it is not empty.
std::string keys_text(const sccp::dsi::OptionList& list);
std::string options_text(const sccp::dsi::OptionList& list);

Request request_for(const sccp::dsi::OptionList& list, std::size_t line = 0);
sccp::dsi::OptionList options_in(const Request& request);
/// What a module wants of this subject, for when it has refused it.
std::string_view requirements_of(sccp::dsi::Subject subject);

} // namespace tools::config
