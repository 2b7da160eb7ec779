#include "stats/sobol_indices.h"

#include <doctest/doctest.h>

#include <cmath>
#include <functional>

#include "math/constants.h"
#include "sampling/saltelli.h"

namespace twinyield {
namespace {

struct KnownFunction {
  std::function<double(const double*)> at;
  std::vector<double> first;
  std::vector<double> total;
};

KnownFunction ishigami() {
  constexpr double kA = 7;
  constexpr double kB = 0.1;
  const double of_first = square(1 + kB * std::pow(kPi, 4) / 5) / 2;
  const double of_second = kA * kA / 8;
  const double joint = 8 * kB * kB * std::pow(kPi, 8) / 225;
  const double variance = of_first + of_second + joint;
  const auto at = [](const double* u) {
    const auto x = [&](int i) { return kPi * (2 * u[i] - 1); };
    return std::sin(x(0)) * (1 + kB * std::pow(x(2), 4)) + kA * square(std::sin(x(1)));
  };
  return {at,
          {of_first / variance, of_second / variance, 0},
          {(of_first + joint) / variance, of_second / variance, joint / variance}};
}

KnownFunction sobol_g() {
  const std::vector<double> weights{0, 1, 4.5, 9, 99, 99};
  const auto at = [weights](const double* u) {
    double product = 1;
    for (size_t i = 0; i < weights.size(); ++i)
      product *= (std::abs(4 * u[i] - 2) + weights[i]) / (1 + weights[i]);
    return product;
  };
  KnownFunction g{at, {}, {}};
  double product = 1;
  for (const double weight : weights) product *= 1 + 1 / (3 * square(1 + weight));
  for (const double weight : weights) {
    const double own = 1 / (3 * square(1 + weight));
    g.first.push_back(own / (product - 1));
    g.total.push_back(own * product / (1 + own) / (product - 1));
  }
  return g;
}

SobolIndices estimate(const KnownFunction& function, SamplingMethod method, size_t rows, uint64_t seed) {
  const size_t dimensions = function.first.size();
  std::vector<FactorDimensions> factors(dimensions);
  for (size_t d = 0; d < dimensions; ++d) factors[d] = {d};
  std::vector<SobolSums> replicates;
  for (size_t r = 0; r < kSobolReplicates; ++r) {
    const std::vector<double> points =
        draw_saltelli_points({method, rows, derive_key(seed, r)}, {}, dimensions, factors, 0, rows);
    std::vector<double> values;
    for (size_t at = 0; at < points.size(); at += dimensions) values.push_back(function.at(&points[at]));
    replicates.emplace_back(values, dimensions);
  }
  return SobolSums::indices(replicates);
}

TEST_CASE("the indices are the analytic ones of the Ishigami and Sobol g functions") {
  for (const KnownFunction& function : {ishigami(), sobol_g()}) {
    const SobolIndices found = estimate(function, SamplingMethod::sobol, 4096, 1);
    for (size_t i = 0; i < function.first.size(); ++i) {
      CHECK(std::abs(found.first[i].value - function.first[i]) < 0.004);
      CHECK(std::abs(found.total[i].value - function.total[i]) < 0.004);
      CHECK(found.total[i].high - found.total[i].low < 0.02);
    }
  }
}

TEST_CASE("over many seeds, each interval covers its index at least 95 times in 100") {
  constexpr int kSeeds = 300;
  for (const KnownFunction& function : {ishigami(), sobol_g()}) {
    for (const auto& [method, rows] :
         {std::pair(SamplingMethod::sobol, 16), {SamplingMethod::sobol, 100}, {SamplingMethod::random, 64}}) {
      std::vector<int> covered(2 * function.first.size());
      for (int seed = 0; seed < kSeeds; ++seed) {
        const SobolIndices found = estimate(function, method, rows, seed);
        const auto covers = [](const SobolIndex& index, double truth) {
          return index.low <= truth && truth <= index.high ? 1 : 0;
        };
        for (size_t i = 0; i < function.first.size(); ++i) {
          covered[2 * i] += covers(found.first[i], function.first[i]);
          covered[2 * i + 1] += covers(found.total[i], function.total[i]);
        }
      }
      for (const int count : covered) CHECK(count >= 0.95 * kSeeds);
    }
  }
}

TEST_CASE("an output that does not vary has no indices, and no NaN") {
  const KnownFunction constant{[](const double*) { return 300.0; }, {0, 0}, {0, 0}};
  const SobolIndices found = estimate(constant, SamplingMethod::sobol, 8, 1);
  CHECK(found.standard_deviation == 0);
  CHECK(found.total == std::vector<SobolIndex>(2));
}

}  // namespace
}  // namespace twinyield
