// Writes the result of a yield study. docs/result-file.md gives the layout.
#pragma once

#include <complex>
#include <string>
#include <vector>

#include "metrics/cable_rows.h"
#include "results/hdf5.h"

namespace twinyield {

/// This holds all that is known of a result before any cable is solved.
struct YieldLayout {
  struct Column {
    std::string name;
    std::string unit;
    std::string meaning;
    bool is_over_time = false;
    double reference = 0;  ///< A TDR is referred to this impedance.
  };
  /// This is one side of a limit, at the frequencies or the times where it applies.
  struct Bound {
    std::vector<double> positions;
    std::vector<double> values;  ///< They are for a whole cable of the nominal length.
    bool scales_with_length = false;
  };
  struct Limit {
    std::string name;
    std::string unit;
    Bound min;
    Bound max;
    bool is_over_time = false;
  };
  /// This is one part of the nominal cross-section, as a polygon of points x + j y in metres.
  struct Part {
    std::string name;
    std::vector<std::complex<double>> points;
  };

  std::string study_text;
  uint64_t samples = 0;
  std::vector<double> frequencies;
  std::vector<double> times;  ///< There are none without a TDR.
  double rise_time = 0;
  std::vector<double> quantiles;  ///< These are the probabilities whose quantiles are stored.
  double scalar_frequency = 0;
  std::vector<Column> inputs;
  std::vector<Column> metrics;  ///< These are the metrics that have a value at each frequency or time.
  std::vector<Column> scalars;
  std::vector<Limit> limits;
  std::vector<Part> outline;
  bool curves = false;  ///< If this is set, every cable's value at every frequency is stored.
  bool has_assembly = false;

  [[nodiscard]] const std::vector<double>& points_of(const Column& metric) const {
    return metric.is_over_time ? times : frequencies;
  }
  [[nodiscard]] uint64_t expected_bytes() const;
};

/// One metric has these statistics over the cables. Each has a value at every frequency or time, and
/// `quantiles` has that for each quantile in turn.
struct MetricCurves {
  std::vector<double> nominal, mean, standard_deviation, min, max, quantiles;
  std::vector<double>
      worst_cable;            ///< This is the curve of the cable whose worst value of this metric is worst.
  uint64_t worst_sample = 0;  ///< This is that cable's number.
  double quantile_error = 0;  ///< The histograms' bins put no quantile further out than this.

  void serialize(auto& archive) {
    archive(nominal, mean, standard_deviation, min, max, quantiles, worst_cable, worst_sample,
            quantile_error);
  }
};

class YieldFile {
 public:
  /// Lays out an empty result in `file`.
  YieldFile(const Hdf5Node& file, YieldLayout layout);

  void write(const CableRows& rows) const;
  /// `statistics` follows the layout's metrics. `balanced` records that every cable is symmetric, so that the
  /// report seeks no cause for a mode conversion that is only round-off error.
  void write_statistics(const std::vector<MetricCurves>& statistics, bool balanced) const;

 private:
  void create_columns();
  void create_limits();
  void write_outline() const;
  [[nodiscard]] const Hdf5Node* axis_of(const YieldLayout::Column& metric) const {
    return metric.is_over_time ? &time_ : &frequency_;
  }

  const Hdf5Node& file_;
  YieldLayout layout_;
  Hdf5Node frequency_, time_, quantile_, sample_, status_;
  std::vector<Hdf5Node> inputs_, worst_, scalars_, margins_, margin_positions_, curves_;
};

}  // namespace twinyield
