// These functions read what the wires of a pair and the pairs of an assembly have in common.
#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

void read_assembly(const Field& table, StudyDefinition& study);

/// Reads `between_wires` and `between_pairs` of every sampled input, and sets the study's copula and its
/// assembly's sampler. Its [[correlation]] tables and its assembly must have been read.
void read_shared_draws(const Field& root, StudyDefinition& study);

/// Rounds the samples up to whole assemblies, or with no assembly refuses the metrics that need one.
void fit_to_assembly(const Field& root, std::span<const Field> limit_tables, StudyDefinition& study);

}  // namespace twinyield
