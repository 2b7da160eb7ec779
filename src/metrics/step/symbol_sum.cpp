// The sum's characteristic function is a product over the samples, and its tail is a Fourier series in that
// (Beaulieu 1990, IEEE Trans. Commun. 38, 1463).
#include "metrics/step/symbol_sum.h"

#include <algorithm>
#include <cmath>
#include <utility>
#include <vector>

#include "math/bisection.h"
#include "math/constants.h"

namespace twinyield {
namespace {

/// Returns the characteristic function at the multiples of `step` from the first on, until it is negligible.
std::vector<double> characteristic_function(std::span<const double> samples, double variance, int levels,
                                            double step, double negligible) {
  constexpr size_t kQuietTerms = 16;
  // A symbol gives sin(L x) / (L sin x), which is Chebyshev's U of cos x. So are the cosines a recurrence.
  std::vector<double> first(samples.size());
  std::ranges::transform(samples, first.begin(),
                         [&](double sample) { return std::cos(sample * step / (levels - 1)); });
  std::vector<double> cosines = first;
  std::vector<double> before(samples.size(), 1);
  std::vector<double> terms;
  for (size_t quiet = 0; quiet < kQuietTerms;) {
    double term = std::exp(-variance * square(step * static_cast<double>(terms.size() + 1)) / 2);
    for (size_t i = 0; i < samples.size(); ++i) {
      double lower = 1;
      double chebyshev = 2 * cosines[i];
      for (int degree = 2; degree < levels; ++degree)
        lower = std::exchange(chebyshev, 2 * cosines[i] * chebyshev - lower);
      term *= chebyshev * (1.0 / levels);
      before[i] = std::exchange(cosines[i], 2 * first[i] * cosines[i] - before[i]);
    }
    terms.push_back(term);
    quiet = std::abs(term) > negligible ? 0 : quiet + 1;
  }
  return terms;
}

}  // namespace

double exceeded_by_symbol_sum(std::span<const double> samples, double more_power, int levels, double ratio) {
  constexpr double kDeviations = 8;
  // A few samples alone make steps, whose series would never end. This much noise rounds them, by 0.005 dB.
  constexpr double kRounding = 2e-4;
  double peak = 0;
  double power = 0;
  for (const double sample : samples) {
    peak += std::abs(sample);
    power += square(sample);
  }
  const double variance = power_of_symbols(levels) * more_power;
  const double range = std::min(peak, kDeviations * std::sqrt(power_of_symbols(levels) * power)) +
                       kDeviations * std::sqrt(variance);
  if (range == 0) return 0;
  const double period = 2.1 * range;
  std::vector<double> terms = characteristic_function(samples, std::max(variance, square(kRounding * range)),
                                                      levels, kTwoPi / period, ratio / 100);
  for (size_t k = 0; k < terms.size(); ++k) terms[k] /= kPi * static_cast<double>(k + 1);
  const auto is_exceeded = [&](double value) {
    // Clenshaw's recurrence sums the sines.
    const double angle = kTwoPi * value / period;
    const double twice_cosine = 2 * std::cos(angle);
    double sum = 0;
    double later = 0;
    for (size_t k = terms.size(); k-- > 0;) later = std::exchange(sum, terms[k] - later + twice_cosine * sum);
    return 0.5 - value / period - sum * std::sin(angle) > ratio;
  };
  return last_where(is_exceeded, 0, period / 2, 20);
}

}  // namespace twinyield
