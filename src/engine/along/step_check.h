#pragma once

#include "engine/link_model.h"
#include "math/for_each.h"
#include "twinyield/result.h"

namespace twinyield {

struct CheckedSteps {
  double departure = 0;  ///< This is for the model's `long_step_tolerance`.
  LongStepCheck check;
};

/// Finds the longest steps that agree with the full cascade on some cables of a study that varies along its
/// length. They depend on neither the seed nor the threads. None are tried if `cables`, the number that is to
/// be solved, would not pay for the check.
CheckedSteps check_long_steps(const LinkModel& model, uint64_t cables, const ForEach& for_each);

}  // namespace twinyield
