#include "stats/scans.h"

#include <algorithm>
#include <cmath>

#include "math/simd.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "stats/scans.cpp"
#include <hwy/foreach_target.h>

#include "math/lanes-inl.h"

HWY_BEFORE_NAMESPACE();
namespace twinyield::HWY_NAMESPACE {
namespace {

/// So many stay in registers while the rows go by.
constexpr size_t kAtOnce = 4;
using Kept = std::array<Real, kAtOnce>;

HWY_INLINE double total(Real lanes) { return hn::GetLane(hn::SumOfLanes(kDoubles, lanes)); }

HWY_INLINE Kept load_kept(const double* values) {
  Kept kept;
  for (size_t v = 0; v < kAtOnce; ++v) kept[v] = hn::LoadU(kDoubles, values + v * kLanes);
  return kept;
}

HWY_INLINE void store_kept(const Kept& kept, double* values) {
  for (size_t v = 0; v < kAtOnce; ++v) hn::StoreU(kept[v], kDoubles, values + v * kLanes);
}

}  // namespace

RowSummary summarise(std::span<const double> values, double pivot) {
  Real least = all(values[0]);
  Real greatest = least;
  Real sum = all(0);
  Real squares = all(0);
  size_t at = 0;
  for (; at + kLanes <= values.size(); at += kLanes) {
    const Real value = hn::LoadU(kDoubles, &values[at]);
    const Real deviation = value - all(pivot);
    least = hn::Min(least, value);
    greatest = hn::Max(greatest, value);
    sum = sum + deviation;
    squares = squares + deviation * deviation;
  }
  RowSummary row{hn::GetLane(hn::MinOfLanes(kDoubles, least)),
                 hn::GetLane(hn::MaxOfLanes(kDoubles, greatest)), total(sum), total(squares)};
  for (const double value : values.subspan(at)) {
    row = {std::min(row.min, value), std::max(row.max, value), row.sum + (value - pivot),
           row.sum_of_squares + square(value - pivot)};
  }
  return row;
}

MixedSums sum_mixed(std::span<const double> a, const double* b, const double* mixed) {
  Real squares = all(0);
  Real products = all(0);
  Real sum = all(0);
  size_t at = 0;
  for (; at + kLanes <= a.size(); at += kLanes) {
    const Real change = hn::LoadU(kDoubles, mixed + at) - hn::LoadU(kDoubles, &a[at]);
    squares = hn::MulAdd(change, change, squares);
    products = hn::MulAdd(change, hn::LoadU(kDoubles, b + at), products);
    sum = sum + change;
  }
  MixedSums sums{total(squares), total(products), total(sum)};
  for (; at < a.size(); ++at) {
    const double change = mixed[at] - a[at];
    sums = {sums.squares + change * change, sums.products + change * b[at], sums.sum + change};
  }
  return sums;
}

void count_in_bins(std::span<const double> values, double bins_per_unit, RingCounts& bins) {
  constexpr size_t kChunk = 256;
  constexpr hn::Rebind<int32_t, hn::ScalableTag<double>> kIntegers;
  const auto mask = hn::Set(kIntegers, RingCounts::kBins - 1);
  alignas(64) std::array<int32_t, kChunk> places;
  while (values.size() >= kLanes) {
    const size_t count = std::min(kChunk, values.size() / kLanes * kLanes);
    for (size_t at = 0; at < count; at += kLanes) {
      const Real bin = hn::Floor(hn::LoadU(kDoubles, &values[at]) * all(bins_per_unit));
      hn::StoreU(hn::And(hn::DemoteTo(kIntegers, bin), mask), kIntegers, &places[at]);
    }
    bins.increment(std::span(places).first(count));
    values = values.subspan(count);
  }
  for (const double value : values) bins.add(static_cast<int64_t>(std::floor(value * bins_per_unit)), 1);
}

void keep_extreme(const TileRows& rows, bool largest, bool of_magnitudes, double* extremes) {
  for (size_t at = 0; at < kTileSize; at += kAtOnce * kLanes) {
    Kept kept = load_kept(extremes + at);
    for (size_t row = 0; row < rows.count; ++row) {
      const Kept values = load_kept(rows.first + row * rows.stride + at);
      for (size_t v = 0; v < kAtOnce; ++v)
        kept[v] = largest ? hn::Max(kept[v], of_magnitudes ? hn::Abs(values[v]) : values[v])
                          : hn::Min(kept[v], values[v]);
    }
    store_kept(kept, extremes + at);
  }
}

void keep_margin(const TileRows& rows, const double* low, const double* high, const double* frequency,
                 double* margins, double* frequencies) {
  for (size_t at = 0; at < kTileSize; at += kAtOnce * kLanes) {
    Kept least = load_kept(margins + at);
    Kept where = load_kept(frequencies + at);
    for (size_t row = 0; row < rows.count; ++row) {
      const Kept values = load_kept(rows.first + row * rows.stride + at);
      for (size_t v = 0; v < kAtOnce; ++v) {
        const Real margin = hn::Min(values[v] - all(low[row]), all(high[row]) - values[v]);
        where[v] = hn::IfThenElse(margin < least[v], all(frequency[row]), where[v]);
        least[v] = hn::Min(margin, least[v]);
      }
    }
    store_kept(least, margins + at);
    store_kept(where, frequencies + at);
  }
}

}  // namespace twinyield::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace twinyield {

HWY_EXPORT(summarise);
HWY_EXPORT(sum_mixed);
HWY_EXPORT(count_in_bins);
HWY_EXPORT(keep_extreme);
HWY_EXPORT(keep_margin);

RowSummary summarise(std::span<const double> values, double pivot) {
  return HWY_DYNAMIC_DISPATCH(summarise)(values, pivot);
}

MixedSums sum_mixed(std::span<const double> a, const double* b, const double* mixed) {
  return HWY_DYNAMIC_DISPATCH(sum_mixed)(a, b, mixed);
}

void count_in_bins(std::span<const double> values, double bins_per_unit, RingCounts& bins) {
  HWY_DYNAMIC_DISPATCH(count_in_bins)(values, bins_per_unit, bins);
}

void keep_extreme(const TileRows& rows, bool largest, bool of_magnitudes, double* extremes) {
  HWY_DYNAMIC_DISPATCH(keep_extreme)(rows, largest, of_magnitudes, extremes);
}

void keep_margin(const TileRows& rows, const double* low, const double* high, const double* frequency,
                 double* margins, double* frequencies) {
  HWY_DYNAMIC_DISPATCH(keep_margin)(rows, low, high, frequency, margins, frequencies);
}

}  // namespace twinyield
#endif
