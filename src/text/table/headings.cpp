#include "text/table/headings.h"

#include <algorithm>

#include "text/text.h"

namespace twinyield {
namespace {

bool ends_in_bracket(std::string_view cell) { return cell.ends_with(')') || cell.ends_with(']'); }

/// Returns the unit that a cell holds and nothing else, without its brackets.
std::string_view lone_unit(std::string_view cell, const UnitTest& is_unit) {
  if ((cell.starts_with('(') || cell.starts_with('[')) && ends_in_bracket(cell))
    return trim(cell.substr(1, cell.size() - 2));
  return is_unit(cell) ? cell : std::string_view();
}

}  // namespace

Heading split_heading(std::string_view cell, const UnitTest& is_unit) {
  const size_t open = cell.find_last_of("([");
  if (open != std::string_view::npos && ends_in_bracket(cell)) {
    return {lower_case(trim(cell.substr(0, open))),
            std::string(trim(cell.substr(open + 1, cell.size() - open - 2))), true};
  }
  const size_t mark = cell.find_last_of("_/ ,");
  const std::string_view last = cell.substr(mark + 1);
  if (!is_unit(last)) return {lower_case(cell), ""};
  const std::string_view name = cell.substr(0, mark);
  return {lower_case(name.substr(0, name.find_last_not_of(" ,/") + 1)), std::string(last)};
}

bool heading_matches(std::string_view cell, std::string_view wanted, const UnitTest& is_unit) {
  if (wanted.empty() || lower_case(cell.substr(0, wanted.size())) != wanted) return false;
  return cell.size() == wanted.size() || split_heading(cell, is_unit).name == wanted;
}

bool is_row_of_units(const TableRow& row, const UnitTest& is_unit) {
  return !row.holds_number() && std::ranges::any_of(row.cells, [&](const std::string& cell) {
    return !lone_unit(cell, is_unit).empty();
  });
}

std::vector<std::string> join_units(const TableRow& names, std::span<const TableRow> below,
                                    const UnitTest& is_unit) {
  std::vector<std::string> headings = names.cells;
  for (const TableRow& row : below) {
    if (!is_row_of_units(row, is_unit)) continue;
    for (size_t i = 0; i < std::min(headings.size(), row.cells.size()); ++i) {
      const std::string_view unit = lone_unit(row.cells[i], is_unit);
      if (unit.empty() || unit == "-") continue;
      const Heading own = split_heading(headings[i], is_unit);
      if (!own.bracketed || !is_unit(own.unit)) headings[i] += " (" + std::string(unit) + ")";
    }
  }
  return headings;
}

}  // namespace twinyield
