#include "text/table/table.h"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "text/table/blocks.h"
#include "text/table/decimal_marks.h"
#include "text/text.h"

namespace twinyield {
namespace {

constexpr std::string_view kNameTheRows = R"(name the lines of the readings, as in rows = "2-21")";

/// Returns the last of the columns that hold the most numbers, as labels stand on the left.
size_t fullest_column(std::span<const TableRow> rows) {
  std::vector<size_t> counts(kMaxTableColumns);
  for (const TableRow& row : rows) {
    for (size_t i = 0; i < row.kinds.size() && !row.is_comment; ++i)
      counts[i] += row.kinds[i] == CellKind::number ? 1 : 0;
  }
  return counts.rend() - 1 - std::max_element(counts.rbegin(), counts.rend());
}

[[noreturn]] void throw_missing_heading(std::span<const TableRow> rows, const TableRequest& request) {
  const std::vector<TableBlock> blocks = find_structure(rows, fullest_column(rows), {request.is_unit}).blocks;
  const auto largest = std::ranges::max_element(blocks, {}, &TableBlock::readings);
  throw ColumnError("is not a heading in the file",
                    largest == blocks.end() ? std::vector<std::string>() : largest->headings);
}

/// A preamble may mention the heading too, so the mention with the most numbers under it counts.
size_t column_under_heading(std::span<const TableRow> rows, const TableRequest& request) {
  std::vector<size_t> best;
  std::vector<size_t> matches;
  size_t most_numbers = 0;
  size_t numbers = 0;
  for (const TableRow& row : rows) {
    if (!request.lines.empty() && row.line >= request.lines.front().first && !matches.empty())
      most_numbers = 0;
    std::vector<size_t> own;
    for (size_t i = 0; i < row.cells.size(); ++i) {
      if (heading_matches(row.cells[i], request.heading, request.is_unit)) own.push_back(i);
    }
    if (!own.empty()) std::tie(matches, numbers) = std::pair(own, 0);
    if (matches.empty()) continue;
    numbers += !row.is_comment && row.kind(matches.front()) == CellKind::number ? 1 : 0;
    if (best.empty() || numbers > most_numbers) std::tie(best, most_numbers) = std::pair(matches, numbers);
    if (!request.lines.empty() && row.line >= request.lines.front().first && numbers > 0) break;
  }
  if (best.empty()) throw_missing_heading(rows, request);
  if (best.size() > 1) throw ColumnError("names more than one column; give its number, from 1", {});
  return best.front();
}

std::string heading_at(const TableBlock& block, size_t column) {
  return column < block.headings.size() ? lower_case(block.headings[column]) : "";
}

/// Blocks with the same heading are pages of one table. Returns the heading of the table to read.
std::string choose_table(std::span<const TableRow> rows, std::span<const TableBlock> blocks, size_t column,
                         const std::string& name, const TableRequest& request) {
  const auto is_wanted = [&](const TableBlock& block) {
    return request.heading.empty() || !request.lines.empty() ||
           (block.has_heading &&
            heading_matches(rows[block.first_row].cell(column), request.heading, request.is_unit));
  };
  std::map<std::string, size_t> readings;
  for (const TableBlock& block : blocks) {
    if (is_wanted(block)) readings[heading_at(block, column)] += block.readings;
  }
  if (readings.empty()) throw InputError(fmt::format("{} holds no number in column {}", name, column + 1));
  const auto [chosen, count] =
      *std::ranges::max_element(readings, {}, [](const auto& table) { return table.second; });
  bool follows_chosen = false;
  for (const TableBlock& block : blocks) {
    const std::string heading = heading_at(block, column);
    follows_chosen = heading == chosen || (follows_chosen && block.heading_may_be_note);
    if (heading == chosen) continue;
    const bool may_continue = follows_chosen && block.readings >= 3;
    const bool is_rival = is_wanted(block) && (!request.heading.empty() || chosen.empty() ||
                                               (readings[heading] >= 3 && 4 * readings[heading] >= count) ||
                                               readings[heading] == count);
    if (!may_continue && !is_rival) continue;
    throw InputError(fmt::format(
        "{}:{}: {}; {}", name, rows[block.first_row].line,
        may_continue ? "this line may be a note among the readings, or the heading of another table"
                     : "a second table starts here, and either may be the one that is meant",
        kNameTheRows));
  }
  return chosen;
}

bool is_digits(std::string_view cell) {
  if (cell.starts_with('-')) cell.remove_prefix(1);
  return !cell.empty() && cell.find_first_not_of("0123456789") == std::string_view::npos;
}

/// A stray separator would shift a cell under the wrong heading. A note beyond the last heading is harmless.
void require_even_rows(const Table& table, char separator, const std::string& name) {
  const size_t headings = table.headings.size();
  if (headings < 2 && headings < table.width()) return;
  for (const TableRow& row : table.rows) {
    if (row.cells.size() <= headings) continue;
    bool may_be_split = false;
    for (size_t i = 0; i <= table.column && separator == ','; ++i)
      may_be_split = may_be_split || (is_digits(row.cell(i)) && is_digits(row.cell(i + 1)));
    const auto labels = [&](const TableRow& of) {
      return std::span(of.kinds).first(std::min(of.kinds.size(), table.column));
    };
    const bool is_shifted =
        row.kind(headings) == CellKind::number ||
        (row.width() > headings && !std::ranges::equal(labels(row), labels(table.rows.front())));
    const bool is_only_padded = row.width() <= std::min(headings, table.column + 1) &&
                                row.cells.size() == table.rows.front().cells.size();
    if (!is_shifted && (!may_be_split || is_only_padded)) continue;
    throw InputError(fmt::format("{}:{}: {} cells under {} headings; is a decimal comma also the separator?",
                                 name, row.line, row.cells.size(), headings));
  }
}

/// Between spaces, a blank cell or one of two words moves all those after it. So does a separator left out.
std::string shifted_row(const Table& table, char separator) {
  const TableRow& first = table.rows.front();
  for (const TableRow& row : table.rows) {
    const auto [fewer, more] = std::minmax({row.cells.size(), first.cells.size()});
    if (fewer == more || (separator != ' ' && (table.column == 0 || fewer >= table.headings.size())))
      continue;
    for (size_t place = 0; place < more; ++place) {
      if ((row.kind(place) == CellKind::number) == (first.kind(place) == CellKind::number)) continue;
      return fmt::format(
          "line {} has {} cells and line {} has {}, so a number may stand under the wrong heading; give "
          "every row "
          "all its cells, between commas or tabs, or {}",
          row.line, row.cells.size(), first.line, first.cells.size(), kNameTheRows);
    }
  }
  return "";
}

void collect_rows(std::vector<TableRow>& rows, const TableStructure& structure, const std::string& chosen,
                  const TableRequest& request, Table& table) {
  auto block = structure.blocks.begin();
  for (size_t i = 0; i < rows.size(); ++i) {
    if (i == block->end_row) ++block;
    const RowRole& role = structure.roles[i];
    const bool is_chosen = i >= block->first_row && heading_at(*block, table.column) == chosen;
    const bool is_reading = role.kind == RowRole::Kind::reading;
    if (!is_chosen) {
      const bool is_preamble = table.rows.empty();
      // A line or two of numbers above the heading is the usual block of order data.
      const bool is_doubtful = is_reading && (!is_preamble || request.takes_every_row ||
                                              (request.heading.empty() && block->readings > 2));
      table.left_out[is_preamble && !is_doubtful ? OmissionReason::preamble : OmissionReason::other_table]
          .add(rows[i].line, {}, is_doubtful);
    } else if (block->has_heading && i == block->first_row) {
      if (table.rows.empty()) table.headings = block->headings;
    } else if (is_reading || role.kind == RowRole::Kind::failed_reading) {
      table.rows.push_back(std::move(rows[i]));
    } else if (role.kind != RowRole::Kind::text || !is_row_of_units(rows[i], request.is_unit)) {
      table.left_out[role.reason].add(rows[i].line, role.example, role.is_doubtful);
    }
  }
}

}  // namespace

size_t Table::width() const {
  size_t named = headings.size();
  while (named > 0 && headings[named - 1].empty()) --named;
  return std::max(named, rows.front().width());
}

Table find_table(std::string text, const std::string& name, const TableRequest& request) {
  text = without_full_width_forms(std::move(text));
  const auto is_wanted = [&](std::string_view cell) {
    return heading_matches(cell, request.heading, request.is_unit);
  };
  const bool is_sheet = text.starts_with(kSheetStart);
  if (is_sheet) text.erase(0, 1);
  const char separator =
      is_sheet ? '\t'
               : find_separator(text, name,
                                {request.column ? *request.column + 1 : 0, is_wanted, request.is_unit});
  std::vector<TableRow> rows = split_rows(text, separator, name, kMaxTableRows + 1);
  if (rows.size() > kMaxTableRows)
    throw InputError(fmt::format("{} has more than the limit of {} rows", name, kMaxTableRows));
  if (std::ranges::none_of(rows, &TableRow::holds_number))
    throw InputError(name + " holds no row of numbers");

  Table table;
  table.column = request.column            ? *request.column
                 : request.heading.empty() ? fullest_column(rows)
                                           : column_under_heading(rows, request);
  const TableStructure structure = find_structure(rows, table.column, request);
  collect_rows(rows, structure, choose_table(rows, structure.blocks, table.column, name, request), request,
               table);
  require_even_rows(table, separator, name);
  if (request.lines.empty()) table.doubt = shifted_row(table, separator);
  // A gauge's 1.302 mm could not be a thousand times that, but a limit's 1.000 MHz could.
  if (request.takes_every_row && separator == ';' && table.doubt.empty())
    table.doubt = doubt_of_points(table.rows);
  table.comma = settle_decimal_marks(table.rows, separator, name);
  // A sheet's numbers have points in any language, and so say nothing of the commas in its texts.
  if (is_sheet && table.comma == Comma::thousands) table.comma = Comma::unknown;
  return table;
}

}  // namespace twinyield
