#pragma once

#include <cstdint>
#include <vector>

namespace twinyield {

/// This is one draw of a Gaussian process of unit variance and covariance exp(-|dz| / correlation_length),
/// the Ornstein-Uhlenbeck process.
///
/// It is drawn by the spectral method, as a Fourier series over twice the length, where the mirrored
/// covariance has exact coefficients. Each term follows from the key and its own number. So more detail adds
/// to a profile, and never changes it.
class GaussianProfile {
 public:
  GaussianProfile() = default;
  /// Takes the terms up to the wavenumber `cutoff`, in rad/m, which must be positive.
  GaussianProfile(uint64_t key, double length, double correlation_length, double cutoff);

  /// The position must lie from 0 to the length.
  [[nodiscard]] double at(double position) const;

 private:
  double points_per_metre_ = 0;
  std::vector<double> values_;
};

}  // namespace twinyield
