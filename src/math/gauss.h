#pragma once

#include <vector>

namespace twinyield {

/// A Gauss-Legendre rule integrates from -1 to 1. Its points ascend.
struct GaussRule {
  std::vector<double> points;
  std::vector<double> weights;
};

GaussRule gauss_rule(unsigned count);

}  // namespace twinyield
