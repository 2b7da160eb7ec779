#pragma once

#include <filesystem>

#include "analyses/yield/run_summary.h"

namespace twinyield {

/// Its run confirms the new tolerances, on cables that the search never saw.
struct AllocationSummary : RunSummary {
  struct Spread {
    double mean = 0;
    double standard_deviation = 0;
    double tolerance = 0;  ///< Either side of the mean, at `cpk`.
    /// The ends of a bounded distribution, and else the mean less and plus the tolerance.
    double low = 0;
    double high = 0;
  };
  struct Row {
    std::string input;
    std::string distribution;
    std::string unit;
    std::string held;  ///< Empty, or why the spread was not free: "fixed", "floor" or "widest".
    double weight = 1;
    double factor = 1;
    Spread before, after;

    [[nodiscard]] bool is_bounded() const {
      return distribution == "uniform" || distribution == "triangular" || distribution == "measured";
    }
  };

  void list_fields(Fields& fields) override;
  void present(Presentation& out) const override;
  /// Returns a text such as "a yield of 99.9 %".
  [[nodiscard]] std::string goal() const;
  void present_tolerances(Presentation& out) const;
  [[nodiscard]] std::string tolerances_are() const override { return "Proposed tolerances"; }

  double target = 0;
  double cpk = 0;
  double yield_before = 0;
  uint64_t cables_searched = 0;
  std::vector<Row> rows;
  bool is_of_assemblies = false;  ///< `target` and `yield_before` are then yields of whole assemblies.
};

void write_tolerances(const Hdf5Node& result, const std::filesystem::path& path);

}  // namespace twinyield
