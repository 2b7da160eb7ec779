#pragma once

#include <array>
#include <span>
#include <vector>

namespace twinyield {

/// This finds the insertion loss deviation (ILD): the loss less its fit a0 + a1 sqrt f + a2 f + a3 f^2. The
/// fit minimises the sum of (|Sdd21| times the residual)^2, so that the noisy high losses count little.
class DeviationFit {
 public:
  static constexpr size_t kTerms = 4;
  using Terms = std::array<double, kTerms>;

  /// The fit is made to `fitted` of the frequencies from index `first` on, which must ascend.
  DeviationFit(std::span<const double> frequencies, size_t first, size_t fitted);

  /// Turns a tile of losses in dB at each frequency, `stride` apart, into their deviations.
  void subtract_fit(double* losses, size_t stride) const;

 private:
  std::vector<Terms> terms_;
  size_t first_;
  size_t fitted_;
};

}  // namespace twinyield
