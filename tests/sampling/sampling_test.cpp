#include <doctest/doctest.h>

#include <algorithm>
#include <limits>
#include <set>

#include "math/constants.h"
#include "sampling/copula.h"
#include "sampling/distribution.h"
#include "sampling/sequence.h"

namespace twinyield {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();
constexpr std::array kMethods{SamplingMethod::sobol, SamplingMethod::random, SamplingMethod::latin};

std::vector<double> draw(const SamplingPlan& plan, size_t dimensions) {
  std::vector<double> points(plan.samples * dimensions);
  draw_unit_points(plan, dimensions, 0, points);
  return points;
}

TEST_CASE("each distribution has its stated moments") {
  struct Case {
    Distribution distribution;
    double mean;
    double deviation;
  };
  const std::vector<Case> cases{
      {Distribution::normal(3, 0.5, -kInfinity, kInfinity), 3, 0.5},
      {Distribution::normal(0, 2, 0, kInfinity), 2 * std::sqrt(2 / kPi), 2 * std::sqrt(1 - 2 / kPi)},
      {Distribution::normal(0, 1, 7, kInfinity), 7.137545613226504, 0.135136640836681},
      {Distribution::uniform(1, 4), 2.5, std::sqrt(0.75)},
      {Distribution::triangular(0, 1, 4), 5.0 / 3, std::sqrt(13.0 / 18)},
      {Distribution::lognormal(2, 0.6), 2, 0.6},
      {Distribution::rayleigh(2), std::sqrt(2 * kPi), std::sqrt(8 - 2 * kPi)},
      {Distribution::measured({5, 1, 1, 1}), 2, std::sqrt(3.0)},
  };
  const std::vector<double> points = draw({SamplingMethod::sobol, 65536, 1}, 1);
  for (const Case& tried : cases) {
    double sum = 0;
    double squares = 0;
    for (const double u : points) {
      sum += tried.distribution.quantile(u);
      squares += square(tried.distribution.quantile(u) - tried.mean);
    }
    CHECK(sum / 65536 == doctest::Approx(tried.mean).epsilon(1e-4));
    CHECK(std::sqrt(squares / 65536) / tried.deviation == doctest::Approx(1).epsilon(1e-3));
    CHECK(tried.distribution.mean() == doctest::Approx(tried.mean).epsilon(1e-9));
    CHECK(tried.distribution.standard_deviation() == doctest::Approx(tried.deviation).epsilon(1e-9));
  }
}

TEST_CASE("point k is the same wherever a draw starts, and another seed gives another") {
  for (const SamplingMethod method : kMethods) {
    const SamplingPlan plan{method, 3000, 7};
    const std::vector<double> all = draw(plan, 5);
    for (const uint64_t first : {0, 1, 2, 1023, 1024, 2990}) {
      std::vector<double> some(50);
      draw_unit_points(plan, 5, first, some);
      CHECK(std::ranges::equal(some, std::span(all).subspan(first * 5, 50)));
    }
    CHECK(draw({method, 3000, 8}, 5)[0] != all[0]);
    CHECK(std::ranges::all_of(all, [](double u) { return u > 0 && u < 1; }));
  }
}

TEST_CASE("scrambled Sobol points put one in each box of a net") {
  const std::vector<double> points = draw({SamplingMethod::sobol, 4096, 3}, 2);
  for (int columns = 1; columns <= 4096; columns *= 2) {
    const int rows = 4096 / columns;
    std::set<std::pair<int, int>> boxes;
    for (size_t k = 0; k < 4096; ++k) boxes.emplace(points[2 * k] * columns, points[2 * k + 1] * rows);
    CHECK(boxes.size() == 4096);
  }
}

TEST_CASE("a Latin hypercube puts one point in each stratum of each dimension") {
  for (const uint64_t samples : {1, 2, 37, 1000}) {
    const std::vector<double> points = draw({SamplingMethod::latin, samples, 3}, 3);
    std::set<std::pair<size_t, int>> strata;
    for (size_t i = 0; i < points.size(); ++i)
      strata.emplace(i % 3, points[i] * static_cast<double>(samples));
    CHECK(strata.size() == 3 * samples);
  }
}

TEST_CASE("a copula gives the normal scores their correlations, and leaves other pairs independent") {
  for (const SamplingMethod method : kMethods) {
    std::vector<double> points = draw({method, 40000, 5}, 5);
    Copula::from(std::vector<Correlation>{{0, 2, 0.8}, {3, 4, -1}}).value_or(Copula()).apply(5, points);
    const auto covariance = [&](size_t a, size_t b) {
      double sum = 0;
      for (size_t row = 0; row < points.size(); row += 5)
        sum += normal_quantile(points[row + a]) * normal_quantile(points[row + b]);
      return sum / 40000;
    };
    CHECK(std::abs(covariance(0, 2) - 0.8) < 0.03);
    CHECK(std::abs(covariance(2, 2) - 1) < 0.03);
    CHECK(std::abs(covariance(3, 4) + 1) < 0.03);
    CHECK(std::abs(covariance(0, 1)) < 0.02);
    CHECK(std::abs(covariance(2, 3)) < 0.02);
  }
}

TEST_CASE("correlations that contradict each other are refused") {
  CHECK_FALSE(Copula::from(std::vector<Correlation>{{0, 1, 0.9}, {1, 2, 0.9}, {0, 2, -0.9}}));
  CHECK_FALSE(Copula::from(std::vector<Correlation>{{0, 1, 1}, {1, 2, 0.5}}));
  CHECK(Copula::from(std::vector<Correlation>{{0, 1, 1}, {1, 2, 0.5}, {0, 2, 0.5}}));
}

}  // namespace
}  // namespace twinyield
