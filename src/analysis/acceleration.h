#pragma once

#include "analysis/link_model.h"
#include "math/for_each.h"
#include "twinyield/result.h"

namespace twinyield {

struct Acceleration {
  std::vector<std::string> warnings;
};

/// Gives the model the expansion that its study calls for, if one passes its checks.
/// The outcome depends on neither the seed nor the number of cables nor the threads.
Acceleration accelerate(LinkModel& model, const ForEach& for_each);

}  // namespace twinyield
