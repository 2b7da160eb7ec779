// Tells a row of readings from a row of statistics or limits by its label, the cells left of the reading.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "text/table/cells.h"

namespace twinyield {

/// Recognises the name of a statistic or a limit, such as "Std. dev." or "Upper spec limit".
bool names_a_statistic(std::string_view label);

enum class Label : uint8_t {
  absent,     ///< The table has no labels to go by, or this row has none.
  usual,      ///< The row is numbered, dated or timed like the readings.
  statistic,  ///< The label names a statistic or a limit.
  unusual,    ///< The row has a word where the readings have a number, a date or a time.
};

class RowLabels {
 public:
  /// Learns the usual labels from those of `rows` that hold a number in `column`.
  RowLabels(std::span<const TableRow> rows, size_t column);

  [[nodiscard]] Label classify(const TableRow& row) const;
  /// Returns the cell that `classify` went by.
  [[nodiscard]] std::string_view text_of(const TableRow& row) const;

  /// Returns true if the readings are numbered, dated or timed, in any order.
  [[nodiscard]] bool are_coded() const { return !coded_columns_.empty(); }
  /// Returns true if some column counts upwards, as a row number or a time does.
  [[nodiscard]] bool count_up() const { return counter_.has_value(); }
  [[nodiscard]] bool is_counted(const TableRow& row) const;
  [[nodiscard]] bool count_continues(const TableRow& before, const TableRow& after) const;

 private:
  struct CodedColumn {
    size_t place;
    bool starts_with_digit;
  };

  [[nodiscard]] std::optional<size_t> statistic_cell(const TableRow& row) const;
  void learn_column(std::span<const TableRow* const> readings, size_t place);

  size_t column_;
  std::string shared_label_;  ///< A name such as "Max" that the readings themselves carry.
  std::vector<CodedColumn> coded_columns_;
  std::optional<size_t> counter_;
};

}  // namespace twinyield
