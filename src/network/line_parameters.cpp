#include "network/line_parameters.h"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

/// Unwraps the phase of `phasors`. The phase must tend to zero at 0 Hz, and change by less than pi from one
/// frequency to the next.
std::vector<double> unwrapped_from_dc(std::span<const double> frequencies, std::span<const Complex> phasors) {
  std::vector<double> phases{std::arg(phasors[0])};
  for (size_t f = 1; f < phasors.size(); ++f)
    phases.push_back(phases.back() + std::arg(phasors[f] * std::polar(1.0, -phases.back())));
  // The first phase is known only modulo 2 pi. The multiple is chosen so that a straight line through the
  // first octave, which is a constant group delay, extrapolates nearest to zero at 0 Hz.
  const size_t octave =
      std::min<size_t>(std::ranges::lower_bound(frequencies, 2 * frequencies[0]) - frequencies.begin(),
                       frequencies.size() - 1);
  if (octave == 0) return phases;
  const double slope = (phases[octave] - phases[0]) / (frequencies[octave] - frequencies[0]);
  const double turns = std::rint((slope * frequencies[0] - phases[0]) / kTwoPi);
  for (double& phase : phases) phase += kTwoPi * turns;
  return phases;
}

/// Returns the block [dd dc; cd cc] from one end to another. A coax's one mode is put on both diagonal
/// elements, so that the same matrix algebra serves.
Eigen::Matrix2cd block_of_modes(const Network& mixed_mode, size_t f, size_t to_end, size_t from_end) {
  if (mixed_mode.ports == 2) return Eigen::Matrix2cd::Identity() * mixed_mode(f, to_end, from_end);
  return Eigen::Matrix2cd{{mixed_mode(f, to_end, from_end), mixed_mode(f, to_end, from_end + 2)},
                          {mixed_mode(f, to_end + 2, from_end), mixed_mode(f, to_end + 2, from_end + 2)}};
}

}  // namespace

std::vector<double> skew_phases(const Network& mixed_mode) {
  std::vector<Complex> ratios;
  for (size_t f = 0; f < mixed_mode.frequencies.size(); ++f) {
    const Complex converted = mixed_mode.ports == 4 ? mixed_mode(f, 3, 0) : 0;
    // Under differential drive, wire 1's far-end voltage is proportional to Sdd21 + Scd21, and wire 2's, with
    // its sign reversed, to Sdd21 - Scd21.
    ratios.push_back((mixed_mode(f, 1, 0) - converted) * std::conj(mixed_mode(f, 1, 0) + converted));
  }
  return unwrapped_from_dc(mixed_mode.frequencies, ratios);
}

std::vector<double> through_phases(const Network& mixed_mode, double expected_delay) {
  const std::vector<double>& frequencies = mixed_mode.frequencies;
  // The expected delay is taken out before unwrapping and put back after, so only the residual phase must be
  // sampled finely.
  std::vector<Complex> lags(frequencies.size());
  for (size_t f = 0; f < lags.size(); ++f)
    lags[f] = std::conj(mixed_mode(f, 1, 0)) * std::polar(1.0, -kTwoPi * frequencies[f] * expected_delay);
  std::vector<double> phases = unwrapped_from_dc(frequencies, lags);
  for (size_t f = 0; f < lags.size(); ++f) phases[f] += kTwoPi * frequencies[f] * expected_delay;
  return phases;
}

std::optional<double> characteristic_impedance(const Network& mixed_mode, size_t mode, double frequency) {
  const std::vector<double>& frequencies = mixed_mode.frequencies;
  double nearest = HUGE_VAL;
  for (const double f : frequencies) nearest = std::min(nearest, std::abs(f - frequency));
  const double half_width = std::max(0.1 * frequency, nearest) * (1 + 1e-9);
  const Eigen::Matrix2cd one = Eigen::Matrix2cd::Identity();
  const auto entry = static_cast<Eigen::Index>(mode);
  Complex products = 0;
  double squares = 0;
  for (size_t f = 0; f < frequencies.size(); ++f) {
    if (std::abs(frequencies[f] - frequency) > half_width) continue;
    const auto s = [&](size_t to_end, size_t from_end) {
      return block_of_modes(mixed_mode, f, to_end, from_end);
    };
    // This converts S to the chain (ABCD) matrix: b = 2 B / R and c = 2 C R, for the mode's reference
    // impedance R. The sums then fit b = (Z / R)^2 c by weighted least squares.
    const Eigen::Matrix2cd back = s(1, 0).inverse();
    const Complex b = Eigen::Matrix2cd((one + s(0, 0)) * back * (one + s(1, 1)) - s(0, 1))(entry, entry);
    const Complex c = Eigen::Matrix2cd((one - s(0, 0)) * back * (one - s(1, 1)) - s(0, 1))(entry, entry);
    // Both b and c grow as 1 / S21. This weight cancels that, so a lossy, noisy point cannot dominate the
    // fit.
    const double weight = 1 / std::norm(back(entry, entry));
    products += weight * b * std::conj(c);
    squares += weight * std::norm(c);
  }
  const double impedance = mixed_mode.references[2 * mode] * std::sqrt(products / squares).real();
  return std::isfinite(impedance) && impedance > 0 ? std::optional(impedance) : std::nullopt;
}

double interpolate_linearly(std::span<const double> frequencies, std::span<const double> values, double at) {
  const auto next = static_cast<size_t>(std::ranges::upper_bound(frequencies, at) - frequencies.begin());
  if (next == 0 || next == frequencies.size()) return next == 0 ? values.front() : values.back();
  return std::lerp(values[next - 1], values[next],
                   (at - frequencies[next - 1]) / (frequencies[next] - frequencies[next - 1]));
}

}  // namespace twinyield
