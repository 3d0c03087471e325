// Normalises numbers, and converts GTs between ITU and ANSI.
#include "scp/gtt/numbering.hpp"

namespace sccp::gtt {
namespace {

// Q.713 3.4.2.3: the NAI and NP values of a global title
enum Nature : std::uint8_t { unknown_nature = 0, subscriber = 1, national = 3, international = 4 };
enum Plan : std::uint8_t { e164 = 1, e212 = 6 };
// T1.112.3 B.9 and B.10: the translation types for E.212 IMSIs and E.164 network entities
enum Type : std::uint8_t { imsi_type = 9, entity_type = 10 };
constexpr unsigned imsi_length = 15;
constexpr unsigned nanp_length = 11; ///< a North American number, with its country code 1

bool starts_with(const Digits& digits, const Digits& prefix) {
    return prefix.count != 0 && prefix.count <= digits.count &&
           slice(digits.word, 0, prefix.count) == prefix.word;
}

} // namespace

void Numbering::normalise(GlobalTitle& gt, GtBuffer& buffer) const {
    if (country.count == 0 || !gt.has_nature() || (gt.has_plan() && gt.plan() != e164) ||
        gt.digit_count() > max_digits)
        return;
    Digits digits = Digits::of(gt);
    const auto replacing = [](const Digits& prefix, const Digits& with) {
        return Edit{.remove = static_cast<std::uint8_t>(prefix.count), .insert = with};
    };
    bool done = false;
    if (gt.nature() == national)
        done = replacing({}, country).apply(digits);
    else if (gt.nature() == subscriber && area.count != 0)
        done = replacing({}, area).apply(digits) && replacing({}, country).apply(digits);
    else if (gt.nature() == unknown_nature && starts_with(digits, international_prefix))
        done = replacing(international_prefix, {}).apply(digits);
    else if (gt.nature() == unknown_nature && starts_with(digits, national_prefix))
        done = replacing(national_prefix, country).apply(digits);
    if (!done) return;
    GtHeader header = header_of(gt);
    header[header_size(gt.form) - 1] = international;
    gt = make_gt(gt.form, header, digits, buffer);
}

void convert_gt(GlobalTitle& gt, bool to_ansi, const Numbering& destination, GtBuffer& buffer) {
    if (gt.digit_count() > max_digits) return;
    Digits digits = Digits::of(gt);
    const bool imsi = to_ansi ? gt.plan() == e212 : gt.type() == imsi_type;
    const auto plan = static_cast<std::uint8_t>((imsi ? e212 : e164) << 4U | GlobalTitle::bcd_even);
    // With no odd/even flag, filler can be recognised only in a number whose length is known.
    const unsigned known_length = imsi                            ? imsi_length
                                  : slice(digits.word, 0, 1) == 1 ? nanp_length
                                                                  : 0;
    if (to_ansi && gt.has_nature()) {
        const std::uint8_t by_plan = imsi ? imsi_type : entity_type;
        const bool marked =
            destination.marks_odd && digits.count % 2 == 1 && digits.count != known_length;
        gt = make_gt(marked ? TitleForm::type_plan : TitleForm::type,
                     {gt.type() != 0 ? gt.type() : by_plan, plan}, digits, buffer);
        return;
    }
    if (to_ansi || gt.has_nature() || (!imsi && gt.type() != entity_type)) return;
    if (gt.form == TitleForm::type && digits.count == known_length + 1 &&
        slice(digits.word, known_length, 1) == 0)
        --digits.count;
    gt = make_gt(TitleForm::type_plan_nature, {0, plan, international}, digits, buffer);
}

} // namespace sccp::gtt
