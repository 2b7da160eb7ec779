#pragma once

#include <deque>

#include "analyses/yield/point_statistics.h"
#include "analyses/yield/tally.h"
#include "analyses/yield/yield_file.h"
#include "engine/engine.h"
#include "jobs/job.h"

namespace twinyield {

struct YieldFindings {
  YieldSummary summary;  ///< With those of the conditions.
  /// By part, and then by the curves of its output.
  std::vector<std::vector<MetricCurves>> statistics;
  std::vector<Warning> warnings;  ///< The summary has their texts.
  std::vector<double> nominal_margins = {};
};

/// Solves and counts the cables of one study block by block, for a run or for one point of a sweep. Its parts
/// are the study itself, and then each of its conditions.
class YieldCount {
 public:
  explicit YieldCount(const Study& study);

  [[nodiscard]] size_t parts() const { return tallies.size(); }
  [[nodiscard]] const Engine& engine_of(size_t part) const {
    return part == 0 ? engine : engine.in_condition(part - 1);
  }
  static const CableRows& rows_of(size_t part, const CableRows& rows) {
    return part == 0 ? rows : rows.conditions[part - 1];
  }
  static const CableRows& rows_of(size_t part, CableRows&& rows) = delete;

  /// Solves the shard's blocks after the first `blocks_done`. Each block is added to the statistics over
  /// frequency, and then `deliver` gets its rows, in order. The progress counts from `cables_before`, out of
  /// `cables_in_all` or else this shard's own cables.
  void solve(const Shard& shard, JobControl& control, const std::function<void(const CableRows&)>& deliver,
             uint64_t cables_before = 0, uint64_t cables_in_all = 0);
  void count(const CableRows& rows);
  /// Call this once `count` has had every row. Throws an InputError if no cable could exist.
  [[nodiscard]] YieldFindings findings();

  /// The statistics over frequency, as a Job's sums.
  std::string sums();
  void add_sums(std::string sums);

  /// Saves how far the count has come.
  void serialize(auto& archive) {
    archive(blocks_done);
    for (Tally& tally : tallies) archive(tally);
  }

  Engine engine;
  std::deque<Tally> tallies;
  uint64_t blocks_done = 0;

 private:
  [[nodiscard]] MetricCurves curves_of(size_t part, size_t metric, const YieldSummary& summary,
                                       std::vector<Warning>& warnings) const;
  /// Adds the part's statistics and warnings to `found`.
  YieldSummary summary_of(size_t part, const CableRows& nominal, YieldFindings& found);

  std::deque<PointStatistics> statistics_;
};

}  // namespace twinyield
