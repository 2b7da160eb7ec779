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

constexpr hn::CappedTag<double, 1> kOneDouble;

HWY_INLINE double total(Real lanes) { return hn::GetLane(hn::SumOfLanes(kDoubles, lanes)); }

template <class Tag>
HWY_INLINE void keep_extreme_at(Tag tag, const double* values, bool largest, double* extremes) {
  const auto value = hn::LoadU(tag, values);
  const auto so_far = hn::LoadU(tag, extremes);
  hn::StoreU(largest ? hn::Max(value, so_far) : hn::Min(value, so_far), tag, extremes);
}

template <class Tag>
HWY_INLINE void keep_margin_at(Tag tag, const double* values, double low, double high, double frequency,
                               double* margins, double* frequencies) {
  const auto value = hn::LoadU(tag, values);
  const auto margin = hn::Min(value - hn::Set(tag, low), hn::Set(tag, high) - value);
  const auto so_far = hn::LoadU(tag, margins);
  hn::StoreU(hn::Min(margin, so_far), tag, margins);
  hn::StoreU(hn::IfThenElse(margin < so_far, hn::Set(tag, frequency), hn::LoadU(tag, frequencies)), tag,
             frequencies);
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

void keep_extreme(std::span<const double> values, bool largest, double* extremes) {
  size_t at = 0;
  for (; at + kLanes <= values.size(); at += kLanes)
    keep_extreme_at(kDoubles, &values[at], largest, extremes + at);
  for (; at < values.size(); ++at) keep_extreme_at(kOneDouble, &values[at], largest, extremes + at);
}

void keep_margin(std::span<const double> values, double low, double high, double frequency, double* margins,
                 double* frequencies) {
  size_t at = 0;
  for (; at + kLanes <= values.size(); at += kLanes) {
    keep_margin_at(kDoubles, &values[at], low, high, frequency, margins + at, frequencies + at);
  }
  for (; at < values.size(); ++at) {
    keep_margin_at(kOneDouble, &values[at], low, high, frequency, margins + at, frequencies + at);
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

void keep_extreme(std::span<const double> values, bool largest, double* extremes) {
  HWY_DYNAMIC_DISPATCH(keep_extreme)(values, largest, extremes);
}

void keep_margin(std::span<const double> values, double low, double high, double frequency, double* margins,
                 double* frequencies) {
  HWY_DYNAMIC_DISPATCH(keep_margin)(values, low, high, frequency, margins, frequencies);
}

}  // namespace twinyield
#endif
