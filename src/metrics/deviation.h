#pragma once

#include <array>
#include <span>
#include <vector>

namespace twinyield {

/// This finds the insertion loss deviation (ILD): the loss less its fit a0 + a1 sqrt f + a2 f + a3 f^2. The
/// fit minimises the sum of (|Sdd21| times the residual)^2, so that the noisy high losses count little. Each
/// frequency counts by its distance from its neighbours, which gives the fit of even steps on any grid.
class DeviationFit {
 public:
  static constexpr size_t kTerms = 4;
  using Terms = std::array<double, kTerms>;

  struct Point {
    size_t row;
    double weight;
  };

  /// `fitted` holds the indices of at least two distinct frequencies, in any order. With `is_integral` they
  /// stand for the band between the first and the last, which so count half.
  DeviationFit(std::span<const double> frequencies, std::vector<size_t> fitted, bool is_integral = false);

  /// Turns a tile of losses in dB at each frequency, `stride` apart, into their deviations.
  void subtract_fit(double* losses, size_t stride) const;

 private:
  std::vector<Terms> terms_;
  std::vector<Point> fitted_;
};

}  // namespace twinyield
