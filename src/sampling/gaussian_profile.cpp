#include "sampling/gaussian_profile.h"

#include <bit>
#include <cmath>
#include <unsupported/Eigen/FFT>

#include "math/constants.h"
#include "sampling/distribution.h"
#include "sampling/sequence.h"

namespace twinyield {

GaussianProfile::GaussianProfile(uint64_t key, double length, double correlation_length, double cutoff) {
  // The series is tabulated by an FFT, and `at` interpolates it by a four-point Lagrange cubic. With this
  // many points in the shortest wavelength, that is good to 1 % there, and to 0.06 % at twice that
  // wavelength.
  constexpr size_t kPointsPerWave = 8;
  const auto terms = static_cast<size_t>(std::ceil(cutoff * length / kPi));
  const size_t points = std::bit_ceil(kPointsPerWave * terms);
  const double decay = length / correlation_length;
  const auto normal = [&](uint64_t number) {
    return normal_quantile(to_unit_interval(derive_key(key, number)));
  };
  std::vector<Complex> spectrum(points / 2 + 1);
  for (size_t n = 0; n <= terms; ++n) {
    // `power` is the Fourier coefficient of the covariance exp(-|z| / correlation_length) over -length to
    // length.
    const double ends = n % 2 == 0 ? -std::expm1(-decay) : 1 + std::exp(-decay);
    const double power = decay * ends / (square(decay) + square(kPi * static_cast<double>(n)));
    spectrum[n] = n == 0 ? std::sqrt(power) * normal(0)
                         : std::sqrt(power / 2) * Complex(normal(2 * n - 1), normal(2 * n));
  }
  using Transform = Eigen::FFT<double>;
  thread_local Transform transform(
      {}, static_cast<Transform::Flag>(Transform::Unscaled | Transform::HalfSpectrum));
  values_.resize(points);
  transform.inv(values_.data(), spectrum.data(), static_cast<Eigen::Index>(points));
  step_ = 2 * length / static_cast<double>(points);
}

double GaussianProfile::at(double position) const {
  const auto place = static_cast<size_t>(position / step_);
  const double t = position / step_ - static_cast<double>(place);
  const auto value = [&](size_t offset) { return values_[(place + offset - 1) & (values_.size() - 1)]; };
  return t * (t - 1) * ((t + 1) * value(3) - (t - 2) * value(0)) / 6 +
         (t + 1) * (t - 2) * ((t - 1) * value(1) - t * value(2)) / 2;
}

}  // namespace twinyield
