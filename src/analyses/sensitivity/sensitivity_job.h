#pragma once

#include "jobs/job.h"

namespace twinyield {

/// The job has no records, as all that it finds is in its sums.
std::unique_ptr<Job> make_sensitivity_job(const Study& study);

}  // namespace twinyield
