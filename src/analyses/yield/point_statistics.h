#pragma once

#include <algorithm>
#include <mutex>
#include <vector>

#include "engine/batch.h"
#include "stats/curve_statistics.h"

namespace twinyield {

/// This class gathers the statistics of each stored curve at each of its frequencies or times, from many
/// threads.
///
/// Each thread has its own set of accumulators while they fit a fixed budget of memory. Beyond that, threads
/// share sets. Only `add` may be called from several threads.
class PointStatistics {
 public:
  explicit PointStatistics(const StudyDefinition& study);

  static uint64_t bytes_per_set(const StudyDefinition& study);
  static size_t sets_for(const StudyDefinition& study, size_t threads);

  /// Returns the unit that the statistics count in, which keeps a curve's values within the range that they
  /// can hold.
  static constexpr double unit_of(Curve curve) {
    return is_skew(curve) ? 1e-9 : is_over_time(curve) ? 64 : 1;
  }

  void share_among(size_t threads);
  void add(size_t thread, size_t point, const Batch::Rows& rows);
  /// Merges the threads' sets, which must be done before `at` is called.
  void gather();
  [[nodiscard]] const CurveStatistics& at(Curve curve, size_t point) const {
    return sets_.front()[point].curves[std::ranges::find(stored_, curve) - stored_.begin()];
  }

  std::string packed();
  void add_packed(std::string bytes);

 private:
  struct AtPoint {
    std::mutex guard;
    std::vector<CurveStatistics> curves;  ///< They are in the order of `stored_`, or absent.

    void take(std::vector<CurveStatistics> more);
  };

  const StudyDefinition& study_;
  std::vector<Curve> stored_;
  std::vector<std::vector<AtPoint>> sets_;
};

}  // namespace twinyield
