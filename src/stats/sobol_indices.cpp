#include "stats/sobol_indices.h"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

#include "math/constants.h"
#include "stats/scans.h"

namespace twinyield {
namespace {

/// The fixed-point sums have 52 fraction bits.
constexpr double kUnits = 0x1p52;
constexpr size_t kOwnSums = 2;
constexpr size_t kSumsPerFactor = 3;

/// Estimates the interval by the jackknife, from the index with each replicate left out in turn. The
/// estimates are skewed, so Student's 99 % interval is what it takes to cover 95 %.
SobolIndex with_interval(double value, std::span<const double> without_each) {
  const auto count = static_cast<double>(without_each.size());
  static const double kUsualFactor = quantile(boost::math::students_t(kSobolReplicates - 1), 0.995);
  const double factor = without_each.size() == kSobolReplicates
                            ? kUsualFactor
                            : quantile(boost::math::students_t(count - 1), 0.995);
  const RowSums spread = sum_about(without_each, without_each[0]);
  const double variance =
      std::max(spread.sum_of_squares - square(spread.sum) / count, 0.0) * (count - 1) / count;
  const double reach = factor * std::sqrt(variance);
  const double kept = std::clamp(value, 0.0, 1.0);
  return {kept, std::max(kept - reach, 0.0), std::min(kept + reach, 1.0)};
}

}  // namespace

SobolSums::SobolSums(std::span<const double> values, size_t factors) : rows_(values.size() / (factors + 2)) {
  if (rows_ == 0) return;
  const auto append = [&](double sum) { sums_.push_back(static_cast<FixedPointSum>(sum * kUnits)); };
  sums_.reserve(kOwnSums + kSumsPerFactor * factors);
  const RowSums own = sum_about(values.first(2 * rows_), 0);
  append(own.sum);
  append(own.sum_of_squares);
  for (size_t factor = 0; factor < factors; ++factor) {
    const MixedSums mixed = sum_mixed(values.first(rows_), &values[rows_], &values[(2 + factor) * rows_]);
    for (const double sum : {mixed.squares, mixed.products, mixed.sum}) append(sum);
  }
}

void SobolSums::merge(const SobolSums& other) {
  rows_ += other.rows_;
  sums_.resize(std::max(sums_.size(), other.sums_.size()));
  for (size_t i = 0; i < other.sums_.size(); ++i) sums_[i] += other.sums_[i];
}

SobolIndices SobolSums::estimate() const {
  const auto mean_of = [&](size_t i) {
    return static_cast<double>(sums_[i]) / kUnits / static_cast<double>(rows_);
  };
  SobolIndices indices;
  indices.mean = mean_of(0) / 2;
  const double variance = mean_of(1) / 2 - square(indices.mean);
  // A variance below this is only the rounding of the sums.
  const bool varies = variance > 1e-13 * (1 + square(indices.mean));
  indices.standard_deviation = varies ? std::sqrt(variance) : 0;
  for (size_t at = kOwnSums; at < sums_.size(); at += kSumsPerFactor) {
    indices.total.push_back({varies ? mean_of(at) / 2 / variance : 0});
    indices.first.push_back({varies ? (mean_of(at + 1) - indices.mean * mean_of(at + 2)) / variance : 0});
  }
  return indices;
}

SobolIndices SobolSums::indices(std::span<const SobolSums> replicates) {
  SobolSums all;
  for (const SobolSums& replicate : replicates) all.merge(replicate);
  std::vector<SobolIndices> without_each;
  for (const SobolSums& replicate : replicates) {
    if (replicate.rows_ == 0) continue;
    SobolSums rest = all;
    rest.rows_ -= replicate.rows_;
    std::ranges::transform(all.sums_, replicate.sums_, rest.sums_.begin(), std::minus());
    without_each.push_back(rest.estimate());
  }
  SobolIndices indices = all.estimate();
  std::vector<double> values(without_each.size());
  for (const auto order : {&SobolIndices::first, &SobolIndices::total}) {
    for (size_t factor = 0; factor < indices.first.size(); ++factor) {
      for (size_t r = 0; r < values.size(); ++r) values[r] = (without_each[r].*order)[factor].value;
      (indices.*order)[factor] = with_interval((indices.*order)[factor].value, values);
    }
  }
  return indices;
}

}  // namespace twinyield
