#include "scp/gtt/numbering.hpp"

namespace sccp::gtt {
namespace {

// Q.713 3.4.2.3
enum Nature : std::uint8_t { unknown_nature = 0, subscriber = 1, national = 3, international = 4 };
enum Plan : std::uint8_t { e164 = 1, e212 = 6 };
// T1.112.3 B.9 and B.10
enum Type : std::uint8_t { imsi_type = 9, entity_type = 10 };

bool starts_with(const Digits& digits, const Digits& prefix) {
    return prefix.count != 0 && prefix.count <= digits.count &&
           slice(digits.word, 0, prefix.count) == prefix.word;
}

} // namespace

void Numbering::normalise(GlobalTitle& title, TitleBuffer& buffer) const {
    if (country.count == 0 || !title.has_nature() || (title.has_plan() && title.plan() != e164) ||
        title.digit_count() > max_digits)
        return;
    Digits digits = Digits::of(title);
    const auto replacing = [](const Digits& prefix, const Digits& with) {
        return Edit{false, 0, static_cast<std::uint8_t>(prefix.count), with};
    };
    bool done = false;
    if (title.nature() == national)
        done = replacing({}, country).apply(digits);
    else if (title.nature() == subscriber && area.count != 0)
        done = replacing({}, area).apply(digits) && replacing({}, country).apply(digits);
    else if (title.nature() == unknown_nature && starts_with(digits, international_prefix))
        done = replacing(international_prefix, {}).apply(digits);
    else if (title.nature() == unknown_nature && starts_with(digits, national_prefix))
        done = replacing(national_prefix, country).apply(digits);
    if (!done) return;
    TitleHeader header = header_of(title);
    header[header_size(title.form) - 1] = international;
    title = make_title(title.form, header, digits, buffer);
}

void convert_title(GlobalTitle& title, bool to_ansi, const Numbering& there, TitleBuffer& buffer) {
    if (title.digit_count() > max_digits) return;
    Digits digits = Digits::of(title);
    const bool imsi = to_ansi ? title.plan() == e212 : title.type() == imsi_type;
    const auto plan = static_cast<std::uint8_t>((imsi ? e212 : e164) << 4U | GlobalTitle::bcd_even);
    // With no odd/even flag, a filler is known only after an IMSI or a North American number.
    const unsigned known_length = imsi ? 15 : slice(digits.word, 0, 1) == 1 ? 11 : 0;
    if (to_ansi && title.has_nature()) {
        const std::uint8_t by_plan = imsi ? imsi_type : entity_type;
        const bool marked =
            there.marks_odd && digits.count % 2 == 1 && digits.count != known_length;
        title = make_title(marked ? TitleForm::type_plan : TitleForm::type,
                           {title.type() != 0 ? title.type() : by_plan, plan}, digits, buffer);
        return;
    }
    if (to_ansi || title.has_nature() || (!imsi && title.type() != entity_type)) return;
    if (title.form == TitleForm::type && digits.count == known_length + 1 &&
        slice(digits.word, known_length, 1) == 0)
        --digits.count;
    title = make_title(TitleForm::type_plan_nature, {0, plan, international}, digits, buffer);
}

} // namespace sccp::gtt
