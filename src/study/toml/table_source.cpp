#include "study/toml/table_source.h"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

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
  return lower_case(without_full_width_forms(decode_text(column.text().value_or(""), column.path())));
}

std::vector<size_t> places_headed(const Table& table, const std::string& wanted) {
  std::vector<size_t> places;
  for (size_t i = 0; i < table.headings.size(); ++i) {
    if (heading_matches(table.headings[i], wanted, is_any_unit)) places.push_back(i);
  }
  return places;
}

}  // namespace

TableSource::TableSource(const Field& entry, const Field& file, Attachments& attachments)
    : key_(file.path()),
      origin_(file.origin()),
      name_(file.text().value_or("")),
      text_(sheet_of(attachments.text_of(name_), entry["sheet"].text().value_or(""), name_)),
      code_page_(attachments.code_page_of(name_)),
      lines_(read_lines(entry["rows"])) {}

Table TableSource::find(std::optional<size_t> place, bool takes_every_row) const {
  return find_table(text_, name_, {is_any_unit, "", place, lines_, takes_every_row});
}

void TableSource::reject_heading(const Field& column, const ColumnError& error) const {
  std::vector<std::string> names;
  for (const std::string& heading : error.headings) {
    if (!heading.empty()) names.push_back(printable(heading, 40));
  }
  const bool may_be_garbled = !code_page_.empty() && !is_ascii(wanted_heading(column));
  column.reject(fmt::format(
      "{}{}{}", error.what(), names.empty() ? "" : "; expected " + printable(one_of(names), 400),
      may_be_garbled
          ? fmt::format("; the file is not Unicode, and its encoding was taken to be {}, so save it as UTF-8",
                        code_page_)
          : ""));
}

std::optional<Table> TableSource::find(const Field& column) const {
  if (!column) return find(std::nullopt);
  const std::string wanted = wanted_heading(column);
  if (line_number(wanted) || column.is(Node::Kind::number) || wanted.empty()) {
    const std::optional<uint64_t> number = column.whole_number(1, kMaxTableColumns);
    if (!number) return std::nullopt;
    // A number in quotes means the heading, where the channels are headed by numbers.
    const std::vector<size_t> headed =
        column.is(Node::Kind::text) ? places_headed(find(std::nullopt), wanted) : std::vector<size_t>();
    return find(headed.size() == 1 ? headed.front() : *number - 1);
  }
  try {
    return find_table(text_, name_, {is_any_unit, wanted, std::nullopt, lines_});
  } catch (const ColumnError& error) {
    reject_heading(column, error);
    return std::nullopt;
  }
}

std::optional<size_t> TableSource::place_of(const Table& table, const Field& column) const {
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
  try {
    return parse_quantity(cell, {column.dimension, false, column.unit, table.comma});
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
  for (const auto& [reason, omission] : table.left_out) {
    account.left_out.push_back(account_of(reason, omission, kRangesStored));
    const bool is_of_values = reason == OmissionReason::far_outside;
    if (!omission.is_doubtful && !is_of_values) continue;
    const TableAccount::LeftOut brief = account_of(reason, omission, kRangesInMessage);
    const bool is_refused = omission.is_doubtful && study.has_limits;
    const std::string cause =
        fmt::format("{}: {} {} of {} {} left out, as {}; to settle it, give {}", key_,
                    brief.count == 1 ? "line" : "lines", brief.lines, account.file,
                    is_refused         ? "would be"
                    : brief.count == 1 ? "is"
                                       : "are",
                    brief.reason,
                    is_of_values ? "the range of good readings as valid = [LEAST, GREATEST]"
                                 : R"(the lines of the readings as rows = "FIRST-LAST")");
    is_refused ? study.refuse(origin_, cause) : study.warn(cause);
  }
  // Both wires may read one file.
  if (std::ranges::find(study.tables, account) == study.tables.end())
    study.tables.push_back(std::move(account));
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
  return TableColumn{place, dimension,
                     implied == "1"              ? ""
                     : heading_has_unit && !unit ? heading.unit
                                                 : implied};
}

}  // namespace twinyield
