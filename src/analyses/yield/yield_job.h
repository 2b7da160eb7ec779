#pragma once

#include "jobs/job.h"

namespace twinyield {

/// Writes more into a result once its cables are counted, and may add to the summary's warnings.
using ResultAddition = std::function<void(const Hdf5Node& result, YieldSummary& summary)>;

/// The job's records are the rows of a block, and its sums the statistics over frequency.
std::unique_ptr<Job> make_yield_job(const Study& study, ResultAddition add_to_result = {});

}  // namespace twinyield
