#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include "engine/batch.h"
#include "stats/loss_statistics.h"

namespace twinyield {

/// This gathers the statistics of each stored loss at each frequency from many threads.
///
/// Each thread has a set of its own while that fits a fixed budget of memory. Beyond it, threads share sets.
/// Only `add` may be called from several threads.
class Spectra {
 public:
  explicit Spectra(const LinkModel& model);

  static uint64_t bytes_per_set(const LinkModel& model);

  /// Returns the unit that the statistics count in, which is a decibel or, for the skew, a nanosecond.
  static constexpr double unit_of(Loss loss) { return loss == Loss::skew ? 1e-9 : 1; }

  void share_among(size_t threads);
  void add(size_t thread, size_t frequency, const Batch::Rows& rows);
  /// Merges the sets, for `at`.
  void gather();
  [[nodiscard]] const LossStatistics& at(Loss loss, size_t frequency) const {
    return sets_.front()[frequency].losses[std::ranges::find(stored_, loss) - stored_.begin()];
  }

  std::string packed();
  void add_packed(std::string bytes);

 private:
  struct AtFrequency {
    std::mutex guard;
    std::vector<LossStatistics> losses;  ///< They are in the order of `stored_`, or absent.

    void take(std::vector<LossStatistics> more);
  };

  std::vector<Loss> stored_;
  uint64_t bytes_per_set_;
  std::vector<std::vector<AtFrequency>> sets_;
};

}  // namespace twinyield
