#pragma once

#include <vector>

namespace twinyield {

/// Gauss and Legendre's rule on -1 to 1, with its points ascending.
struct GaussRule {
  std::vector<double> points;
  std::vector<double> weights;
};

GaussRule gauss_rule(unsigned count);

}  // namespace twinyield
