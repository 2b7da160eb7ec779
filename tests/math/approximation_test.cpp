#include <doctest/doctest.h>

#include "math/bessel.h"
#include "math/frequency_nodes.h"
#include "math/low_rank.h"
#include "seeded.h"

namespace twinyield {
namespace {

TEST_CASE("Bessel functions keep their Wronskian and their recurrence at every size and order") {
  Seeded random(1);
  for (int trial = 0; trial < 300; ++trial) {
    const BesselRatios b =
        bessel_ratios(trial % 2 == 0 ? random.log_uniform(1e-6, 1e6) : random.uniform(1, 40), 40);
    CAPTURE(b.x);
    // I(n) K(n+1) + I(n+1) K(n) = 1/x ties the two kinds together, though each is found its own way.
    Complex product = b.scaled_i0 * b.scaled_k0;
    for (size_t n = 0; n <= 40; ++n) {
      CHECK(std::abs(product * (b.i[n] + b.k[n]) * b.x - 1.0) < 1e-11);
      product *= b.i[n] * b.k[n];
    }
  }
}

TEST_CASE("a few nodes carry a foil's impedance over eleven decades") {
  const auto foil = [](double f) { return std::tanh(std::sqrt(kJ * f / 1e7)) / std::sqrt(kJ * f / 1e7); };
  std::vector<double> frequencies(2000);
  for (size_t i = 0; i < frequencies.size(); ++i)
    frequencies[i] = std::pow(2e11, static_cast<double>(i) / 1999);
  const FrequencyNodes nodes(frequencies, 1e-7);
  CHECK(nodes.nodes().size() < 150);
  std::vector<Complex> at_nodes;
  for (const double f : nodes.nodes()) at_nodes.push_back(foil(f));
  const std::vector<Complex> values = nodes.interpolate(at_nodes);
  for (size_t i = 0; i < values.size(); ++i) CHECK(std::abs(values[i] - foil(frequencies[i])) < 1e-7);
}

TEST_CASE("a spanning basis has the rank of its rows") {
  const std::vector<std::vector<double>> rows{{1, 2, 0, 1}, {0, 1, 1, 0}, {2, 5, 1, 2}, {1e-12, 0, 0, 0}};
  const auto basis = spanning_basis(rows, 1e-9);
  REQUIRE(basis.size() == 2);
  const std::vector<double> along = components(basis, rows[0]);
  CHECK(square(along[0]) + square(along[1]) == doctest::Approx(6));
}

}  // namespace
}  // namespace twinyield
