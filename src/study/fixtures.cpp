#include "study/fixtures.h"

#include <algorithm>

#include "network/line_parameters.h"

namespace twinyield {
namespace {

Fixture fixture_at(const Network& mixed, size_t f) {
  const auto block = [&](size_t to, size_t from) -> std::array<Complex, 4> {
    if (mixed.ports == 2) return {mixed(f, to, from), 0, 0, mixed(f, to, from)};
    return {mixed(f, to, from), mixed(f, to, from + 2), mixed(f, to + 2, from), mixed(f, to + 2, from + 2)};
  };
  return {block(0, 0), block(1, 0), block(0, 1), block(1, 1)};
}

}  // namespace

std::vector<std::array<Fixture, 2>> fixtures_at(const StudyDefinition& study,
                                                std::span<const double> frequencies) {
  std::vector<std::array<Fixture, 2>> fixtures;
  for (size_t end = 0; end < 2 && !frequencies.empty(); ++end) {
    const Network* measured = study.fixture_networks[end].get();
    if (measured == nullptr) continue;
    fixtures.resize(frequencies.size(), {kNoFixture, kNoFixture});
    const Network on_grid = reaches(*measured, std::ranges::min(frequencies))
                                ? interpolate(*measured, frequencies)
                                : interpolate_from_dc(*measured, frequencies);
    for (size_t f = 0; f < frequencies.size(); ++f) fixtures[f][end] = fixture_at(on_grid, f);
  }
  return fixtures;
}

std::vector<double> fixture_skew_phases_at(const StudyDefinition& study,
                                           std::span<const double> frequencies) {
  std::vector<double> phases(frequencies.size());
  for (const auto& measured : study.fixture_networks) {
    if (!measured) continue;
    const std::vector<double> skew = skew_phases(*measured).phases;
    for (size_t f = 0; f < frequencies.size(); ++f)
      phases[f] += interpolate_linearly(measured->frequencies, skew, frequencies[f]);
  }
  return phases;
}

}  // namespace twinyield
