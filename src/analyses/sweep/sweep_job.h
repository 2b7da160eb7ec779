#pragma once

#include "jobs/job.h"

namespace twinyield {

/// Each record of the job is one finished point of the sweep. The sums belong to the point being solved, so a
/// checkpoint may hold some but a finished shard holds none.
std::unique_ptr<Job> make_sweep_job(const Study& study);

}  // namespace twinyield
