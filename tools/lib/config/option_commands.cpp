// The commands that give the options of scp_opt.h.
#include "tools/lib/config/draft.hpp"
#include "tools/lib/config/syntax/option_text.hpp"

namespace tools::config {

/// Lines about one subject add up, so that each feature can have its own.
void read_options(Reader& reader, Arguments& arguments, sccp::dsi::Subject subject) {
    Draft& draft = reader.context(arguments);
    const sccp::dsi::OptionList keys = read_option_keys(subject, arguments, draft.profile.variants);
    const auto earlier = draft.options.find(keys.position());
    const sccp::dsi::OptionList list =
        read_option_values(earlier != draft.options.end() ? options_in(earlier->second) : keys,
                           arguments, draft.profile.variants);
    arguments.finish();
    if (const auto variant = sccp::dsi::variant_in(list);
        variant && variant->network != sccp::NetworkId::first)
        draft.profile.variants.others.insert_or_assign(variant->network, *variant);
    if (list.is_blank())
        draft.options.erase(list.position());
    else
        draft.options.insert_or_assign(list.position(), request_for(list, reader.line));
}

std::set<sccp::PointCode> own_point_codes(const Draft& draft) {
    std::set<sccp::PointCode> own{draft.profile.own_pc};
    for (const auto& entry : draft.options) {
        const sccp::dsi::OptionList list = options_in(entry.second);
        for (const auto& value : list.values())
            if (value.option->form == sccp::dsi::Option::Form::own_pc)
                own.insert(point_in(list.get<sccp::NetworkId>(SCPXON_NUMBER), value.number));
    }
    return own;
}

} // namespace tools::config
