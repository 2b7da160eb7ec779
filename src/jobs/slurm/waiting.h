#pragma once

#include "jobs/slurm/own_jobs.h"

namespace twinyield::slurm {

/// Waits until the submission has no job left in the queue, and tells `notice` why its jobs wait. Throws,
/// with what failed and its log, unless the result is then there.
void wait_for_result(const Submission& submission, const std::string& cluster, const Notice& notice);

}  // namespace twinyield::slurm
