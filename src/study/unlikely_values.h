#pragma once

#include "study/definition.h"

namespace twinyield {

/// Warns of values that a cable could have, but that are far likelier a wrong unit or a misread key.
void warn_of_unlikely_values(StudyDefinition& study);

}  // namespace twinyield
