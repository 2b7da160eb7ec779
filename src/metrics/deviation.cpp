#include "metrics/deviation.h"

#include <algorithm>
#include <cmath>

#include "metrics/losses.h"
#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "metrics/deviation.cpp"
#include <hwy/foreach_target.h>

#include "simd/elementary-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {
namespace {

constexpr size_t kTerms = DeviationFit::kTerms;

/// Solves the weighted least squares by Givens rotations without square roots (Gentleman 1973, J. Inst. Maths
/// Applics 12, 329). The weights of a long cable span many decades, where the normal equations would fail.
std::array<Real, kTerms> fit_losses(std::span<const DeviationFit::Terms> terms,
                                    std::span<const DeviationFit::Point> fitted, const double* losses,
                                    size_t stride) {
  std::array<Real, kTerms> diagonal;
  diagonal.fill(all(1e-200));
  std::array<std::array<Real, kTerms + 1>, kTerms> triangle;
  for (auto& row : triangle) row.fill(all(0));
  for (const auto [f, spacing] : fitted) {
    std::array<Real, kTerms + 1> row;
    for (size_t i = 0; i < kTerms; ++i) row[i] = all(terms[f][i]);
    row[kTerms] = hn::LoadU(kDoubles, losses + f * stride);
    Real weight = all(spacing) * fading(hn::Max(row[kTerms], all(0)) * all(2 / kDecibelsPerNeper));
    for (size_t i = 0; i < kTerms; ++i) {
      const Real grown = hn::MulAdd(weight * row[i], row[i], diagonal[i]);
      const Real per_grown = all(1) / grown;
      const Real kept = diagonal[i] * per_grown;
      const Real taken = weight * row[i] * per_grown;
      weight = weight * kept;
      diagonal[i] = grown;
      for (size_t k = i + 1; k <= kTerms; ++k) {
        const Real entry = row[k];
        row[k] = hn::NegMulAdd(row[i], triangle[i][k], entry);
        triangle[i][k] = hn::MulAdd(kept, triangle[i][k], taken * entry);
      }
    }
  }
  std::array<Real, kTerms> coefficients;
  for (size_t i = kTerms; i-- > 0;) {
    coefficients[i] = triangle[i][kTerms];
    for (size_t k = i + 1; k < kTerms; ++k)
      coefficients[i] = hn::NegMulAdd(triangle[i][k], coefficients[k], coefficients[i]);
  }
  return coefficients;
}

}  // namespace

void subtract_fitted_loss(std::span<const DeviationFit::Terms> terms,
                          std::span<const DeviationFit::Point> fitted, double* losses, size_t stride) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    const auto coefficients = fit_losses(terms, fitted, losses + at, stride);
    for (size_t f = 0; f < terms.size(); ++f) {
      Real rest = hn::LoadU(kDoubles, losses + f * stride + at);
      for (size_t i = 0; i < kTerms; ++i) rest = hn::NegMulAdd(all(terms[f][i]), coefficients[i], rest);
      hn::StoreU(hn::Max(hn::Min(rest, all(kLossCap)), all(-kLossCap)), kDoubles, losses + f * stride + at);
    }
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(subtract_fitted_loss);

DeviationFit::DeviationFit(std::span<const double> frequencies, std::vector<size_t> fitted,
                           bool is_integral) {
  std::ranges::sort(fitted, {}, [&](size_t f) { return frequencies[f]; });
  const double highest = frequencies[fitted.back()];
  for (size_t i = 0; i < fitted.size(); ++i) {
    const size_t below = std::max<size_t>(i, 1) - 1;
    const size_t above = std::min(i + 1, fitted.size() - 1);
    const double span = frequencies[fitted[above]] - frequencies[fitted[below]];
    fitted_.push_back({fitted[i], span / (is_integral ? 2 : static_cast<double>(above - below)) / highest});
  }
  for (const double frequency : frequencies) {
    const double x = frequency / highest;
    terms_.push_back({1, std::sqrt(x), x, x * x});
  }
}

void DeviationFit::subtract_fit(double* losses, size_t stride) const {
  HWY_DYNAMIC_DISPATCH(subtract_fitted_loss)(terms_, fitted_, losses, stride);
}

}  // namespace twinyield
#endif
