#include "stats/ring_counts.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace twinyield {

void RingCounts::carry(size_t place, uint32_t count) {
  carried_.resize(kBins);
  carried_[place] += count;
}

bool RingCounts::has_large_counts() const {
  return std::accumulate(low_.begin(), low_.end(), uint16_t{0}, std::bit_or<uint16_t>()) >= kHalf;
}

void RingCounts::merge(const RingCounts& other) {
  carry_large_counts();
  if (other.carried_.empty() && !other.has_large_counts()) {
    std::ranges::transform(low_, other.low_, low_.begin(), std::plus<uint16_t>());
    carry_large_counts();
    return;
  }
  for (int64_t bin = 0; bin < kBins; ++bin) add(bin, other[bin]);
}

void RingCounts::carry_large_counts() {
  unchecked_ = 0;
  if (!has_large_counts()) return;
  for (int64_t bin = 0; bin < kBins; ++bin) add(bin, 0);
}

}  // namespace twinyield
