#include "stats/histogram.h"

#include <algorithm>

#include "stats/scans.h"

namespace twinyield {

RingCounts& Histogram::covering(double low, double high) {
  if (low >= min_ && high <= max_) return counts_;
  low = std::min(low, min_);
  high = std::max(high, max_);
  // Values that are nearly equal would otherwise get bins whose numbers overflow.
  constexpr int kBitsOfBinNumber = 40;
  const int before = bin_bits_;
  const bool has_counts = min_ <= max_;
  const int64_t first = has_counts ? bin_of(min_) : 0;
  const int64_t last = has_counts ? bin_of(max_) : 0;
  if (const double largest = std::max(-low, high); largest > 0)
    bin_bits_ = std::min(bin_bits_, kBitsOfBinNumber - std::ilogb(largest));
  while (bin_of(high) - bin_of(low) >= RingCounts::kBins) --bin_bits_;
  if (has_counts && bin_bits_ < before) {
    RingCounts wider;
    for (int64_t bin = first; bin <= last; ++bin)
      wider.add(bin >> std::min(before - bin_bits_, 63), counts_[bin]);
    counts_ = std::move(wider);
  }
  min_ = low;
  max_ = high;
  return counts_;
}

void Histogram::add(std::span<const double> values) {
  if (values.empty()) return;
  const auto [least, greatest] = range_of(values);
  covering(least, greatest);
  const double bins_per_unit = 1 / bin_width();
  for (const double value : values) counts_.add(static_cast<int64_t>(std::floor(value * bins_per_unit)), 1);
}

void Histogram::merge(Histogram other) {
  if (other.min_ > other.max_) return;
  covering(other.min_, other.max_);
  counts_.merge(other.covering(min_, max_));
}

}  // namespace twinyield
