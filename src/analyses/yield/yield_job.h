#pragma once

#include "jobs/job.h"

namespace twinyield {

/// Turns the summary of a run into the findings of a larger analysis that ends in that run.
using Conclusion = std::function<void(Findings& findings)>;

/// The job's records are the rows of a block, and its sums the statistics over frequency.
std::unique_ptr<Job> make_yield_job(const Study& study, Conclusion conclude = {});

}  // namespace twinyield
