#include "stats/binomial.h"

#include <doctest/doctest.h>

#include <vector>

#include "math/constants.h"
#include "sampling/distribution.h"
#include "sampling/sequence.h"

namespace twinyield {
namespace {

TEST_CASE(
    "the yield's interval covers the true yield at least 95 times in 100, by every method of sampling") {
  // A sum of twelve normal scores gains little from even points, and so is the hard case for the claim.
  constexpr size_t kInputs = 12;
  constexpr uint64_t kSeeds = 400;
  for (const SamplingMethod method : {SamplingMethod::sobol, SamplingMethod::latin, SamplingMethod::random}) {
    for (const auto& [yield, samples] : {std::pair(0.5, uint64_t{100}), {0.97, 300}}) {
      uint64_t covered = 0;
      std::vector<double> points(samples * kInputs);
      for (uint64_t seed = 1; seed <= kSeeds; ++seed) {
        draw_unit_points({method, samples, seed}, kInputs, 0, points);
        uint64_t passed = 0;
        for (size_t k = 0; k < samples; ++k) {
          double sum = 0;
          for (size_t d = 0; d < kInputs; ++d) sum += normal_quantile(points[k * kInputs + d]);
          passed += normal_cdf(sum / std::sqrt(kInputs)) < yield ? 1 : 0;
        }
        const auto [low, high] = share_interval(passed, samples);
        covered += low <= yield && yield <= high ? 1 : 0;
      }
      CAPTURE(static_cast<int>(method));
      CHECK(covered >= kSeeds * 95 / 100);
      // With independent points, an interval that always covered would be too wide.
      if (method == SamplingMethod::random) CHECK(covered < kSeeds);
    }
  }
}

}  // namespace
}  // namespace twinyield
