// The option bits of SCP_MSG_CONFIG and SCCP_CONFIG, by name.
#pragma once

#include "scp_inc.h"

#include <fmt/core.h>

#include <string>

namespace test {

/// The minimum that makes a node ANSI.
inline constexpr unsigned ansi_options = SCPF_ANSI | SCPF_24PC;
/// An ANSI node as docs/configuration.md gives it, with priorities and long status indications.
inline constexpr unsigned full_ansi_options =
    ansi_options | SCPF_MPRI | SCPF_PRI_BA | SCPF_XMPRIM | SCPF_PC_CABT | SCPF_TOE | SCPF_TFR;

inline constexpr unsigned all_smb_flags = SMBF_BPCA | SMBF_BPCS | SMBF_BSSA | SMBF_BSSS |
                                          SMBF_BTSI | SMBF_BMTP_NORT | SMBF_REQB_RSS |
                                          SMBF_BCO_MTP | SMBF_LBCS;

/// The options field of SCCP_CONFIG, from SCPF_ and SCPXF_ bits.
inline std::string option_word(unsigned options, unsigned ext_options = 0) {
    return fmt::format("0x{:04x}{:04x}", ext_options, options);
}

} // namespace test
