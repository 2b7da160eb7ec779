#pragma once

#include "jobs/run_job.h"

namespace twinyield {

/// Moves the means and fixed values that the study's [centre] lists to the highest yield, and confirms them
/// in a run of cables that the search never saw. If `options` names an output, that is the result of this
/// run, with the table of the moves.
FindingsWithStudy centre(const Study& study, const JobOptions& options);

}  // namespace twinyield
