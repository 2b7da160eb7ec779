#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "io/number.h"

namespace twinyield {

/// A table of numbers as a spreadsheet or a gauge saves it.
struct CsvTable {
  struct Row {
    size_t line;
    std::vector<std::string> cells;
  };
  std::vector<std::string> header;  ///< Empty if there is none. A row of units under it is joined to it.
  std::vector<Row> rows;
  Comma comma = Comma::unknown;  ///< What the file itself shows a comma in a number to mean.
};

/// Finds the separator: a comma, a semicolon, a tab or a bar. Skips empty rows, comments and whatever stands
/// above the header, and statistics under the last row. Throws an InputError that starts with `name`.
CsvTable parse_csv(std::string_view text, const std::string& name);

}  // namespace twinyield
