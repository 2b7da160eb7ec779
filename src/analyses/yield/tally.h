#pragma once

#include <map>

#include "engine/model_warnings.h"
#include "metrics/cable_rows.h"
#include "study/definition.h"
#include "twinyield/result.h"

namespace twinyield {

/// Counts the cables of a run into its summary. Rows must come in the order of the cables.
class Tally {
 public:
  explicit Tally(const StudyDefinition& study);

  void add(const CableRows& rows);
  /// `nominal` is the one row of the nominal cable. Throws an InputError if no cable could exist.
  [[nodiscard]] YieldSummary summary(const CableRows& nominal) const;
  /// Returns a warning for each cause that left cables unsolved.
  [[nodiscard]] std::vector<Warning> warnings() const;

  void serialize(auto& archive) {
    archive(samples_, passed_, statuses_, first_unsolved_, worst_, scalars_, limits_);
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
    uint64_t passed = 0;
    Spread margin;
    double worst_frequency = 0;
    std::vector<double> frequencies;  ///< These are the evaluated frequencies, in ascending order.
    std::vector<uint64_t> tightest;   ///< This counts the cables whose margin is smallest at each of them.

    void serialize(auto& archive) { archive(passed, margin, worst_frequency, tightest); }
  };

  void count_statuses(YieldSummary& summary) const;

  const StudyDefinition& study_;
  uint64_t samples_ = 0;
  uint64_t passed_ = 0;
  std::map<uint8_t, uint64_t> statuses_;
  std::map<uint8_t, std::vector<uint64_t>> first_unsolved_;
  std::vector<Spread> worst_;
  std::vector<Spread> scalars_;
  std::vector<LimitCount> limits_;
};

}  // namespace twinyield
