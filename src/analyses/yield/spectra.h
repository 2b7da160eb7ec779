#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include "engine/batch.h"
#include "stats/loss_statistics.h"

namespace twinyield {

/// The statistics of each stored loss at each frequency, gathered from many threads.
///
/// Each thread has a set of its own while that fits a fixed budget of memory. Beyond it, threads share sets.
/// Only `add` may be called from several threads.
class Spectra {
 public:
  explicit Spectra(const LinkModel& model);

  static uint64_t bytes_per_set(const LinkModel& model);

  /// What the statistics count in: decibels, or for skew nanoseconds.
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
    std::vector<LossStatistics> losses;  ///< In the order of `stored_`, or empty.

    void take(std::vector<LossStatistics> more);
  };

  std::vector<Loss> stored_;
  uint64_t bytes_per_set_;
  std::vector<std::vector<AtFrequency>> sets_;
};

}  // namespace twinyield
