// A sweep's summary has the yield and the metrics at each point of its grid. docs/result-file.md gives the
// layout.
#pragma once

#include "results/hdf5.h"
#include "twinyield/result.h"

namespace twinyield {

struct SweptKey {
  std::string key;
  std::string unit;
  std::vector<double> values;
  std::vector<std::string> labels;

  /// Returns true if the swept values are words and not numbers. `values` then merely numbers the `labels`.
  [[nodiscard]] bool has_words() const;
};

/// Returns the index of `point` on each axis. The last axis runs fastest.
std::vector<uint64_t> place_on_grid(std::span<const SweptKey> axes, uint64_t point);
uint64_t points_of(std::span<const SweptKey> axes);
/// Returns the name of a swept key's dimension in the result file.
std::string axis_name(const std::string& key);

/// Each list of numbers has one for every point, in the order of `place_on_grid`.
struct SweepSummary {
  struct Limit {
    std::string name, metric, unit;
    std::vector<double> yield = {}, yield_low = {}, yield_high = {}, worst_margin = {};

    void serialize(auto& archive) { archive(name, metric, unit, yield, yield_low, yield_high, worst_margin); }
  };
  struct Metric {
    std::string name, unit;
    bool is_curve = false;  ///< For a curve, the numbers are of each cable's worst value.
    std::vector<double> nominal = {}, mean = {}, standard_deviation = {}, min = {}, max = {};

    void serialize(auto& archive) {
      archive(name, unit, is_curve, nominal, mean, standard_deviation, min, max);
    }
  };

  std::string title;
  uint64_t seed = 0;
  std::vector<SweptKey> axes;
  std::vector<double> samples, invalid, unsolved, yield, yield_low, yield_high, surrogate_error;
  /// These are empty if the study has no assembly.
  std::vector<double> assembly_yield, assembly_yield_low, assembly_yield_high;
  std::vector<Limit> limits;
  std::vector<Metric> metrics;
  std::vector<std::string> warnings;

  /// Returns a summary of one point, which is this run.
  static SweepSummary of_point(const YieldSummary& run);
  /// Appends the points of `more`, which must have the same limits and metrics.
  void append(SweepSummary more);
  /// Returns true if the study has no distribution, so that each point is one cable.
  [[nodiscard]] bool is_plain() const { return yield_low == yield_high; }

  /// The title, the seed and the axes follow from the study, so a checkpoint leaves them out.
  void serialize(auto& archive) {
    archive(samples, invalid, unsolved, yield, yield_low, yield_high, surrogate_error, assembly_yield,
            assembly_yield_low, assembly_yield_high, limits, metrics, warnings);
  }
};

/// The file must have been laid out by a SweepFile.
void write_sweep_summary(const Hdf5Node& file, const SweepSummary& sweep);
SweepSummary read_sweep_summary(const Hdf5Node& file);

}  // namespace twinyield
