#pragma once

#include "twinyield/yield.h"

namespace twinyield {

/// Finds the widest spreads that reach the study's target, and writes them as a study to `new_study`.
/// `options.output` is the run of that study, on cables that the search never saw, with the table.
void allocate(const Study& study, const YieldOptions& options, const std::filesystem::path& new_study);

}  // namespace twinyield
