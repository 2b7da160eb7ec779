#include "metrics/step/step_transform.h"

#include <doctest/doctest.h>

#include "metrics/step/traces.h"
#include "seeded.h"

namespace twinyield {
namespace {

TEST_CASE("the step transform equals the plain sum, on any frequencies and in every lane") {
  const GaussianEdge edge{50e-12};
  Seeded random(16);
  for (const size_t count : {size_t{21}, size_t{336}, size_t{341}}) {
    Quadrature rule;
    std::vector<ComplexTile> spectrum(150);
    for (ComplexTile& tile : spectrum) {
      rule.weights.push_back(random.uniform(1e6, 4e8));
      rule.frequencies.push_back((rule.frequencies.empty() ? 0 : rule.frequencies.back()) +
                                 rule.weights.back());
      for (size_t lane = 0; lane < kTileSize; ++lane)
        tile.set(lane, {random.uniform(-1, 1), random.uniform(-1, 1)});
    }
    const TimeGrid times{-1e-10, edge.time_step(), count};
    std::vector<Tile> scratch;
    std::vector<Tile> response(count);
    StepTransform(rule, edge, times).apply(spectrum, kTileSize, scratch, response);
    double largest_error = 0;
    for (size_t t = 0; t < count; ++t) {
      const size_t lane = t % kTileSize;
      double sum = 0;
      for (size_t f = 0; f < spectrum.size(); ++f) {
        const double frequency = rule.frequencies[f];
        const Complex turn = std::polar(1.0, kTwoPi * frequency * times.at(static_cast<double>(t))) -
                             std::polar(1.0, kTwoPi * frequency * times.start);
        sum += (spectrum[f].get(lane) * turn).imag() * edge.spectrum(frequency) * rule.weights[f] /
               frequency / kPi;
      }
      largest_error = std::max(largest_error, std::abs(response[t][lane] - sum));
    }
    CHECK(largest_error < 5e-6);
  }
}

TEST_CASE("a Gaussian edge passes a half at its middle, wherever that lies between the samples") {
  const GaussianEdge edge{4};
  std::vector<Tile> trace(40);
  const auto middle = [](size_t lane) { return 20 + static_cast<double>(lane) / kTileSize; };
  for (size_t t = 0; t < trace.size(); ++t) {
    for (size_t lane = 0; lane < kTileSize; ++lane)
      trace[t][lane] =
          std::erfc((middle(lane) - static_cast<double>(t)) / edge.deviation() / std::numbers::sqrt2) / 2;
  }
  for (size_t lane = 0; lane < kTileSize; ++lane) {
    CHECK(std::abs(place_of_half(trace, {}, 0, lane).value_or(0) - middle(lane)) < 1e-3);
    CHECK(std::abs(trace_at(trace, middle(lane) + 2)[lane] - 0.9) < 2e-4);
  }
  CHECK_FALSE(place_of_half(trace, trace, -0.6, 0));
}

}  // namespace
}  // namespace twinyield
