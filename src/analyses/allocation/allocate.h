#pragma once

#include "jobs/run_job.h"

namespace twinyield {

/// Finds the widest spreads that reach the study's target, and confirms them in a run of cables that the
/// search never saw. If `options` names an output, that is the result of this run, with the table of
/// tolerances.
FindingsWithStudy allocate(const Study& study, const JobOptions& options);

}  // namespace twinyield
