#pragma once

#include "analyses/allocation/tolerance_groups.h"
#include "jobs/job_control.h"

namespace twinyield {

struct WidestSpreads {
  LogFactors log_factors;
  double yield_before = 0;
  uint64_t cables_searched = 0;
  bool has_converged = true;
};

/// Returns the spreads of least cost (a local optimum) at which a run of the study is likely to show its
/// target yield. If even the narrowest allowed miss the target, this throws a std::runtime_error that names
/// the cause.
WidestSpreads find_widest_spreads(const ToleranceGroups& groups, JobControl& control);

}  // namespace twinyield
