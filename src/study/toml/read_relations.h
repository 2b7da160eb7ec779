// These functions read the tables that refer to the inputs that vary, which must have been read already.
#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

void read_correlations(const Field& list, StudyDefinition& study);
void read_allocation(const Field& table, StudyDefinition& study);
void read_centring(const Field& root, StudyDefinition& study);

}  // namespace twinyield
