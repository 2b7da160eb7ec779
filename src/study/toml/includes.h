// A study's `include` names files of more [[limit]] tables, so that many studies can share a specification.
#pragma once

#include "study/toml/attachments.h"

namespace twinyield {

/// Returns one list of the limits of every included file, and then of the study's own. A file that is reached
/// twice counts once. A cycle, or a file that cannot be read, is recorded as a problem.
Node all_limits(const Field& root, Attachments& attachments);

/// Keeps every file that would be read if `value` were the study's `include`, as it is at a point of a sweep.
/// That point reports any problem.
void keep_included_files(const Node& value, Attachments& attachments);

}  // namespace twinyield
