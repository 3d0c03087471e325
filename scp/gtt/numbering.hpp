// Converts a GT to an equivalent form: national to international, or between ITU and ANSI.
#pragma once

#include "scp/gtt/edit.hpp"

namespace sccp::gtt {

/// How numbers are dialled in one network. Without a country code, no number is normalised.
struct Numbering {
    Digits country;
    Digits area;
    Digits international_prefix;
    Digits national_prefix;
    /// ANSI: use the GTI that has an encoding scheme when filler would hide an odd length.
    bool marks_odd = false;

    /// Makes an E.164 GT international, if the codes and prefixes above allow it.
    void normalise(GlobalTitle& gt, GtBuffer& buffer) const;
};

/// Converts a GT that crosses between an ITU and an ANSI network. An ANSI GT has no NAI, and its TT
/// implies the numbering plan (T1.112.3 annex B, on the use of each TT).
void convert_gt(GlobalTitle& gt, bool to_ansi, const Numbering& destination, GtBuffer& buffer);

} // namespace sccp::gtt
