#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include "engine/batch.h"
#include "stats/curve_statistics.h"

namespace twinyield {

/// This class gathers the statistics of each stored curve at each frequency, from many threads.
///
/// Each thread has its own set of accumulators while they fit a fixed budget of memory. Beyond that, threads
/// share sets. Only `add` may be called from several threads.
class FrequencyStatistics {
 public:
  explicit FrequencyStatistics(const StudyDefinition& study);

  static uint64_t bytes_per_set(const StudyDefinition& study);

  /// Returns the unit that the statistics count in, which is a decibel or, for the skew, a nanosecond.
  static constexpr double unit_of(Curve curve) { return curve == Curve::skew ? 1e-9 : 1; }

  void share_among(size_t threads);
  void add(size_t thread, size_t frequency, const Batch::Rows& rows);
  /// Merges the threads' sets, which must be done before `at` is called.
  void gather();
  [[nodiscard]] const CurveStatistics& at(Curve curve, size_t frequency) const {
    return sets_.front()[frequency].curves[std::ranges::find(stored_, curve) - stored_.begin()];
  }

  std::string packed();
  void add_packed(std::string bytes);

 private:
  struct AtFrequency {
    std::mutex guard;
    std::vector<CurveStatistics> curves;  ///< They are in the order of `stored_`, or absent.

    void take(std::vector<CurveStatistics> more);
  };

  std::vector<Curve> stored_;
  uint64_t bytes_per_set_;
  std::vector<std::vector<AtFrequency>> sets_;
};

}  // namespace twinyield
