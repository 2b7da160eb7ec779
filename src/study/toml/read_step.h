// These functions read and check what a TDR or a TDT needs.
#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

/// Takes the rise time from [output] or from the limits, which must agree. It stays 0 if no metric needs it.
void read_rise_time(const Field& output, std::span<const Field> limit_tables, StudyDefinition& study);

/// Sets the times of the study's TDR, if it has one. Its fixtures must have been read.
void choose_times(const Field& output, StudyDefinition& study);

}  // namespace twinyield
