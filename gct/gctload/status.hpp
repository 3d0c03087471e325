// gctload -t: looking at a running environment without joining it.
#pragma once

namespace gct {

enum class Report { pools, pools_and_reset, messages, queues, licences };

void print_status(Report report);

} // namespace gct
