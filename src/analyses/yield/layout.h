#pragma once

#include "results/yield_file.h"
#include "study/definition.h"

namespace twinyield {

/// Returns the shape of a study's result. Throws an InputError if it would pass a stated limit of size.
YieldLayout layout_of(const StudyDefinition& study);

}  // namespace twinyield
