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

/// Returns the spreads of least cost (a local optimum) whose yield reaches the study's target with 95 %
/// confidence. If only the narrowest spreads allowed reach it, the confidence may be less. If even they miss
/// it, this throws a std::runtime_error that names the cause.
WidestSpreads find_widest_spreads(const ToleranceGroups& groups, JobControl& control);

}  // namespace twinyield
