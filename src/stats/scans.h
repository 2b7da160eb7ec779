// The SIMD loops over a row of values, one value for each cable of a block.
#pragma once

#include <span>

#include "stats/ring_counts.h"

namespace twinyield {

struct RowSummary {
  double min;
  double max;
  double sum;             ///< Of the values less the pivot,
  double sum_of_squares;  ///< and of the squares of those.
};

/// `values` must not be empty.
RowSummary summarise(std::span<const double> values, double pivot);

/// Over the rows of Saltelli's design, with d = mixed - a.
struct MixedSums {
  double squares;   ///< Of d.
  double products;  ///< Of d and b.
  double sum;       ///< Of d.
};

MixedSums sum_mixed(std::span<const double> a, const double* b, const double* mixed);

/// Counts each value in bin floor(value * bins_per_unit).
void count_in_bins(std::span<const double> values, double bins_per_unit, RingCounts& bins);

/// The values of one tile of cables at some frequencies.
struct TileRows {
  const double* first;
  size_t stride;
  size_t count;
};

/// Keeps the smallest, or the largest, of each cable's values or of their magnitudes.
void keep_extreme(const TileRows& rows, bool largest, bool of_magnitudes, double* extremes);

/// Keeps each cable's smallest distance inside `low` and `high`, and the frequency where it first occurs.
/// Those three have a value for each row.
void keep_margin(const TileRows& rows, const double* low, const double* high, const double* frequency,
                 double* margins, double* frequencies);

}  // namespace twinyield
