// Titles that mean the same in another form: international for national, ANSI for ITU.
#pragma once

#include "scp/gtt/edit.hpp"

namespace sccp::gtt {

/// How numbers are dialled in one network. With no country code nothing is changed.
struct Numbering {
    Digits country;
    Digits area;
    Digits international_prefix;
    Digits national_prefix;
    /// In ANSI: a title whose length would be lost with a filler is given an odd/even scheme.
    bool marks_odd = false;

    /// Makes an E.164 title international, if these are enough for that.
    void normalise(GlobalTitle& gt, GtBuffer& buffer) const;
};

/// For a title that leaves an ITU network for an ANSI one, or the other way. ANSI has no nature of
/// address, and names the numbering plan by its translation type (T1.112.3 annex B).
void convert_gt(GlobalTitle& gt, bool to_ansi, const Numbering& destination, GtBuffer& buffer);

} // namespace sccp::gtt
