#include "stats/ring_counts.h"

namespace twinyield {

void RingCounts::carry(size_t place, uint32_t count) {
  carried_.resize(kBins);
  carried_[place] += count;
}

}  // namespace twinyield
