#include "io/csv.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "io/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

using Row = CsvTable::Row;

constexpr char kNoSeparator = '\0';
constexpr size_t kMostColumns = 1000;
constexpr size_t kMostRows = 1'000'000;

/// What a spreadsheet or a program puts in the place of a number. It is neither a comment nor a heading.
bool starts_as_failed_number(std::string_view text) {
  constexpr auto kWords =
      std::to_array<std::string_view>({"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
                                       "n/a", "nan", "inf", "-inf", "infinity"});
  const std::string start = lower_case(text.substr(0, 9));
  return std::ranges::find(kWords, start.substr(0, start.find_first_of(",;|\t\n"))) != kWords.end();
}

/// The rows that hold anything, without their empty cells at the end. `most_rows` keeps a trial short.
std::vector<Row> split_rows(std::string_view text, char separator, const std::string& name,
                            size_t most_rows) {
  std::vector<Row> rows;
  Row row{1, {}};
  std::string cell;
  size_t line = 1;
  bool quoted = false;
  for (size_t at = 0; at <= text.size() && rows.size() < most_rows; ++at) {
    const char c = at < text.size() ? text[at] : '\n';
    if (c == '\n') ++line;
    if (quoted) {
      const bool doubled = c == '"' && text.substr(at + 1).starts_with('"');
      quoted = c != '"' || doubled;
      if (quoted) cell += c;
      if (doubled) ++at;
    } else if (c == '"' && trim(cell).empty()) {
      quoted = true;
    } else if (c == '#' && row.cells.empty() && cell.empty() && !starts_as_failed_number(text.substr(at)) &&
               text.substr(at + 1, 1) != std::string(1, separator)) {
      at = std::min(text.find('\n', at), text.size()) - 1;
    } else if (c != separator && c != '\n') {
      cell += c;
    } else {
      if (row.cells.size() == kMostColumns) {
        throw InputError(
            fmt::format("{}:{}: more than the limit of {} columns", name, row.line, kMostColumns));
      }
      row.cells.emplace_back(trim(cell));
      cell.clear();
      if (c != '\n') continue;
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) rows.push_back(std::move(row));
      row = {line, {}};
    }
  }
  if (quoted) throw InputError(fmt::format("{}:{}: a quotation mark is never closed", name, row.line));
  return rows;
}

/// A number, with a short unit at most.
bool is_number(const std::string& cell) {
  const TypedNumber number = read_number(cell);
  return number.reading != TypedNumber::Reading::none &&
         number.rest.find_first_of(" -/:0123456789") == std::string::npos;
}

bool holds_number(const Row& row) {
  return std::ranges::any_of(row.cells, is_number) || std::ranges::any_of(row.cells, starts_as_failed_number);
}

/// A gauge or a spreadsheet may put statistics under the readings.
bool is_summary(const Row& row) {
  constexpr auto kWords = std::to_array<std::string_view>({"total",
                                                           "sum",
                                                           "count",
                                                           "mean",
                                                           "average",
                                                           "avg",
                                                           "median",
                                                           "min",
                                                           "minimum",
                                                           "max",
                                                           "maximum",
                                                           "range",
                                                           "std",
                                                           "stdev",
                                                           "stddev",
                                                           "std dev",
                                                           "standard deviation",
                                                           "sigma",
                                                           "cp",
                                                           "cpk"});
  std::string label = lower_case(*std::ranges::find_if_not(row.cells, &std::string::empty));
  std::erase_if(label, [](char c) { return c == '.' || c == ':'; });
  return std::ranges::find(kWords, label) != kWords.end();
}

/// As 20.000, which is twenty thousand among decimal commas.
bool may_be_grouped_by_point(std::string_view cell) {
  const size_t point = cell.find('.');
  const size_t first = cell.starts_with('-') ? 1 : 0;
  return point > first && point <= first + 3 && cell.size() == point + 4 && cell[first] != '0' &&
         cell.find_first_not_of("0123456789.", first) == std::string_view::npos;
}

/// The first row of the data: that of the longest run of rows with numbers, unless an earlier run is as wide.
/// A gauge may put lines such as "Reel,17" above its header.
size_t first_data_row(std::span<const Row> rows) {
  size_t best = rows.size();
  size_t best_length = 0;
  for (size_t start = 0; start < rows.size(); ++start) {
    size_t end = start;
    while (end < rows.size() && holds_number(rows[end])) ++end;
    const bool labelled = best < rows.size() && !is_number(rows[best].cells.front());
    const bool after_header =
        start > 0 && start < end && rows[start - 1].cells.size() >= rows[start].cells.size();
    if (end > start && (best == rows.size() || (labelled && after_header && end - start > best_length))) {
      best = start;
      best_length = end - start;
    }
    start = end;
  }
  return best;
}

char find_separator(std::string_view text, const std::string& name) {
  constexpr size_t kTrialRows = 200;
  for (const char separator : {'\t', ';', '|', ','}) {
    const std::vector<Row> rows = split_rows(text, separator, name, kTrialRows);
    const size_t first = first_data_row(rows);
    if (first == rows.size()) continue;
    // Under a header, the first reading may be the one that is missing.
    const auto is_parted = [](const Row& row) { return row.cells.size() >= 2; };
    const bool parted_later = first > 0 && is_parted(rows[first - 1]) &&
                              std::ranges::any_of(std::span(rows).subspan(first), is_parted);
    if (!is_parted(rows[first]) && !parted_later) continue;
    // Under a single heading, a comma is a decimal one.
    const auto split_decimal = [](const Row& row) {
      return row.cells.size() <= 2 && row.cells.front().find('.') == std::string::npos &&
             row.cells.back().find('.') == std::string::npos;
    };
    const bool one_column = separator == ',' && first > 0 && rows[first - 1].cells.size() == 1 &&
                            std::ranges::all_of(std::span(rows).subspan(first), split_decimal);
    if (!one_column) return separator;
  }
  return kNoSeparator;
}

Comma meaning_of_comma(const std::vector<Row>& rows, char separator) {
  bool decimal_comma = false;
  bool decimal_point = false;
  bool either_point = false;
  for (const Row& row : rows) {
    for (const std::string& cell : row.cells) {
      const size_t mark = cell.find_last_of(".,");
      if (mark == std::string::npos || !is_number(cell)) continue;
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

/// Among decimal commas. Within one column, 1.250 under 1,5 may as well be a slip of the hand.
void remove_grouping_points(std::vector<Row>& rows, const std::string& name) {
  std::vector<const std::string*> with_comma(kMostColumns);
  bool points_do_group = false;
  for (const Row& row : rows) {
    for (size_t column = 0; column < row.cells.size(); ++column) {
      const std::string& cell = row.cells[column];
      if (cell.find_first_of(".,") == std::string::npos || !is_number(cell)) continue;
      if (cell.find(',') != std::string::npos) with_comma[column] = &cell;
      if (cell.find('.') < cell.find_last_of(".,")) points_do_group = true;
    }
  }
  for (Row& row : rows) {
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

std::vector<std::string> header_above(std::span<const Row> above) {
  if (above.empty()) return {};
  std::vector<std::string> header = above.back().cells;
  const auto looks_like_unit = [](const std::string& cell) {
    return cell.size() <= 4 || cell.starts_with('[') || cell.starts_with('(');
  };
  if (above.size() < 2 || !std::ranges::all_of(header, looks_like_unit)) return header;
  std::vector<std::string> names = above[above.size() - 2].cells;
  if (names.size() < header.size() || holds_number(above[above.size() - 2])) return header;
  for (size_t i = 0; i < header.size(); ++i) {
    const bool says_nothing = header[i].find_first_not_of("-[]()") == std::string::npos;
    if (says_nothing || names[i].ends_with(')') || names[i].ends_with(']')) continue;
    names[i] +=
        header[i].starts_with('[') || header[i].starts_with('(') ? " " + header[i] : " (" + header[i] + ")";
  }
  return names;
}

}  // namespace

CsvTable parse_csv(std::string_view text, const std::string& name) {
  const char separator = find_separator(text, name);
  CsvTable table;
  table.rows = split_rows(text, separator, name, kMostRows + 1);
  if (table.rows.size() > kMostRows)
    throw InputError(fmt::format("{} has more than the limit of {} rows", name, kMostRows));
  const size_t first = first_data_row(table.rows);
  if (first == table.rows.size()) throw InputError(name + " holds no row of numbers");
  table.header = header_above(std::span(table.rows).first(first));
  table.rows.erase(table.rows.begin(), table.rows.begin() + static_cast<std::ptrdiff_t>(first));
  while (table.rows.size() > 1 && is_summary(table.rows.back())) table.rows.pop_back();
  table.comma = meaning_of_comma(table.rows, separator);
  if (table.comma == Comma::decimal) remove_grouping_points(table.rows, name);
  return table;
}

}  // namespace twinyield
