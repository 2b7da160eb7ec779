#include <algorithm>
#include <cmath>

#include "metrics/single_precision/window.h"

namespace twinyield {
namespace {

using Powers = std::array<double, kWindowNodes>;

/// Multiplies a polynomial by (x - root) / scale.
Powers times_line(const Powers& polynomial, double root, double scale) {
  Powers product{};
  for (size_t k = 0; k < kWindowNodes; ++k)
    product[k] = ((k > 0 ? polynomial[k - 1] : 0) - root * polynomial[k]) / scale;
  return product;
}

/// Returns the Chebyshev polynomial of the highest degree, with a leading coefficient of 1.
Powers chebyshev() {
  constexpr size_t kDegree = kWindowNodes - 1;
  Powers polynomial{1};
  for (size_t k = 0; k < kDegree; ++k)
    polynomial = times_line(polynomial, std::cos(kPi * (static_cast<double>(k) + 0.5) / kDegree), 1);
  return polynomial;
}

double value_at(const Powers& polynomial, double x) {
  double value = 0;
  for (size_t k = kWindowNodes; k-- > 0;) value = value * x + polynomial[k];
  return value;
}

}  // namespace

std::optional<FrequencyWindow> FrequencyWindow::over(std::span<const double> frequencies) {
  // A fit costs a full solve at every node, so a window pays only for several times as many frequencies.
  constexpr size_t kFewest = 3 * kWindowNodes;
  // The nodes are the grid's frequencies nearest to the Chebyshev points. This bounds their Lebesgue
  // constant, the factor by which interpolation can magnify errors. True Chebyshev points have about 2.2.
  constexpr double kMaxMagnification = 3;
  if (frequencies.size() < kFewest) return std::nullopt;
  const double span = std::log(frequencies.back() / frequencies.front());
  if (!(span > 1e-9)) return std::nullopt;
  FrequencyWindow window{};
  for (const double frequency : frequencies)
    window.places.push_back(static_cast<float>(2 * std::log(frequency / frequencies.front()) / span - 1));
  const std::vector<float>& places = window.places;
  for (size_t node = 0; node < kWindowNodes; ++node) {
    const double wanted = -std::cos(kPi * (static_cast<double>(node) + 0.5) / kWindowNodes);
    const auto nearest =
        std::ranges::min_element(places, {}, [&](float place) { return std::abs(place - wanted); });
    window.nodes[node] = static_cast<size_t>(nearest - places.begin());
    if (node > 0 && *nearest == places[window.nodes[node - 1]]) return std::nullopt;
  }

  // Each node's Lagrange polynomial is lowered by one degree by Chebyshev economisation: the multiple of the
  // Chebyshev polynomial that cancels its leading term is subtracted, and kept as the error estimate.
  const Powers dropped = chebyshev();
  std::vector<double> magnification(places.size());
  for (size_t node = 0; node < kWindowNodes; ++node) {
    Powers lagrange{1};
    for (const size_t other : window.nodes) {
      if (other != window.nodes[node])
        lagrange = times_line(lagrange, places[other], double{places[window.nodes[node]]} - places[other]);
    }
    for (size_t f = 0; f < places.size(); ++f) magnification[f] += std::abs(value_at(lagrange, places[f]));
    for (size_t k = 0; k < kWindowNodes; ++k)
      window.to_coefficients[k][node] = static_cast<float>(lagrange[k] - lagrange.back() * dropped[k]);
    window.to_coefficients.back()[node] = static_cast<float>(lagrange.back() * value_at(dropped, 1));
  }
  if (std::ranges::max(magnification) > kMaxMagnification) return std::nullopt;
  return window;
}

}  // namespace twinyield
