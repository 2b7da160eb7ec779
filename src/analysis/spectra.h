#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include "analysis/batch.h"
#include "stats/loss_statistics.h"

namespace twinyield {

/// The statistics of each stored loss at each frequency, gathered from many threads.
///
/// Each thread has a set of its own while that fits a fixed budget of memory. Beyond it, threads share sets.
class Spectra {
 public:
  Spectra(const LinkModel& model, size_t threads);

  static uint64_t bytes_per_set(const LinkModel& model);

  void add(size_t thread, size_t frequency, const Batch::Rows& rows);
  /// Merges the sets. Nothing may be added after this.
  void finish();
  [[nodiscard]] const LossStatistics& at(Loss loss, size_t frequency) const {
    return sets_.front()[frequency].losses[std::ranges::find(stored_, loss) - stored_.begin()];
  }

 private:
  struct AtFrequency {
    std::mutex guard;
    std::vector<LossStatistics> losses;  ///< In the order of `stored_`.
  };

  std::vector<Loss> stored_;
  std::vector<std::vector<AtFrequency>> sets_;
};

}  // namespace twinyield
