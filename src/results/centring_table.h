// The result of `centre` holds this table under /centring. docs/result-file.md gives the layout.
#pragma once

#include "results/hdf5.h"

namespace twinyield {

struct CentringTable {
  /// The numbers are the mean or the fixed value, and the ends of its range.
  struct Row {
    std::string input;
    std::string unit;
    double before = 0;
    double after = 0;
    double low = 0;
    double high = 0;
  };

  double yield_before = 0;  ///< If the study has an assembly, this is the yield of those.
  uint64_t cables_searched = 0;
  std::vector<Row> rows;
};

void write_centring(const Hdf5Node& file, const CentringTable& table);
CentringTable read_centring(const Hdf5Node& file);

}  // namespace twinyield
