#pragma once

#include "analysis/link_model.h"
#include "math/for_each.h"
#include "twinyield/result.h"

namespace twinyield {

struct Acceleration {
  std::optional<SurrogateCheck> surrogate;
  std::string warning;  ///< Empty unless every cable must be solved directly, against the study's wish.
};

/// Gives the model the expansion that its study calls for, if one passes its checks.
/// The outcome depends on neither the seed nor the threads.
Acceleration accelerate(LinkModel& model, const ForEach& for_each);

}  // namespace twinyield
