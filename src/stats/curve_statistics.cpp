#include "stats/curve_statistics.h"

#include <algorithm>
#include <cmath>

#include "stats/scans.h"

namespace twinyield {
namespace {

// These are the fraction bits of a pivot, of a sum and of a sum of squares. The product of the first two has
// the third, so moving a sum from one pivot to another is exact. 2^32 squares of 300 dB take 119 bits.
constexpr int kPivotBits = 20;
constexpr int kSumBits = 50;
constexpr int kSquareBits = kPivotBits + kSumBits;

constexpr double power_of_two(int bits) { return bits == 0 ? 1 : 2 * power_of_two(bits - 1); }
constexpr double kPivotUnits = power_of_two(kPivotBits);
constexpr double kSumUnits = power_of_two(kSumBits);
constexpr double kSquareUnits = power_of_two(kSquareBits);
constexpr int64_t kSumsPerPivot = int64_t{1} << (kSumBits - kPivotBits);

}  // namespace

int64_t CurveStatistics::bin_of(double loss) const {
  return static_cast<int64_t>(std::floor(loss * static_cast<double>(1 << bin_bits_)));
}

void CurveStatistics::cover(double low, double high) {
  if (low >= min_ && high <= max_) return;
  low = std::min(low, min_);
  high = std::max(high, max_);
  int shift = 0;
  while ((bin_of(high) >> shift) - (bin_of(low) >> shift) >= RingCounts::kBins) ++shift;
  if (shift > 0 && count_ > 0) {
    RingCounts wider;
    for (int64_t bin = bin_of(min_), last = bin_of(max_); bin <= last; ++bin)
      wider.add(bin >> shift, bins_[bin]);
    bins_ = std::move(wider);
  }
  bin_bits_ -= shift;
  min_ = low;
  max_ = high;
}

void CurveStatistics::add(const ValueRow& losses) {
  const size_t count = size_of(losses);
  if (count == 0) return;
  const auto [least, greatest] = range_of(losses);
  cover(least, greatest);
  // The row is summed in floating point about a pivot, its first value, so that the variance does not cancel.
  // Those sums are then shifted to a pivot of zero in fixed point, which is exact.
  const auto pivot = static_cast<int64_t>(number_at(losses, 0) * kPivotUnits);
  const RowSums row = sum_and_count(losses, static_cast<double>(pivot) / kPivotUnits, 1 << bin_bits_, bins_);
  const auto deviations = static_cast<FixedPointSum>(row.sum * kSumUnits);
  const FixedPointSum pivots = static_cast<FixedPointSum>(count) * pivot * kSumsPerPivot;
  count_ += count;
  sum_ += pivots + deviations;
  sum_of_squares_ +=
      static_cast<FixedPointSum>(row.sum_of_squares * kSquareUnits) + pivot * (pivots + 2 * deviations);
}

void CurveStatistics::merge(CurveStatistics other) {
  if (other.count_ == 0) return;
  cover(other.min_, other.max_);
  other.cover(min_, max_);
  bins_.merge(other.bins_);
  count_ += other.count_;
  sum_ += other.sum_;
  sum_of_squares_ += other.sum_of_squares_;
}

double CurveStatistics::mean() const {
  return std::clamp(static_cast<double>(sum_) / kSumUnits / static_cast<double>(count_), min_, max_);
}

double CurveStatistics::standard_deviation() const {
  if (min_ == max_) return 0;
  const auto pivot = static_cast<int64_t>(mean() * kPivotUnits);
  const FixedPointSum pivots = static_cast<FixedPointSum>(count_) * pivot * kSumsPerPivot;
  const auto count = static_cast<double>(count_);
  const double deviation = static_cast<double>(sum_ - pivots) / kSumUnits / count;
  const double square =
      static_cast<double>(sum_of_squares_ - pivot * (2 * sum_ - pivots)) / kSquareUnits / count;
  return std::sqrt(std::max(square - deviation * deviation, 0.0));
}

std::vector<double> CurveStatistics::quantiles(std::span<const double> probabilities) const {
  struct Cursor {
    int64_t bin;
    uint64_t below = 0;
  };
  const auto order_statistic = [&](uint64_t rank, Cursor& cursor) {
    if (rank == 0) return min_;
    if (rank + 1 >= count_) return max_;
    while (cursor.below + bins_[cursor.bin] <= rank) cursor.below += bins_[cursor.bin++];
    return std::clamp(std::ldexp(static_cast<double>(cursor.bin) + 0.5, -bin_bits_), min_, max_);
  };
  std::vector<double> result;
  Cursor cursor{bin_of(min_)};
  for (const double probability : probabilities) {
    const double position = probability * static_cast<double>(count_ - 1);
    const auto rank = static_cast<uint64_t>(position);
    const double lower = order_statistic(rank, cursor);
    Cursor ahead = cursor;
    result.push_back(
        std::lerp(lower, order_statistic(rank + 1, ahead), position - static_cast<double>(rank)));
  }
  return result;
}

double CurveStatistics::quantile_error() const { return std::min(std::ldexp(0.5, -bin_bits_), max_ - min_); }

}  // namespace twinyield
