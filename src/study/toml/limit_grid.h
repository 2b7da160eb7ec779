#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

/// Sets the frequencies and the times that the study evaluates, and gives each limit its bounds at those.
/// They include the limits' band edges and corners, as a limit is usually tightest just there, and the grid
/// may step over them or end before them. `tables` has the [[limit]] that each limit was read from.
void lay_limits_on_grids(std::span<const Field> tables, StudyDefinition& study);

}  // namespace twinyield
