#include "metrics/catalogue.h"

#include <doctest/doctest.h>

#include "seeded.h"

namespace twinyield {
namespace {

TEST_CASE("a symmetry makes just those losses equal whose S-parameters it does") {
  Seeded random(5);
  Response link = blank_link(4, {1e9}, 50);
  for (Complex& s : link.s) s = random.uniform(0.1, 0.9);
  for (const LinkSymmetry symmetry :
       {LinkSymmetry::any, LinkSymmetry::varying_cable, LinkSymmetry::uniform_cable}) {
    for (size_t i = 0; i < 16 && symmetry != LinkSymmetry::any; ++i)
      link(0, i % 4, i / 4) = link(0, i / 4, i % 4);
    const Response turned = seen_from(1, link);
    for (size_t i = 0; i < 16 && symmetry == LinkSymmetry::uniform_cable; ++i) link.s[i] += turned.s[i];
    for (const Metric& one : metrics()) {
      for (const Metric& other : metrics()) {
        if (!one.loss || !other.loss) continue;
        CHECK((loss_in_decibels(link, one.loss.value_or(Loss{})) ==
               loss_in_decibels(link, other.loss.value_or(Loss{}))) ==
              (&computed_for(one, symmetry) == &computed_for(other, symmetry)));
      }
    }
  }
}

TEST_CASE(
    "each metric has a name of its own, an allowed error, and the definition that its source calls for") {
  for (const Metric& metric : metrics()) {
    CAPTURE(metric.name);
    CHECK(find_metric(metric.name) == &metric);
    CHECK(metric.allowed_error.at(1) > 0);
    const bool is_of_point = metric.loss || (metric.at_point != nullptr && metric.measured != nullptr);
    CHECK(is_of_point == (metric.source == Source::point || metric.source == Source::line));
    CHECK((metric.of_band != nullptr) == (metric.source == Source::band));
    CHECK((metric.of_steps != nullptr) ==
          (metric.source == Source::steps || metric.source == Source::pulses));
  }
}

TEST_CASE("noise does not carry a measured skew at its limit past it, and is lowered by the neighbours") {
  constexpr double kSkew = 2e-12;
  constexpr double kNoise = 3e-4;
  std::mt19937_64 random(6);  // NOLINT(bugprone-random-generator-seed): a test must repeat.
  std::normal_distribution<double> normal(0, kNoise / std::numbers::sqrt2);
  const Metric& skew = metric_named("skew");
  for (int trial = 0; trial < 300; ++trial) {
    std::vector<double> frequencies;
    for (int f = 1; f <= 200; ++f) frequencies.push_back(f * 1e7);
    Response link = blank_link(4, frequencies, 50);
    for (size_t f = 0; f < frequencies.size(); ++f) {
      link(f, 1, 0) = std::cos(kPi * frequencies[f] * kSkew);
      link(f, 3, 0) = Complex{normal(random), normal(random) - std::sin(kPi * frequencies[f] * kSkew)};
      link(f, 0, 3) = link(f, 3, 0);
    }
    const MeasuredCurve found = skew.measured(skew, {link, 0, false, std::vector(200, kNoise)}, 1e9);
    const ValueRange likely = found.uncertainties[0].likely[0];
    REQUIRE(likely.low < kSkew);
    REQUIRE(likely.high > kSkew);
    if (trial == 0) CHECK(likely.high - found.values[0] < 1.2 * 2 * kNoise / (kTwoPi * 1e9));
  }
}

}  // namespace
}  // namespace twinyield
