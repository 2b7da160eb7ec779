// An allocation's result holds this table under /allocation. docs/result-file.md gives the layout.
#pragma once

#include <map>

#include "results/hdf5.h"

namespace twinyield {

struct AllocationTable {
  struct Spread {
    double mean = 0;
    double standard_deviation = 0;
    double tolerance = 0;  ///< The tolerance lies either side of the mean, at `cpk`.
    /// These are the ends of a bounded distribution, and else the mean less and plus the tolerance.
    double low = 0;
    double high = 0;

    /// Returns the values under the names that a result gives them.
    [[nodiscard]] std::map<std::string, double> by_name() const;
  };
  struct Row {
    std::string input;
    std::string distribution;
    std::string unit;
    std::string held;  ///< This is empty, or says why the spread was not free: "fixed", "floor" or "widest".
    double weight = 1;
    double factor = 1;
    Spread before, after;

    [[nodiscard]] bool is_bounded() const {
      return distribution == "uniform" || distribution == "triangular" || distribution == "measured";
    }
  };

  double target = 0;
  double cpk = 0;
  double yield_before = 0;
  uint64_t cables_searched = 0;
  std::vector<Row> rows;
  bool is_of_assemblies = false;  ///< `target` and `yield_before` are then yields of whole assemblies.
};

void write_allocation(const Hdf5Node& file, const AllocationTable& table);
AllocationTable read_allocation(const Hdf5Node& file);

}  // namespace twinyield
