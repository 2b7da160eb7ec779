#pragma once

#include "study/definition.h"

namespace twinyield {

/// A study can be well formed and still lie beyond its model. This throws an InputError that says why.
void require_solvable(const StudyDefinition& study);

}  // namespace twinyield
