#include "section/surrogate/local_section.h"

#include <doctest/doctest.h>

#include "sample_cables.h"

namespace twinyield {
namespace {

/// Returns the largest error in a resistance that is `shape` of the offset, which runs from -1 to 1 micron.
double error_in_following(const std::function<double(double)>& shape) {
  const Input* input = find_input("wire1.offset_x");
  const LocalSection::Source source{
      [&](const Cable& cable) { return std::vector{shape(input->get(cable) / 1e-6)}; },
      [](const std::vector<double>& numbers, size_t /*tile*/, PerMetreTile& line) {
        for (size_t lane = 0; lane < kTileSize; ++lane)
          line.set(lane, {{numbers[0], numbers[0], 0}, {numbers[0], numbers[0], 0}});
      },
      1};
  const LocalSection section(bare_cable(), {{input, -1e-6, 1e-6, 0, 0}}, source, 1e-6);
  std::vector<Tile> values(1);
  for (size_t i = 0; i < kTileSize; ++i) values[0][i] = 1e-6 * (static_cast<double>(i) / 31.5 - 1);
  const Tile places = values[0];
  std::vector<Tile> weights;
  section.find_weights(values, weights);
  double error = 0;
  for (size_t i = 0; i < kTileSize; ++i) {
    double found = 0;
    for (size_t term = 0; term < section.term_count(); ++term)
      found += weights[term][i] * section.terms(0)[term].z.dd.re[0];
    error = std::max(error, std::abs(found - shape(places[i] / 1e-6)));
  }
  return error;
}

TEST_CASE("a smooth cross-section is followed to the tolerance, even or odd") {
  CHECK(error_in_following([](double x) { return std::exp(x / 3); }) < 1e-6);
  CHECK(error_in_following([](double x) { return std::cos(x / 2); }) < 1e-6);
  CHECK(error_in_following([](double x) { return 1 + std::sin(x / 2); }) < 1e-6);
}

TEST_CASE("a kink is followed to 1 % of what it changes over the range") {
  constexpr double kSlope = 0.01;
  for (const double place : {-0.7, -0.2, 0.0, 0.33, 0.9}) {
    const double error = error_in_following([&](double x) { return 1 + kSlope * std::max(x - place, 0.0); });
    CHECK(error < 0.01 * 2 * kSlope);
  }
}

}  // namespace
}  // namespace twinyield
