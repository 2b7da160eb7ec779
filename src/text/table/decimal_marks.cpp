#include "text/table/decimal_marks.h"

#include <fmt/format.h>

#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// Among decimal commas, a number such as 20.000 is twenty thousand.
bool may_be_grouped_by_point(std::string_view cell) {
  const size_t point = cell.find('.');
  const size_t first = cell.starts_with('-') ? 1 : 0;
  return point > first && point <= first + 3 && cell.size() == point + 4 && cell[first] != '0' &&
         cell.find_first_not_of("0123456789.", first) == std::string_view::npos;
}

Comma meaning_of_comma(const std::vector<TableRow>& rows, char separator) {
  bool decimal_comma = false;
  bool decimal_point = false;
  bool either_point = false;
  for (const TableRow& row : rows) {
    for (const std::string& cell : row.cells) {
      const size_t mark = cell.find_last_of(".,");
      if (mark == std::string::npos || kind_of_cell(cell) != CellKind::number) continue;
      if (cell[mark] == '.') (may_be_grouped_by_point(cell) ? either_point : decimal_point) = true;
      if (cell[mark] == ',' && cell.find(',') == mark &&
          read_number(cell).reading == TypedNumber::Reading::clear) {
        decimal_comma = true;
      }
    }
  }
  decimal_point = decimal_point || (either_point && !decimal_comma);
  if (decimal_comma != decimal_point) return decimal_comma ? Comma::decimal : Comma::thousands;
  return !decimal_point && (separator == ';' || separator == kNoSeparator) ? Comma::decimal : Comma::unknown;
}

/// Within one column, 1.250 under 1,5 may as well be a slip of the hand, and so it is refused.
void remove_grouping_points(std::vector<TableRow>& rows, const std::string& name) {
  std::vector<const std::string*> with_comma(kMaxTableColumns);
  bool points_do_group = false;
  for (const TableRow& row : rows) {
    for (size_t column = 0; column < row.cells.size(); ++column) {
      const std::string& cell = row.cells[column];
      if (cell.find_first_of(".,") == std::string::npos || kind_of_cell(cell) != CellKind::number) continue;
      if (cell.find(',') != std::string::npos) with_comma[column] = &cell;
      if (cell.find('.') < cell.find_last_of(".,")) points_do_group = true;
    }
  }
  for (TableRow& row : rows) {
    for (size_t column = 0; column < row.cells.size(); ++column) {
      std::string& cell = row.cells[column];
      if (!may_be_grouped_by_point(cell)) continue;
      if (with_comma[column] != nullptr && !points_do_group) {
        throw InputError(
            fmt::format("{}:{}: {} is ambiguous in a column that also has {}; write it with a decimal comma, "
                        "or without its point",
                        name, row.line, cell, printable(*with_comma[column])));
      }
      std::erase(cell, '.');
    }
  }
}

}  // namespace

std::string doubt_of_points(const std::vector<TableRow>& rows) {
  std::string doubt;
  for (const TableRow& row : rows) {
    for (const std::string& cell : row.cells) {
      if (kind_of_cell(cell) != CellKind::number || cell.find_first_of(".,") == std::string::npos) continue;
      if (!may_be_grouped_by_point(cell)) return "";
      if (doubt.empty())
        doubt = fmt::format(
            "the point in {} on line {} may be decimal, or group thousands; write it without one, or with a "
            "fourth decimal",
            cell, row.line);
    }
  }
  return doubt;
}

Comma settle_decimal_marks(std::vector<TableRow>& rows, char separator, const std::string& name) {
  const Comma comma = meaning_of_comma(rows, separator);
  if (comma == Comma::decimal) remove_grouping_points(rows, name);
  return comma;
}

}  // namespace twinyield
