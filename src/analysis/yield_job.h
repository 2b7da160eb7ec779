#pragma once

#include "analysis/jobs/job.h"

namespace twinyield {

/// Its pieces are the rows of a block, and its sums the statistics over frequency.
/// `add_to_result` may write more into the file, at the end.
std::unique_ptr<Job> make_yield_job(const Study& study,
                                    std::function<void(const Hdf5Node&)> add_to_result = {});

}  // namespace twinyield
