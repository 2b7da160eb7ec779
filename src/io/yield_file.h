// Writes the result of a yield study. docs/result-file.md gives the layout.
#pragma once

#include <complex>
#include <filesystem>
#include <string>
#include <vector>

#include "io/hdf5.h"
#include "io/pending_file.h"
#include "twinyield/result.h"

namespace twinyield {

/// All that is known of a result before any cable is solved.
struct YieldLayout {
  struct Column {
    std::string name;
    std::string unit;
    std::string meaning;
  };
  /// One side of a limit, at the frequencies where it binds.
  struct Bound {
    std::vector<double> frequencies;
    std::vector<double> values;
  };
  struct Limit {
    std::string name;
    std::string unit;
    Bound min;
    Bound max;
  };
  struct Part {
    std::string name;
    std::vector<std::complex<double>> points;
  };

  std::string study_text;
  uint64_t samples = 0;
  std::vector<double> frequencies;
  std::vector<double> quantiles;
  double scalar_frequency = 0;
  std::vector<Column> inputs;
  std::vector<Column> metrics;
  std::vector<Column> scalars;
  std::vector<Limit> limits;
  std::vector<Part> outline;
  bool curves = false;

  [[nodiscard]] uint64_t expected_bytes() const;
};

/// The rows of consecutive cables, as one column for each entry of the layout's lists.
struct CableRows {
  using Columns = std::vector<std::vector<double>>;
  uint64_t first = 0;
  std::vector<uint8_t> status;
  Columns inputs, worst, scalars, margins, margin_frequencies;
  Columns curves;  ///< In the order [cable][frequency].
};

/// Each has a value at every frequency, and `quantiles` has that for each quantile in turn.
struct MetricCurves {
  std::vector<double> nominal, mean, standard_deviation, min, max, quantiles, worst_cable;
  uint64_t worst_sample = 0;
  double quantile_error = 0;
};

class YieldFile {
 public:
  /// Throws an InputError if the name is taken by anything but a result, or cannot be written.
  YieldFile(const std::filesystem::path& path, YieldLayout layout);

  void write(const CableRows& rows);
  /// Gives the file its name. `statistics` follows the layout's metrics.
  void finish(const std::vector<MetricCurves>& statistics, const YieldSummary& summary);

 private:
  /// Everything that is open in the file.
  struct Nodes {
    Hdf5Node frequency, quantile, sample, status;
    std::vector<Hdf5Node> inputs, worst, scalars, margins, margin_frequencies, curves;
  };

  void create_axes();
  void create_columns();
  void create_limits();
  void write_outline() const;
  void write_statistics(const std::vector<MetricCurves>& statistics) const;
  template <class Action>
  void naming_the_file(Action action) const;

  std::filesystem::path path_;
  YieldLayout layout_;
  PendingFile pending_;
  Hdf5Node file_;
  Nodes nodes_;
  uint64_t unflushed_rows_ = 0;
};

}  // namespace twinyield
