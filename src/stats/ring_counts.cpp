#include "stats/ring_counts.h"

#include <functional>
#include <numeric>

namespace twinyield {

void RingCounts::carry(size_t place, uint32_t count) {
  carried_.resize(kBins);
  carried_[place] += count;
}

void RingCounts::carry_large_counts() {
  unchecked_ = 0;
  if (std::accumulate(low_.begin(), low_.end(), uint16_t{0}, std::bit_or<uint16_t>()) < kHalf) return;
  for (int64_t bin = 0; bin < kBins; ++bin) add(bin, 0);
}

}  // namespace twinyield
