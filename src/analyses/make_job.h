#pragma once

#include "jobs/job.h"

namespace twinyield {

/// Throws an InputError if the study is not one for this kind of job.
std::unique_ptr<Job> make_job(ResultKind kind, const Study& study);

}  // namespace twinyield
