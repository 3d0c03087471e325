// The options of scp_opt.h as they are written in config.txt and for sccpctl.
#pragma once

#include "scp/dsi/messages/option_list.hpp"
#include "tools/lib/config/syntax/arguments.hpp"
#include "tools/lib/config/syntax/request.hpp"

namespace tools::config {

struct SubjectNames {
    std::string_view verb; ///< in config.txt
    std::string_view noun; ///< in sccpctl
};
/// Indexed by Subject.
inline constexpr std::array<SubjectNames, dsi::subject_count> subject_names{{
    {"SCCP_OPTIONS", "options"},
    {"SCCP_NETWORK", "network"},
    {"SCCP_RSP_OPTIONS", "point_options"},
    {"SCCP_RSS_OPTIONS", "remote_options"},
    {"SCCP_SSN_OPTIONS", "ssn_options"},
    {"SCCP_NID_ROUTE", "nid_route"},
}};

/// Reads the subject's keys, by position or by name. Throws InputError.
dsi::OptionList read_option_keys(dsi::Subject subject, Arguments& arguments,
                                 const Variants& variants);
/// Returns `list` with each option that the arguments name replaced. An empty value removes the
/// option. Throws InputError.
dsi::OptionList read_option_values(const dsi::OptionList& list, Arguments& arguments,
                                   const Variants& variants);

/// Each result starts with a space, unless it is empty.
std::string keys_text(const dsi::OptionList& list);
std::string options_text(const dsi::OptionList& list);

Request request_for(const dsi::OptionList& list, std::size_t line = 0);
dsi::OptionList options_in(const Request& request);
/// Describes what a module requires of this subject's options, to explain a refusal.
std::string_view requirements_of(dsi::Subject subject);

} // namespace tools::config
