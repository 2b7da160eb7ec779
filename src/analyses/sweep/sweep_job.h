#pragma once

#include "jobs/job.h"

namespace twinyield {

/// The job's records are whole points. Its sums are those of the point in hand, and so a shard ends with
/// none.
std::unique_ptr<Job> make_sweep_job(const Study& study);

}  // namespace twinyield
