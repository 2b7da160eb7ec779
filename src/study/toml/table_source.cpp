#include "study/toml/table_source.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "text/encoding.h"
#include "text/suggestions.h"
#include "text/table/workbook.h"
#include "text/text.h"

namespace twinyield {
namespace {

std::optional<size_t> line_number(std::string_view text) {
  text = trim(text);
  size_t line = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), line);
  return error == std::errc() && end == text.data() + text.size() && line > 0 ? std::optional(line)
                                                                              : std::nullopt;
}

/// Reads "2-21", "2-21, 30-" or [2, 21].
std::vector<std::pair<size_t, size_t>> read_lines(const Field& rows) {
  std::string text;
  const std::vector<Field> entries = rows.entries();
  const bool is_pair =
      entries.size() == 2 && entries[0].is(Node::Kind::number) && entries[1].is(Node::Kind::number);
  for (const Field& entry : entries)
    text += (text.empty() ? "" : is_pair ? "-" : ",") + entry.text().value_or("");
  for (const char* dash : {"\u2013", "to", ":", ".."}) replace_all(text, dash, "-");
  std::vector<std::pair<size_t, size_t>> runs;
  if (!rows) return runs;
  for (const std::string_view run : split(text, ',')) {
    const std::vector<std::string_view> ends = split(run, '-');
    const std::optional<size_t> first = line_number(ends.front());
    const std::optional<size_t> last = trim(ends.back()).empty() ? SIZE_MAX : line_number(ends.back());
    if (!first || !last || *last < *first || ends.size() > 2) {
      rows.reject(R"(must be lines of the file, counted from 1, as "2-21" or "2-21, 30-")");
      return {};
    }
    runs.emplace_back(*first, *last);
  }
  std::ranges::sort(runs);
  return runs;
}

std::string wanted_heading(const Field& column) {
  return lower_case(without_full_width_forms(decode(column.text().value_or(""), column.path()).text));
}

std::vector<size_t> places_headed(const Table& table, const std::string& wanted) {
  std::vector<size_t> places;
  for (size_t i = 0; i < table.headings.size(); ++i) {
    if (heading_matches(table.headings[i], wanted, is_any_unit)) places.push_back(i);
  }
  return places;
}

/// Returns the sizes of the units that a column holds, if it holds nothing else, and one is of this
/// dimension.
std::set<double> units_in_column(const Table& table, size_t place, Dimension dimension) {
  std::set<std::string_view> seen;
  std::set<double> sizes;
  for (const TableRow& row : table.rows) {
    const std::string_view cell = row.cell(place);
    if (cell.empty() || !seen.insert(cell).second) continue;
    if (!is_any_unit(cell)) return {};
    sizes.insert(unit_size(cell, dimension));
  }
  return sizes == std::set{0.0} ? std::set<double>() : sizes;
}

void reject_heading(const Field& column, const ColumnError& error) {
  std::vector<std::string> names;
  for (const std::string& heading : error.headings) {
    if (!heading.empty()) names.push_back(printable(heading, 40));
  }
  column.reject(error.what() + (names.empty() ? "" : "; expected " + printable(one_of(names), 400)));
}

}  // namespace

TableSource::TableSource(const Field& entry, const Field& file, Attachments& attachments)
    : key_(file.path()),
      origin_(file.origin()),
      name_(file.text().value_or("")),
      text_(sheet_of(attachments.text_of(name_), entry["sheet"].text().value_or(""), name_)),
      lines_(read_lines(entry["rows"])) {}

Table TableSource::find(std::optional<size_t> place, bool takes_every_row) const {
  return find_table(text_, name_, {is_any_unit, "", place, lines_, takes_every_row});
}

std::optional<Table> TableSource::find(const Field& column) const {
  if (!column) return find(std::nullopt);
  const std::string wanted = wanted_heading(column);
  if (line_number(wanted) || column.is(Node::Kind::number) || wanted.empty()) {
    const std::optional<uint64_t> number = column.whole_number(1, kMaxTableColumns);
    if (!number) return std::nullopt;
    if (column.is(Node::Kind::number)) return find(*number - 1);
    // A number in quotes means the heading, where the channels are headed by numbers.
    Table whole = find(std::nullopt);
    const bool has_headings = whole.headings.size() > whole.column && !whole.headings[whole.column].empty();
    if (!has_headings) whole.headings = whole.rows.front().cells;
    const std::vector<size_t> headed = places_headed(whole, wanted);
    if (headed.size() != 1) return find(*number - 1);
    const size_t heading_line = has_headings || !lines_.empty() ? 0 : whole.rows.front().line;
    return find_table(text_, name_, {is_any_unit, "", headed.front(), lines_, false, heading_line});
  }
  try {
    return find_table(text_, name_, {is_any_unit, wanted, std::nullopt, lines_});
  } catch (const ColumnError& error) {
    reject_heading(column, error);
    return std::nullopt;
  }
}

std::optional<size_t> place_of(const Table& table, const Field& column) {
  const std::string wanted = wanted_heading(column);
  const std::vector<size_t> places =
      column.is(Node::Kind::number) ? std::vector<size_t>() : places_headed(table, wanted);
  if (places.size() == 1) return places.front();
  if (places.empty() && (line_number(wanted) || column.is(Node::Kind::number))) {
    const std::optional<uint64_t> number = column.whole_number(1, table.width());
    return number ? std::optional(*number - 1) : std::nullopt;
  }
  reject_heading(column, places.empty()
                             ? ColumnError("is not a heading in the file", table.headings)
                             : ColumnError("names more than one column; give its number, from 1", {}));
  return std::nullopt;
}

std::optional<double> TableSource::read(const Table& table, const TableRow& row,
                                        const TableColumn& column) const {
  const std::string_view cell = row.cell(column.place);
  if (cell.empty()) return std::nullopt;
  const auto refuse = [&](std::string_view complaint) {
    return InputError(fmt::format("{}:{}: \"{}\" in column {} {}", name_, row.line, printable(cell),
                                  column.place + 1, complaint));
  };
  if (cell == kUncomputedCell) {
    throw InputError(
        fmt::format("{}:{}: the formula in column {} has not been computed; open the workbook in a "
                    "spreadsheet program and save it",
                    name_, row.line, column.place + 1));
  }
  try {
    const std::string_view own = column.has_units_beside ? row.cell(column.place + 1) : "";
    return parse_quantity(cell, {column.dimension, false, own.empty() ? column.unit : own, table.comma});
  } catch (const MissingUnit&) {
    throw refuse("is ambiguous without a unit; give one in brackets in the column's heading");
  } catch (const QuantityError& error) {
    const bool is_number = row.kind(column.place) == CellKind::number;
    throw refuse(std::string(error.what()) +
                 (is_number ? "" : R"(; mend it, or name the other lines, as in rows = "2-9, 11-")"));
  }
}

void TableSource::account_for(const Table& table, const TableColumn& column, std::span<const double> values,
                              StudyDefinition& study) const {
  constexpr size_t kRangesStored = 500;
  constexpr size_t kRangesInMessage = 8;
  const bool has_heading = column.place < table.headings.size() && !table.headings[column.place].empty();
  const auto [min, max] = std::ranges::minmax(values);
  TableAccount account{
      key_,
      printable(name_, 400),
      has_heading ? printable(table.headings[column.place]) : std::to_string(column.place + 1),
      std::string(si_unit(column.dimension)),
      values.size(),
      min,
      max,
      {}};
  for (const std::string* doubt : {&table.doubt, &column.doubt}) {
    if (!doubt->empty()) refuse("in " + account.file + ", " + *doubt, study);
  }
  std::vector<size_t> read(table.rows.size());
  std::ranges::transform(table.rows, read.begin(), &TableRow::line);
  for (const auto& [reason, omission] : table.left_out) {
    account.left_out.push_back(account_of(reason, omission, kRangesStored));
    const bool is_of_values = reason == OmissionReason::far_outside;
    if (!omission.is_doubtful && !is_of_values) continue;
    const TableAccount::LeftOut brief = account_of(reason, omission, kRangesInMessage);
    const std::string cause = fmt::format(
        "{} {} of {} {} left out, as {}; to settle it, give {}", brief.count == 1 ? "line" : "lines",
        brief.lines, account.file,
        omission.is_doubtful ? "would be"
        : brief.count == 1   ? "is"
                             : "are",
        brief.reason,
        is_of_values ? std::string(kGiveValid)
                     : fmt::format(R"(rows = "{}-" to read every number, or rows = "{}" to leave those out)",
                                   std::min(read.front(), std::ranges::min(omission.lines)),
                                   format_lines(read, kRangesStored)));
    omission.is_doubtful ? refuse(cause, study) : study.warn(key_ + ": " + cause);
  }
  // Both wires may read one file.
  if (std::ranges::find(study.tables, account) == study.tables.end())
    study.tables.push_back(std::move(account));
}

void TableSource::refuse(const std::string& cause, StudyDefinition& study) const {
  study.refuse(origin_, key_ + ": " + cause);
}

Heading heading_of(const Table& table, size_t place, Dimension dimension) {
  if (place >= table.headings.size()) return {};
  return split_heading(table.headings[place],
                       [&](std::string_view unit) { return unit_size(unit, dimension) > 0; });
}

std::vector<size_t> columns_in_units_of(const Table& table, Dimension dimension) {
  std::vector<size_t> columns;
  for (size_t i = 0; i < table.headings.size(); ++i) {
    if (unit_size(heading_of(table, i, dimension).unit, dimension) > 0) columns.push_back(i);
  }
  return columns;
}

std::optional<TableColumn> column_with_unit(const Table& table, size_t place, const Field& unit,
                                            Dimension dimension) {
  const Heading heading = heading_of(table, place, dimension);
  const double headed_size = unit_size(heading.unit, dimension);
  const std::string implied = unit.text().value_or(headed_size > 0 ? heading.unit : "");
  const bool heading_has_unit = heading.bracketed && is_any_unit(heading.unit);
  if (heading_has_unit && unit && (headed_size == 0 || unit_size(implied, dimension) != headed_size)) {
    unit.reject(fmt::format("contradicts the column's heading, which says {}", printable(heading.unit)));
    return std::nullopt;
  }
  // A unit of another kind is kept, so that the first reading is refused by it.
  TableColumn column{place, dimension,
                     implied == "1"              ? ""
                     : heading_has_unit && !unit ? heading.unit
                                                 : implied};
  for (size_t other = 0; other < table.width(); ++other) {
    const std::set<double> sizes = units_in_column(table, other, dimension);
    const bool is_beside = other == place + 1;
    if (sizes.size() < (is_beside ? 1 : 2)) continue;
    // A line may be called M, so the heading or the stated unit must agree that these are units.
    const std::string name = other < table.headings.size() ? lower_case(table.headings[other]) : "";
    const bool is_headed_so =
        std::ranges::any_of(std::array{"unit", "uom", "einheit", "単位", "单位"},
                            [&](const char* word) { return name.find(word) != std::string::npos; }) ||
        name.empty();
    column.has_units_beside =
        is_beside && (column.unit.empty() ? is_headed_so : sizes.contains(unit_size(column.unit, dimension)));
    if (column.has_units_beside) break;
    if (!is_headed_so) continue;
    column.doubt = fmt::format("column {} holds units that {}", other + 1,
                               is_beside ? "contradict " + printable(column.unit) + "; correct one of them"
                                         : "change from row to row; put each reading's unit in the cell on "
                                           "its right, or name the lines of one unit with rows");
  }
  return column;
}

}  // namespace twinyield
