#include "network/boards/trace_drift.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

using Traces = std::array<double, 3>;

double without_drift(const Traces& traces, const DriftShares& shares) {
  return traces[0] - shares[0] * traces[1] - shares[1] * traces[2];
}

/// The traces at equal times after and before the middle: half their difference, and their mean.
struct Mirrored {
  Traces odd, even;
};

/// Goes out from the middle as far as the board is one trace. The echo of a pad there is passed over.
std::vector<Mirrored> quiet_stretch(const DriftTraces& traces, double middle, double resolution) {
  constexpr double kAnotherTrace = 0.004;
  constexpr size_t kSamplesOfAnEdge = 3;
  std::vector<Mirrored> stretch;
  for (int step = 4; step * resolution / 2 < std::min(0.75 * middle, middle - 2.5 * resolution); ++step) {
    const Traces after = traces(middle + step * resolution / 2),
                 before = traces(middle - step * resolution / 2);
    Mirrored& own = stretch.emplace_back();
    for (size_t i = 0; i < after.size(); ++i)
      std::tie(own.odd[i], own.even[i]) = std::pair((after[i] - before[i]) / 2, (after[i] + before[i]) / 2);
    const Traces& first = stretch.front().even;
    if (std::abs(own.even[0] - first[0]) > kAnotherTrace + std::abs(own.even[1] - first[1])) {
      stretch.resize(stretch.size() - std::min(kSamplesOfAnEdge, stretch.size()));
      break;
    }
  }
  return stretch;
}

/// Returns minus the logarithm of the posterior. The boards' own profile is even about the middle, so what is
/// odd is drift. What is even counts too, where the trace is so uniform that it can.
double cost_of(const DriftShares& shares, std::span<const Mirrored> stretch) {
  // A real trace has both parts. Boards that were computed may lack one, or both.
  constexpr double kSpread = 0.15;
  double cost = HUGE_VAL;
  for (const auto& [metal, dielectric, unlikeliness] :
       {std::array{1.0, 1.0, 0.0}, {1.0, 0.5, 2.5}, {1.0, 0.0, 2.5}, {0.0, 1.0, 3.0}, {0.0, 0.0, 2.5}})
    cost = std::min(cost, unlikeliness + (square(shares[0] - metal) + square(shares[1] - dielectric)) /
                                             (2 * square(kSpread)));
  if (stretch.empty()) return cost;
  // The misfits are smooth, so each is worth only a few independent points.
  const double independent = std::min(static_cast<double>(stretch.size()) / 4, 3.0);
  constexpr double kNoise = 3e-5;
  double odd = 0, even = 0, level = 0;
  const auto count = static_cast<double>(stretch.size());
  for (const Mirrored& own : stretch) level += without_drift(own.even, shares) / count;
  for (const Mirrored& own : stretch) {
    odd += square(without_drift(own.odd, shares)) / count;
    even += square(without_drift(own.even, shares) - level) / count;
  }
  return cost + independent / 2 * std::log((odd + square(kNoise)) * (even + square(kNoise)));
}

}  // namespace

TraceLoss::TraceLoss(const Response& link, size_t mode) : highest(link.frequencies.back()) {
  double roots = 0, mixed = 0, lines = 0, by_root = 0, by_line = 0;
  for (size_t f = 0; f < link.frequencies.size(); ++f) {
    double passed = 0, reflected = 0;
    for (size_t row = 0; row < link.ports; ++row)
      (row % 2 == 0 ? reflected : passed) += std::norm(link(f, row, 2 * mode));
    if (passed < 1e-3 || reflected > 0.5) continue;
    const double loss = -std::log(passed / (1 - reflected)) / 2;
    const double x = link.frequencies[f] / highest;
    roots += x;
    mixed += x * std::sqrt(x);
    lines += x * x;
    by_root += loss * std::sqrt(x);
    by_line += loss * x;
  }
  if (roots * lines <= mixed * mixed) return;
  // Least squares, with neither part below zero.
  metal = std::clamp((by_root * lines - by_line * mixed) / (roots * lines - mixed * mixed), 0.0,
                     std::max(by_root / roots, 0.0));
  dielectric = std::max((by_line - metal * mixed) / lines, 0.0);
}

std::array<Complex, 2> TraceLoss::reflections_at(double frequency, double delay) const {
  const double phase = std::max(kTwoPi * highest * delay, 1.0);
  // Towards 0 Hz a trace is no longer a line with a little loss, and too short to matter.
  const double x = std::max({frequency / highest, square(metal / phase / 0.1), 1e-4});
  return {metal / phase / std::sqrt(x) * Complex(0.5, -0.5),
          dielectric / phase * Complex(std::log(2 * x) / kPi, 0.5)};
}

Drift find_drift(const DriftTraces& traces, double middle, double resolution) {
  constexpr int kSteps = 60;
  constexpr double kLargestShare = 1.5;
  constexpr double kAllowedCost = 2;
  const std::vector<Mirrored> stretch = quiet_stretch(traces, middle, resolution);
  std::vector<std::pair<double, DriftShares>> tried;
  for (int metal = 0; metal <= kSteps; ++metal) {
    for (int dielectric = 0; dielectric <= kSteps; ++dielectric) {
      const DriftShares shares{kLargestShare * metal / kSteps, kLargestShare * dielectric / kSteps};
      tried.emplace_back(cost_of(shares, stretch), shares);
    }
  }
  const auto [least, likeliest] = std::ranges::min(tried);
  const Traces there = traces(middle);
  const auto distance = [&, best = likeliest](const DriftShares& shares) {
    return std::abs(without_drift(there, shares) - without_drift(there, best));
  };
  // The two parts of the loss are not told apart more closely than this.
  constexpr double kLeastDoubt = 0.1;
  Drift drift{likeliest, {likeliest[0] * (1 + kLeastDoubt), likeliest[1] * (1 - kLeastDoubt)}};
  for (const auto& [cost, shares] : tried) {
    if (cost < least + kAllowedCost && distance(shares) > distance(drift.furthest)) drift.furthest = shares;
  }
  return drift;
}

}  // namespace twinyield
