#include "math/tile_algebra.h"

#include "math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "math/tile_algebra.cpp"
#include <hwy/foreach_target.h>

#include "math/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

void weighted_sum(std::span<const Tile> terms, const Complex* weights, ComplexTile& sum) {
  // Enough independent sums to fill the multipliers, and few enough to stay in registers.
  constexpr size_t kVectors = kLanes == 8 ? 8 : 4;
  for (size_t at = 0; at < kTileSize; at += kVectors * kLanes) {
    std::array<Cx, kVectors> partial;
    for (Cx& lanes : partial) lanes = all(Complex{});
    for (size_t k = 0; k < terms.size(); ++k) {
      const Cx weight = all(weights[k]);
      for (size_t v = 0; v < kVectors; ++v) {
        partial[v] = mul_add(load(terms[k], at + v * kLanes), weight, partial[v]);
      }
    }
    for (size_t v = 0; v < kVectors; ++v) store(partial[v], sum, at + v * kLanes);
  }
}

void multiply_by_line(const Tile& factor, const Tile& x, double slope, double intercept, Tile& product) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    store(load(factor, at) * hn::MulAdd(all(slope), load(x, at), all(intercept)), product, at);
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(weighted_sum);
HWY_EXPORT(multiply_by_line);

void weighted_sum(std::span<const Tile> terms, const Complex* weights, ComplexTile& sum) {
  HWY_DYNAMIC_DISPATCH(weighted_sum)(terms, weights, sum);
}

void multiply_by_line(const Tile& factor, const Tile& x, double slope, double intercept, Tile& product) {
  HWY_DYNAMIC_DISPATCH(multiply_by_line)(factor, x, slope, intercept, product);
}

}  // namespace twinyield
#endif
