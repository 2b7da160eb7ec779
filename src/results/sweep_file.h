// The result of a sweep. docs/result-file.md gives the layout.
#pragma once

#include <map>

#include "results/yield_file.h"

namespace twinyield {

struct SweptKey {
  std::string key;
  std::string unit;
  std::vector<double> values;
  std::vector<std::string> labels;

  /// If the axis has words, its values merely number them.
  [[nodiscard]] bool has_words() const;
};

/// Returns the index of `point` on each axis. The last axis runs fastest.
std::vector<uint64_t> place_on_grid(std::span<const SweptKey> axes, uint64_t point);
uint64_t points_of(std::span<const SweptKey> axes);
/// Returns the name of its dimension in the file.
std::string axis_name(const std::string& key);

/// This is one point's numbers, by the path of their dataset.
using SweepCells = std::map<std::string, std::vector<double>>;
SweepCells cells_of(const YieldSummary& summary, const std::vector<MetricCurves>& statistics);

class SweepFile {
 public:
  /// `layout` is that of any point's own run. With no frequencies, there are no statistics over them.
  SweepFile(const Hdf5Node& file, std::vector<SweptKey> axes, const YieldLayout& layout,
            const std::vector<std::string>& limit_metrics);

  static uint64_t expected_bytes(std::span<const SweptKey> axes, const YieldLayout& layout);
  void write(uint64_t point, const SweepCells& cells) const;
  void finish(const std::string& title, uint64_t seed, const std::vector<std::string>& warnings) const;

 private:
  void add(const Hdf5Node& group, const std::string& path, std::string_view unit,
           const Hdf5Node::Axes& more = {});

  const Hdf5Node& file_;
  std::vector<SweptKey> axes_;
  std::vector<Hdf5Node> scales_;
  std::map<std::string, Hdf5Node> datasets_;
};

/// This holds all of a sweep but its statistics over frequency. Each list of numbers has one for every point.
struct SweepSummary {
  struct Limit {
    std::string name, metric, unit;
    std::vector<double> yield, yield_low, yield_high, worst_margin;
  };
  struct Metric {
    std::string name, unit;
    bool is_curve;  ///< Then the numbers are of each cable's worst value.
    std::vector<double> nominal, mean, standard_deviation, min, max;
  };

  std::string title;
  uint64_t seed = 0;
  std::vector<SweptKey> axes;
  std::vector<double> samples, invalid, unsolved, yield, yield_low, yield_high, surrogate_error;
  std::vector<Limit> limits;
  std::vector<Metric> metrics;
  std::vector<std::string> warnings;

  /// Returns true if the study has no distribution, so that each point is one cable.
  [[nodiscard]] bool is_plain() const { return yield_low == yield_high; }
};

SweepSummary read_sweep_summary(const Hdf5Node& file);

}  // namespace twinyield
