#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Returns each entry's own name, or else its metric's, numbered if that is taken.
std::vector<std::string> limit_names(const Node& list);

/// Returns the names of the curves and then of the scalars, as far as this type of cable has them.
std::vector<std::string> metric_names(CableType type);

/// Reads each [[limit]], and sets the evaluated frequencies. The study's frequencies must have been
/// read.
void read_limits(const Field& list, Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
