#include "text/table/cells.h"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <optional>
#include <utility>

#include "text/number.h"
#include "text/text.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

constexpr std::string_view kDigits = "0123456789";

bool is_failed_number(std::string_view cell) {
  constexpr auto kWords =
      std::to_array<std::string_view>({"#n/a", "#div/0!", "#value!", "#ref!", "#num!", "#name?", "#null!",
                                       "#err!", "n/a", "nan", "inf", "-inf", "infinity", "err", "error"});
  return cell.size() < 9 && std::ranges::find(kWords, lower_case(cell)) != kWords.end();
}

class RowSplitter {
 public:
  RowSplitter(std::string_view text, char separator, const std::string& name)
      : text_(text), separator_(separator), name_(name) {}

  [[nodiscard]] bool at_end() const { return at_ >= text_.size(); }

  TableRow next_row() {
    TableRow row;
    row.line = line_;
    row.is_hidden = separator_ == '\t' && text_[at_] == kHiddenRowMark;
    if (row.is_hidden) ++at_;
    row.is_comment = !at_end() && starts_comment();
    if (row.is_comment) at_ = std::min(text_.find_first_not_of('#', at_), text_.size());
    do {
      std::string cell = next_cell(row);
      // Where spaces separate the cells, the unit in "D (mm)" belongs to the word before it.
      if (separator_ == ' ' && !row.cells.empty() && (cell.starts_with('(') || cell.starts_with('['))) {
        row.cells.back() += " " + cell;
      } else if (row.cells.size() < kMaxTableColumns) {
        row.cells.push_back(std::move(cell));
      } else if (!row.is_comment) {
        fail(row, fmt::format("more than the limit of {} columns", kMaxTableColumns));
      }
    } while (!at_end() && text_[at_++] != '\n');
    ++line_;
    for (const std::string& cell : row.cells) row.kinds.push_back(kind_of_cell(cell));
    return row;
  }

 private:
  [[noreturn]] void fail(const TableRow& row, std::string_view cause) const {
    throw InputError(fmt::format("{}:{}: {}", name_, row.line, cause));
  }

  [[nodiscard]] size_t end_of_cell(size_t from) const {
    const std::array ends{'\n', separator_};
    return std::min(text_.find_first_of(std::string_view(ends.data(), ends.size()), from), text_.size());
  }

  /// A lone # heads a column of row numbers, and #N/A and #12 are cells.
  [[nodiscard]] bool starts_comment() const {
    if (text_[at_] != '#') return false;
    const std::string_view first_cell = text_.substr(at_, end_of_cell(at_) - at_);
    if (first_cell.find_first_of(kDigits) == 1) return false;
    return (first_cell != "#" || separator_ == ' ') && !is_failed_number(trim(first_cell));
  }

  std::string next_cell(const TableRow& row) {
    while (!at_end() && text_[at_] == ' ') ++at_;
    const bool is_quoted = !at_end() && text_[at_] == '"' && !row.is_comment;
    std::string cell = is_quoted ? quoted_text(row) : "";
    const size_t end = end_of_cell(at_);
    const std::string_view rest = text_.substr(at_, end - at_);
    // A stray quotation mark would otherwise swallow every row up to the next one.
    if (cell.find('\n') != std::string::npos && !trim(rest).empty())
      fail(row, "a quotation mark is not closed within its cell");
    at_ = end;
    return std::string(trim(cell.append(rest)));
  }

  std::string quoted_text(const TableRow& row) {
    std::string content;
    for (++at_; !at_end(); ++at_) {
      if (text_[at_] == '"') {
        ++at_;
        if (!text_.substr(at_).starts_with('"')) return content;
      }
      if (text_[at_] == '\n') ++line_;
      content += text_[at_];
    }
    fail(row, "a quotation mark is never closed");
  }

  std::string_view text_;
  char separator_;
  const std::string& name_;
  size_t at_ = 0;
  size_t line_ = 1;
};

bool is_data(const TableRow& row) { return !row.is_comment && row.holds_number(); }

struct SeparatorTrial {
  char separator;
  std::vector<TableRow> rows;
  bool has_heading = false;
  bool has_failed = false;
  size_t numeric_characters = 0;
};

/// Returns nothing if the separator divides no row of numbers.
std::optional<SeparatorTrial> try_separator(std::string_view text, char separator, const std::string& name,
                                            const SeparatorClues& clues) {
  constexpr size_t kTrialRows = 1000;
  SeparatorTrial trial{separator, {}};
  try {
    for (RowSplitter splitter(text, separator, name); !splitter.at_end() && trial.rows.size() < kTrialRows;) {
      if (TableRow row = splitter.next_row(); row.width() > 0) trial.rows.push_back(std::move(row));
    }
  } catch (const InputError&) {
    // The rows so far decide. If this separator is chosen, the full reading reports the same error.
    trial.has_failed = true;
  }
  bool divides = separator == kNoSeparator || trial.has_failed;
  for (const TableRow& row : trial.rows) {
    const bool has_heading = std::ranges::any_of(row.cells, clues.is_wanted_heading);
    trial.has_heading = trial.has_heading || has_heading;
    divides = divides || ((is_data(row) || has_heading) && row.cells.size() > 1);
    for (size_t column = 0; column < row.cells.size() && !row.is_comment; ++column)
      trial.numeric_characters += row.kind(column) == CellKind::number ? row.cells[column].size() : 0;
  }
  return divides ? std::optional(std::move(trial)) : std::nullopt;
}

/// A line such as 1,42 is one number or two, and only the heading or the column that was asked for can tell.
bool is_one_column_of_decimal_commas(const std::vector<TableRow>& split_at_commas, const std::string& name,
                                     const SeparatorClues& clues) {
  const auto is_number_row = [](const TableRow& row) {
    return !row.is_comment && row.kind(0) == CellKind::number;
  };
  const auto first = std::ranges::find_if(split_at_commas, is_number_row);
  if (clues.min_columns > 1 || first == split_at_commas.end()) return false;
  bool all_divided = true;
  for (const TableRow& row : split_at_commas) {
    if (!is_number_row(row)) continue;
    if (row.cell(1).find('.') != std::string_view::npos) return false;
    all_divided = all_divided && row.cells.size() > 1;
  }
  if (first != split_at_commas.begin()) {
    const TableRow& heading = *(first - 1);
    const bool is_name_and_unit = !clues.is_unit(heading.cell(0)) && clues.is_unit(heading.cell(1));
    return heading.width() == 1 || (heading.width() == 2 && is_name_and_unit);
  }
  if (all_divided && clues.min_columns == 1) {
    throw InputError(fmt::format("{}:{}: {},{} may be one number or two; add a line of headings above it",
                                 name, first->line, printable(first->cell(0)), printable(first->cell(1))));
  }
  return !all_divided;
}

}  // namespace

CellKind kind_of_cell(std::string_view cell) {
  if (cell.empty()) return CellKind::empty;
  if (cell == kUncomputedCell) return CellKind::number;
  if (cell.find_first_of(kDigits) == std::string_view::npos)
    return is_failed_number(cell) ? CellKind::failed_number : CellKind::word;
  const TypedNumber number = read_number(cell);
  const bool is_number = number.reading != TypedNumber::Reading::none &&
                         number.rest.find_first_of(" \t,;|-:0123456789") == std::string_view::npos;
  return is_number ? CellKind::number : is_failed_number(cell) ? CellKind::failed_number : CellKind::code;
}

size_t TableRow::width() const {
  size_t count = cells.size();
  while (count > 0 && cells[count - 1].empty()) --count;
  return count;
}

bool TableRow::holds_number() const { return std::ranges::find(kinds, CellKind::number) != kinds.end(); }

std::vector<TableRow> split_rows(std::string_view text, char separator, const std::string& name,
                                 size_t max_rows) {
  std::vector<TableRow> rows;
  bool follows_blank_line = false;
  for (RowSplitter splitter(text, separator, name); !splitter.at_end() && rows.size() < max_rows;) {
    TableRow row = splitter.next_row();
    row.follows_blank_line = std::exchange(follows_blank_line, row.width() == 0);
    if (row.width() > 0) rows.push_back(std::move(row));
  }
  return rows;
}

char find_separator(std::string_view text, const std::string& name, const SeparatorClues& clues) {
  std::vector<SeparatorTrial> trials;
  for (const char separator : {'\t', ';', '|', ',', kNoSeparator, ' '}) {
    if (auto trial = try_separator(text, separator, name, clues)) trials.push_back(std::move(*trial));
  }
  // Notes and titles hold spaces too, so spaces separate only where nothing else gives numbers.
  const auto merit = [](const SeparatorTrial& trial) {
    return std::pair(trial.has_heading && trial.numeric_characters > 0,
                     trial.numeric_characters / (trial.separator == ' ' ? 3 : 1));
  };
  if (trials.empty()) return kNoSeparator;
  const auto best = std::ranges::max_element(trials, {}, merit);
  // If no separator gives a number, the one that met an error explains why.
  const auto failed = std::ranges::find_if(trials, &SeparatorTrial::has_failed);
  if (best->numeric_characters == 0 && failed != trials.end()) return failed->separator;
  const auto comma = std::ranges::find(trials, ',', &SeparatorTrial::separator);
  if (best->separator != kNoSeparator || comma == trials.end()) return best->separator;
  return is_one_column_of_decimal_commas(comma->rows, name, clues) ? kNoSeparator : ',';
}

}  // namespace twinyield
