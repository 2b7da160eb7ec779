#pragma once

#include <map>

#include "analyses/yield/pass_count.h"
#include "engine/model_warnings.h"
#include "metrics/cable_rows.h"
#include "study/definition.h"
#include "twinyield/result.h"

namespace twinyield {

/// Counts the cables of a run into its summary. Rows must come in the order of the cables, and in whole
/// assemblies.
class Tally {
 public:
  explicit Tally(const StudyDefinition& study);

  void add(const CableRows& rows);
  /// `nominal` is the one row of the nominal cable. Throws an InputError if no cable could exist.
  [[nodiscard]] YieldSummary summary(const CableRows& nominal) const;
  /// Returns a warning for each cause that left cables unsolved.
  [[nodiscard]] std::vector<Warning> warnings() const;

  void serialize(auto& archive) {
    archive(samples_, pairs_, assemblies_, statuses_, first_unsolved_, worst_, scalars_, limits_);
  }

 private:
  /// This accumulates the mean, variance and extremes of one number over the cables. The sums are of the
  /// differences from `pivot`, the first value, which avoids cancellation in the variance. On a tie, the
  /// extreme is the first cable that has it.
  struct Spread {
    uint64_t count = 0;
    double pivot = 0;
    double sum = 0;
    double sum_of_squares = 0;
    double min = 0;
    double max = 0;
    uint64_t min_sample = 0;
    uint64_t max_sample = 0;

    void serialize(auto& archive) {
      archive(count, pivot, sum, sum_of_squares, min, max, min_sample, max_sample);
    }
    void add(double value, uint64_t sample);
    [[nodiscard]] MetricSummary summary(std::string_view name, std::string_view unit, double nominal) const;
  };
  struct LimitCount {
    PassCount passes;
    Spread margin;
    double worst_position = 0;
    std::vector<double> positions;   ///< These are the limit's frequencies or times, in ascending order.
    std::vector<uint64_t> tightest;  ///< This counts the cables whose margin is smallest at each of them.

    void serialize(auto& archive) { archive(passes, margin, worst_position, tightest); }
  };

  void count_verdicts(const CableRows& rows);
  void count_statuses(YieldSummary& summary) const;
  [[nodiscard]] LimitSummary summary_of(const Limit& limit, const LimitCount& count) const;
  [[nodiscard]] bool has_lots() const { return study_.assembly && study_.assembly->sampler.has_lots(); }

  const StudyDefinition& study_;
  uint64_t samples_ = 0;
  PassCount pairs_;       ///< This counts by the limits on a pair alone.
  PassCount assemblies_;  ///< This counts by all the limits.
  std::map<uint8_t, uint64_t> statuses_;
  std::map<uint8_t, std::vector<uint64_t>> first_unsolved_;
  std::vector<Spread> worst_;
  std::vector<Spread> scalars_;
  std::vector<LimitCount> limits_;
};

}  // namespace twinyield
