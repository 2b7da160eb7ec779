#include "section/surrogate/tile_algebra.h"

#include "simd/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "section/surrogate/tile_algebra.cpp"
#include <hwy/foreach_target.h>

#include "simd/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {

// Enough independent sums to keep the processor's multipliers busy, and few enough to fit its registers.
constexpr size_t kVectors = kLanes == 8 ? 8 : 4;
using Sums = std::array<Cx, kVectors>;

HWY_INLINE Sums sum_at(const WeightedSum& series, size_t at) {
  Sums sums;
  for (size_t v = 0; v < kVectors; ++v)
    sums[v] = load(series.terms[0], at + v * kLanes) * all(series.weights[0]);
  for (size_t k = 1; k < series.count; ++k) {
    const Cx weight = all(series.weights[k]);
    for (size_t v = 0; v < kVectors; ++v)
      sums[v] = mul_add(load(series.terms[k], at + v * kLanes), weight, sums[v]);
  }
  return sums;
}

void sum_weighted(const WeightedSum& series, size_t lanes, ComplexTile& sum) {
  for (size_t at = 0; at < lanes; at += kVectors * kLanes) {
    const Sums sums = sum_at(series, at);
    for (size_t v = 0; v < kVectors; ++v) store(sums[v], sum, at + v * kLanes);
  }
}

void sum_into_modes(const std::array<WeightedSum, kModalEntries>& parts, Modal<ComplexTile>& x) {
  HWY_NAMESPACE::sum_weighted(parts[1], kTileSize, x.cc);
  HWY_NAMESPACE::sum_weighted(parts[2], kTileSize, x.dc);
  for (size_t at = 0; at < kTileSize; at += kVectors * kLanes) {
    const Sums mean = sum_at(parts[0], at);
    for (size_t v = 0; v < kVectors; ++v) {
      const Cx mutual = load(x.cc, at + v * kLanes);
      store(mean[v] - mutual, x.dd, at + v * kLanes);
      store(mean[v] + mutual, x.cc, at + v * kLanes);
    }
  }
}

void combine(std::span<const PerMetreTile> terms, std::span<const double> weights, PerMetreTile& sum) {
  for (size_t at = 0; at < kTileSize; at += kLanes) {
    std::array<Cx, kModalEntries> z;
    std::array<Cx, kModalEntries> y;
    z.fill(all(Complex{}));
    y.fill(all(Complex{}));
    for (size_t k = 0; k < terms.size(); ++k) {
      for (int entry = 0; entry < kModalEntries; ++entry) {
        z[entry] = mul_add(all(weights[k]), load(terms[k].z[entry], at), z[entry]);
        y[entry] = mul_add(all(weights[k]), load(terms[k].y[entry], at), y[entry]);
      }
    }
    for (int entry = 0; entry < kModalEntries; ++entry) {
      store(z[entry], sum.z[entry], at);
      store(y[entry], sum.y[entry], at);
    }
  }
}

void add_reactive_part(const Tile* added, const Modal<double>& weights, PerMetreTile& line) {
  for (int entry = 0; entry < kModalEntries; ++entry) {
    for (size_t at = 0; at < kTileSize; at += kLanes) {
      const Real weight = all(weights[entry]);
      store(hn::MulAdd(weight, load(added[entry], at), load(line.z[entry].im, at)), line.z[entry].im, at);
      store(hn::MulAdd(weight, load(added[kModalEntries + entry], at), load(line.y[entry].im, at)),
            line.y[entry].im, at);
    }
  }
}

void multiply_by_line(const Tile& factor, const Tile& x, double slope, double intercept, size_t lanes,
                      Tile& product) {
  for (size_t at = 0; at < lanes; at += kLanes) {
    store(load(factor, at) * hn::MulAdd(all(slope), load(x, at), all(intercept)), product, at);
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(sum_weighted);
HWY_EXPORT(sum_into_modes);
HWY_EXPORT(combine);
HWY_EXPORT(add_reactive_part);
HWY_EXPORT(multiply_by_line);

void add_reactive_part(const Tile* added, const Modal<double>& weights, PerMetreTile& line) {
  HWY_DYNAMIC_DISPATCH(add_reactive_part)(added, weights, line);
}

void combine(std::span<const PerMetreTile> terms, std::span<const double> weights, PerMetreTile& sum) {
  HWY_DYNAMIC_DISPATCH(combine)(terms, weights, sum);
}

void sum_weighted(const WeightedSum& series, size_t lanes, ComplexTile& sum) {
  HWY_DYNAMIC_DISPATCH(sum_weighted)(series, lanes, sum);
}

void sum_into_modes(const std::array<WeightedSum, kModalEntries>& parts, Modal<ComplexTile>& x) {
  HWY_DYNAMIC_DISPATCH(sum_into_modes)(parts, x);
}

void multiply_by_line(const Tile& factor, const Tile& x, double slope, double intercept, size_t lanes,
                      Tile& product) {
  HWY_DYNAMIC_DISPATCH(multiply_by_line)(factor, x, slope, intercept, lanes, product);
}

}  // namespace twinyield
#endif
