#pragma once

#include "engine/margin_accumulator.h"

namespace twinyield {

/// Gives each pair its assembly's `pair_to_pair_skew`, and the margins of the limits on it. `cables` are the
/// pairs that were solved, and `numbers` are their places among whole assemblies. The others are left out of
/// the skew, as their assembly fails anyway.
void add_assembly_metrics(const StudyDefinition& study, std::span<const Cable> cables,
                          std::span<const size_t> numbers, Outcomes& outcomes);

}  // namespace twinyield
