// A study's `include` names files of more [[limit]] tables, so that many studies can share a specification.
#pragma once

#include "study/toml/attachments.h"

namespace twinyield {

/// Returns one list of the limits of every included file, and then of the study's own. A file that is reached
/// twice counts once. A cycle, or a file that cannot be read, is recorded as a problem.
Node all_limits(const Field& root, Attachments& attachments);

}  // namespace twinyield
