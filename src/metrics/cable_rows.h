#pragma once

#include <array>
#include <cstdint>
#include <vector>

namespace twinyield {

/// A block of cables has one row for each cable. A cable whose status is not 0 was not solved, and holds NaN
/// in every column but its inputs.
struct CableRows {
  using Column = std::vector<double>;
  using Columns = std::vector<Column>;

  uint64_t first = 0;           ///< The first row is the cable of this number in its run.
  std::vector<uint8_t> status;  ///< As Status codes.
  Columns inputs;               ///< One for each input that the study varies.
  Columns worst;                ///< One for each curve of the study's output.
  Columns scalars;              ///< One for each scalar of the study's output.
  /// For each limit, a cable's least margin, which is negative if it fails, and the frequency or time of that
  /// margin.
  Columns margins, margin_positions;
  /// If they were asked for, each curve metric has its values in the order [cable][frequency or time].
  Columns curves;
  /// The same cables in each of the study's conditions. With any, a margin above is the least of theirs, and
  /// all else there is of the study as it is written.
  std::vector<CableRows> conditions;

  /// The members with one number for each cable.
  static constexpr std::array kPerCableColumns{&CableRows::inputs, &CableRows::worst, &CableRows::scalars,
                                               &CableRows::margins, &CableRows::margin_positions};

  void serialize(auto& archive) {
    archive(first, status, inputs, worst, scalars, margins, margin_positions, curves, conditions);
  }
};

}  // namespace twinyield
