// Above its cut-off a waveguide mode travels beside the two that the model has. Any flaw then couples the
// signal to it, which no cross-section shows.
#pragma once

#include "study/definition.h"

namespace twinyield {

/// Returns that of the nominal cable, in hertz.
double cutoff_of(const StudyDefinition& study);
/// Says whether a frequency lies above it. That is quick for one far below.
bool is_above_cutoff(double frequency, const StudyDefinition& study);
/// Says whether a limit depends on frequencies above it, in any condition in which it holds.
bool reaches_above_cutoff(const Limit& limit, const StudyDefinition& study);

}  // namespace twinyield
