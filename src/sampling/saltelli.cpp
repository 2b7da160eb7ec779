#include "sampling/saltelli.h"

#include <algorithm>

namespace twinyield {

std::vector<double> draw_saltelli_points(const SamplingPlan& plan, const Copula& copula, size_t dimensions,
                                         std::span<const FactorDimensions> factors, uint64_t first,
                                         size_t rows) {
  std::vector<double> pairs(rows * 2 * dimensions);
  draw_unit_points(plan, 2 * dimensions, first, pairs);
  copula.apply(dimensions, pairs);
  std::vector<double> points((2 + factors.size()) * rows * dimensions);
  for (size_t row = 0; row < rows; ++row) {
    const double* a = &pairs[2 * row * dimensions];
    const double* b = a + dimensions;
    const auto point = [&](size_t set) { return &points[(set * rows + row) * dimensions]; };
    std::copy_n(a, dimensions, point(0));
    std::copy_n(b, dimensions, point(1));
    for (size_t factor = 0; factor < factors.size(); ++factor) {
      double* mixed = point(2 + factor);
      std::copy_n(a, dimensions, mixed);
      for (const size_t d : factors[factor]) mixed[d] = b[d];
    }
  }
  return points;
}

}  // namespace twinyield
