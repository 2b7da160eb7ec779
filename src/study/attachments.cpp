#include "study/attachments.h"

#include <fmt/format.h>

#include <algorithm>

#include "io/csv.h"
#include "io/text.h"
#include "study/size_limits.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// A column's heading, such as "Diameter (mm)", "f [GHz]" or "offset_um".
struct Heading {
  std::string name;
  std::string unit;
  bool bracketed = false;  ///< Then it is a unit, even if not one that is known.
};

Heading split_heading(std::string_view cell, Dimension dimension) {
  const size_t open = cell.find_last_of("([");
  if (open != std::string_view::npos && (cell.ends_with(')') || cell.ends_with(']'))) {
    return {lower_case(trim(cell.substr(0, open))),
            std::string(trim(cell.substr(open + 1, cell.size() - open - 2))), true};
  }
  const size_t mark = cell.find_last_of("_/ ,");
  const std::string_view last = cell.substr(mark + 1);
  if (unit_size(last, dimension) == 0) return {lower_case(cell), ""};
  return {lower_case(trim(cell.substr(0, mark))), std::string(last)};
}

Heading heading_of(const CsvTable& table, size_t column, Dimension dimension) {
  return column < table.header.size() ? split_heading(table.header[column], dimension) : Heading{};
}

std::vector<size_t> columns_in_units_of(const CsvTable& table, Dimension dimension) {
  std::vector<size_t> columns;
  for (size_t i = 0; i < table.header.size(); ++i) {
    if (unit_size(heading_of(table, i, dimension).unit, dimension) > 0) columns.push_back(i);
  }
  return columns;
}

/// An empty cell is a reading that was not taken.
std::optional<double> read_cell(const CsvTable::Row& row, size_t column, const QuantityForm& form,
                                const std::string& name) {
  if (column >= row.cells.size() || row.cells[column].empty()) return std::nullopt;
  try {
    return parse_quantity(row.cells[column], form);
  } catch (const QuantityError& error) {
    const bool no_unit = std::string_view(error.what()).find("without a unit;") != std::string_view::npos;
    throw InputError(
        fmt::format("{}:{}: \"{}\" in column {} {}", name, row.line, printable(row.cells[column]), column + 1,
                    no_unit ? "is ambiguous without a unit; give one in brackets in the column's heading"
                            : error.what()));
  }
}

/// `usual` serves where none is named and the table is `usual_width` wide, or that is 0.
std::optional<size_t> find_column(const CsvTable& table, const Field& column, Dimension dimension,
                                  size_t usual, size_t usual_width) {
  const size_t width = std::max(table.header.size(), table.rows.front().cells.size());
  const std::optional<std::string> wanted = column.text();
  if (!wanted && (width == usual_width || usual_width == 0)) return usual;
  std::vector<std::string> names;
  std::vector<size_t> matches;
  for (size_t i = 0; i < table.header.size(); ++i) {
    names.push_back(printable(lower_case(table.header[i]), 40));
    const std::string word = lower_case(wanted.value_or(""));
    if (wanted && lower_case(table.header[i]) == word)
      matches.insert(matches.begin(), i);
    else if (wanted && heading_of(table, i, dimension).name == word)
      matches.push_back(i);
  }
  if (matches.size() == 1) return matches.front();
  if (matches.size() > 1) {
    column.reject("names more than one column; give its number, from 1");
  } else if (!wanted) {
    column.reject(
        fmt::format("is missing; the file has {} columns, so give a heading or a number from 1", width));
  } else if (table.header.empty() || read_number(*wanted).reading != TypedNumber::Reading::none) {
    if (const auto number = column.whole_number(1, width)) return *number - 1;
  } else {
    column.reject("is not a heading in the file; " + suggestion(lower_case(*wanted), names));
  }
  return std::nullopt;
}

struct Column {
  size_t place;
  Dimension dimension;
  std::string unit;
  Comma comma;

  [[nodiscard]] std::optional<double> read(const CsvTable::Row& row, const std::string& name) const {
    return read_cell(row, place, {dimension, false, unit == "1" ? "" : std::string_view(unit), comma}, name);
  }
};

std::optional<Column> column_of(const CsvTable& table, const Field& named, const Field& unit,
                                Dimension dimension, size_t usual, size_t usual_width) {
  const std::optional<size_t> place = find_column(table, named, dimension, usual, usual_width);
  if (!place) return std::nullopt;
  const Heading heading = heading_of(table, *place, dimension);
  const double headed_size = unit_size(heading.unit, dimension);
  const std::string implied = unit.text().value_or(headed_size > 0 ? heading.unit : "");
  if (!unit || headed_size == 0 || !heading.bracketed || unit_size(implied, dimension) == headed_size)
    return Column{*place, dimension, implied, table.comma};
  unit.reject(fmt::format("contradicts the column's heading, which says {}", printable(heading.unit)));
  return std::nullopt;
}

/// The one whose heading says so, or else the first.
size_t usual_position_column(const CsvTable& table) {
  constexpr std::array<std::string_view, 6> kWords{"position", "pos", "z", "distance", "length", "footage"};
  for (size_t i = 0; i < table.header.size(); ++i) {
    if (std::ranges::find(kWords, heading_of(table, i, Dimension::length).name) != kWords.end()) return i;
  }
  return 0;
}

/// A stray separator would shift a cell under the wrong heading.
void require_even_rows(const CsvTable& table, const std::string& name) {
  const bool title_only = table.header.size() < 2 && table.header.size() < table.rows.front().cells.size();
  if (title_only) return;
  for (const CsvTable::Row& row : table.rows) {
    if (row.cells.size() > table.header.size()) {
      throw InputError(
          fmt::format("{}:{}: {} cells under {} headings; is a decimal comma also the separator?", name,
                      row.line, row.cells.size(), table.header.size()));
    }
  }
}

}  // namespace

Attachments::Attachments(std::filesystem::path folder, const Field& embedded) : folder_(std::move(folder)) {
  if (!embedded) return;
  if (!embedded.is(Node::Kind::table)) embedded.reject("must be a table of texts by file name");
  for (const Node& file : embedded.node().children) embedded_[file.key] = file.value;
}

const std::string& Attachments::text_of(const std::string& name) {
  if (const auto found = used_.find(name); found != used_.end()) return found->second;
  if (const auto found = embedded_.find(name); found != embedded_.end()) return used_[name] = found->second;
  std::string path = name;
  std::ranges::replace(path, '\\', '/');
  if (path.size() > 2 && path.substr(1, 2) == ":/") {
    throw InputError("it is on a Windows drive; copy the file beside the study and give its name alone");
  }
  const std::string text = decode_text(read_bytes(folder_ / path, kMostAttachmentBytes), name);
  return used_[name] = text;
}

std::vector<double> Attachments::readings(const Field& distribution, Dimension dimension) {
  const Field file = distribution["file"];
  const std::optional<std::string> name = file.required("the name of a CSV file of readings").text();
  if (!name) return {};
  try {
    const CsvTable table = parse_csv(text_of(*name), *name);
    require_even_rows(table, *name);
    const std::optional<Column> column =
        column_of(table, distribution["column"], distribution["unit"], dimension, 0, 1);
    if (!column) return {};
    std::vector<double> values;
    for (const CsvTable::Row& row : table.rows) {
      if (const auto value = column->read(row, *name)) values.push_back(*value);
    }
    if (values.empty()) throw InputError("its column is empty");
    return values;
  } catch (const InputError& error) {
    file.reject(fmt::format("cannot be used: {}", error.what()));
    return {};
  }
}

std::vector<TracePoint> Attachments::trace(const Field& variation, Dimension dimension) {
  const Field file = variation["file"];
  const std::optional<std::string> name =
      file.required("the name of a CSV file of positions and values").text();
  if (!name) return {};
  try {
    const CsvTable table = parse_csv(text_of(*name), *name);
    require_even_rows(table, *name);
    const auto positions = column_of(table, variation["position_column"], variation["position_unit"],
                                     Dimension::length, usual_position_column(table), 0);
    if (!positions) return {};
    std::vector<size_t> fitting = columns_in_units_of(table, dimension);
    std::erase(fitting, positions->place);
    const size_t other = positions->place == 1 ? 0 : 1;
    const auto values = column_of(table, variation["column"], variation["unit"], dimension,
                                  fitting.size() == 1 ? fitting[0] : other, fitting.size() == 1 ? 0 : 2);
    if (!values) return {};
    if (positions->place == values->place)
      throw InputError("its positions and its values are one column; give position_column");
    std::vector<TracePoint> points;
    for (const CsvTable::Row& row : table.rows) {
      const std::optional<double> position = positions->read(row, *name);
      const std::optional<double> value = values->read(row, *name);
      if (value && !position)
        throw InputError(fmt::format("{}:{}: a value has no position", *name, row.line));
      if (value) points.push_back({*position, *value});
    }
    if (points.empty() || points.front().position == points.back().position)
      throw InputError("it needs values at two positions at least");
    if (points.front().position > points.back().position) std::ranges::reverse(points);
    const auto turn = std::ranges::is_sorted_until(points, {}, &TracePoint::position);
    if (turn != points.end())
      throw InputError("its positions turn back at " + format_quantity(turn->position, Dimension::length, 6));
    return points;
  } catch (const InputError& error) {
    file.reject(fmt::format("cannot be used: {}", error.what()));
    return {};
  }
}

std::vector<Mask::Corner> Attachments::corners(const Field& file, Dimension dimension) {
  const std::string name = file.text().value_or("");
  try {
    const CsvTable table = parse_csv(text_of(name), name);
    require_even_rows(table, name);
    const std::vector<size_t> frequencies = columns_in_units_of(table, Dimension::frequency);
    const std::vector<size_t> values = columns_in_units_of(table, dimension);
    const bool by_heading = frequencies.size() == 1 && values.size() == 1;
    const size_t first = frequencies.size() == 1 && (by_heading || frequencies[0] == 1) ? frequencies[0] : 0;
    const size_t second = by_heading ? values[0] : 1 - first;
    const Heading across = heading_of(table, first, Dimension::frequency);
    const Heading up = heading_of(table, second, dimension);
    std::vector<Mask::Corner> found;
    for (const CsvTable::Row& row : table.rows) {
      const auto frequency =
          read_cell(row, first, {Dimension::frequency, false, across.unit, table.comma}, name);
      const auto value = read_cell(row, second, {dimension, false, up.unit, table.comma}, name);
      if (!frequency || !value || (!by_heading && row.cells.size() != 2)) {
        throw InputError(
            fmt::format("{}:{}: a corner needs two cells, a frequency and a value", name, row.line));
      }
      found.push_back({*frequency, *value});
    }
    return found;
  } catch (const InputError& error) {
    file.reject(fmt::format("cannot be used: {}", error.what()));
    return {};
  }
}

}  // namespace twinyield
