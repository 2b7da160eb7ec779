#include "math/gauss.h"

#include <cmath>

#include "math/constants.h"

namespace twinyield {

GaussRule gauss_rule(unsigned count) {
  GaussRule rule;
  for (unsigned i = 0; i < count; ++i) {
    // The points are the roots of the Legendre polynomial. Newton's method converges quadratically from this
    // asymptotic estimate, so six steps reach full precision.
    double t = -std::cos(kPi * (i + 0.75) / (count + 0.5));
    const auto slope = [&] {
      return count * (t * std::legendre(count, t) - std::legendre(count - 1, t)) / (t * t - 1);
    };
    for (int step = 0; step < 6; ++step) t -= std::legendre(count, t) / slope();
    rule.points.push_back(t);
    rule.weights.push_back(2 / ((1 - t * t) * square(slope())));
  }
  return rule;
}

}  // namespace twinyield
