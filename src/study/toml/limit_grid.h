#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

/// Adds the band edges and corners of the study's limits to its `evaluated_frequencies`, and gives each limit
/// its bounds at those. A limit is usually tightest just there, and the grid may step over them. `tables` has
/// the [[limit]] that each limit was read from.
void lay_limits_on_frequencies(std::span<const Field> tables, StudyDefinition& study);

}  // namespace twinyield
