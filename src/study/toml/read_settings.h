// These functions read the tables that say how to solve the cable and what to keep.
#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

/// Leaves the study without frequencies after a problem. Its cable must have been read.
void read_frequencies(const Field& table, StudyDefinition& study);
double read_port_impedance(const Field& table);
SectionOptions read_model(const Field& table);
SamplingPlan read_sampling(const Field& table);
OutputOptions read_output(const Field& table, const StudyDefinition& study);
/// Adds to the output those metrics of the limits that are computed only when they are named, and chooses the
/// band of each `ild`.
void complete_output(const Field& table, std::span<const Field> limit_tables, StudyDefinition& study);

}  // namespace twinyield
