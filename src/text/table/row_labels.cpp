#include "text/table/row_labels.h"

#include <algorithm>
#include <array>
#include <map>

#include "text/text.h"

namespace twinyield {
namespace {

// clang-format off
constexpr auto kStatisticWords = std::to_array<std::string_view>({
    "mean", "average", "avg", "ave", "median", "xbar", "std", "stdev", "stddev", "sd", "sigma", "σ", "deviation",
    "variance", "range", "min", "minimum", "max", "maximum", "total", "subtotal", "sum", "count", "cp", "cpk", "cpm",
    "pp", "ppk", "nominal", "nom", "target", "setpoint", "tolerance", "tol", "limit", "limits", "spec", "usl", "lsl",
    "ucl", "lcl", "utl", "ltl", "mittelwert", "standardabweichung", "summe", "anzahl", "soll", "sollwert", "toleranz",
    "moyenne", "平均", "平均値", "平均值", "最大", "最大値", "最大值", "最小", "最小値", "最小值", "標準偏差", "标准差", "上限",
    "下限"});
constexpr auto kQualifiers = std::to_array<std::string_view>({
    "upper", "lower", "high", "low", "standard", "dev", "value", "overall", "grand", "sample", "control",
    "specification", "of", "x"});
// clang-format on

bool is_decimal_digit(char c) { return c >= '0' && c <= '9'; }
bool is_coded(CellKind kind) { return kind == CellKind::number || kind == CellKind::code; }

/// Orders row numbers, times and ISO dates alike, by their runs of digits.
std::vector<double> runs_of_digits(std::string_view cell) {
  std::vector<double> runs;
  for (size_t i = 0; i < cell.size(); ++i) {
    if (!is_decimal_digit(cell[i])) continue;
    if (i == 0 || !is_decimal_digit(cell[i - 1])) runs.push_back(0);
    runs.back() = 10 * runs.back() + (cell[i] - '0');
  }
  return runs;
}

}  // namespace

bool names_a_statistic(std::string_view label) {
  if (label.size() > 40) return false;
  std::string text = lower_case(label.substr(0, label.find_first_of("([")));
  // "3 sigma" is a statistic, and SD101 is a reel.
  text.erase(0, text.find_first_not_of("+-0123456789 "));
  const auto is_punctuation = [](char c) {
    return std::string_view(".:=_-+/*").find(c) != std::string_view::npos;
  };
  std::ranges::replace_if(text, is_punctuation, ' ');
  bool has_statistic = false;
  for (const std::string_view word : split(text, ' ')) {
    if (std::ranges::find(kStatisticWords, word) != kStatisticWords.end()) {
      has_statistic = true;
    } else if (!word.empty() && std::ranges::find(kQualifiers, word) == kQualifiers.end()) {
      return false;
    }
  }
  return has_statistic;
}

RowLabels::RowLabels(std::span<const TableRow> rows, size_t column) : column_(column) {
  std::vector<const TableRow*> readings;
  std::map<std::string_view, size_t> uses;
  for (const TableRow& row : rows) {
    if (row.is_comment || row.kind(column) != CellKind::number) continue;
    readings.push_back(&row);
    if (const auto place = statistic_cell(row)) ++uses[row.cell(*place)];
  }
  for (const auto& [label, count] : uses) {
    if (2 * count > readings.size()) shared_label_ = label;
  }
  std::vector<const TableRow*> named;
  std::erase_if(readings,
                [&](const TableRow* row) { return statistic_cell(*row) && named.emplace_back(row); });
  constexpr size_t kMaxLabelColumns = 8;
  for (size_t place = 0; place < std::min(column, kMaxLabelColumns); ++place) learn_column(readings, place);

  // An operator may be called Max. Such rows are numbered like the rest, and no other statistic is.
  std::erase_if(named, [&](const TableRow* row) { return !is_counted(*row); });
  if (named.empty() || readings.empty()) return;
  const auto differs_in = [&](size_t place) {
    return std::ranges::any_of(
        named, [&](const TableRow* row) { return row->cell(place) != named[0]->cell(place); });
  };
  const size_t place = statistic_cell(*named[0]).value_or(0);
  const bool is_amid = named[0] > readings.front() && named[0] < readings.back();
  if (shared_label_.empty() && !differs_in(place) && (named.size() == 1 ? is_amid : differs_in(column)))
    shared_label_ = named[0]->cell(place);
}

void RowLabels::learn_column(std::span<const TableRow* const> readings, size_t place) {
  size_t coded = 0;
  size_t with_digit_first = 0;
  size_t rises = 0;
  size_t falls = 0;
  size_t first = 0;
  size_t last = 0;
  for (size_t i = 0; i < readings.size(); ++i) {
    if (!is_coded(readings[i]->kind(place))) continue;
    const std::string_view cell = readings[i]->cell(place);
    if (coded++ == 0) first = last = i;
    with_digit_first +=
        is_decimal_digit(cell.front()) || readings[i]->kind(place) == CellKind::number ? 1 : 0;
    const auto order = runs_of_digits(cell) <=> runs_of_digits(readings[last]->cell(place));
    rises += order > 0 ? 1 : 0;
    falls += order < 0 ? 1 : 0;
    last = i;
  }
  // Rows above the first coded label and below the last may be a preamble or a footer, so they have no vote.
  if (coded < 2 || 2 * coded <= last - first + 1 || 8 * coded < readings.size()) return;
  coded_columns_.push_back({place, 5 * with_digit_first >= 4 * coded});
  if (!counter_ && 2 * rises >= coded && 5 * falls <= rises) counter_ = place;
}

std::optional<size_t> RowLabels::statistic_cell(const TableRow& row) const {
  // Statistics beside the readings, on their right, say nothing about that row's reading.
  const size_t end = column_ == 0 && row.width() == 2 ? 2 : std::min(column_ + 1, row.cells.size());
  for (size_t place = 0; place < end; ++place) {
    const std::string_view cell = row.cell(place);
    const bool ends_in_digit = !cell.empty() && is_decimal_digit(cell.back());
    if (!ends_in_digit && cell != shared_label_ && names_a_statistic(cell)) return place;
  }
  return std::nullopt;
}

std::string_view RowLabels::text_of(const TableRow& row) const {
  const auto first = std::ranges::find_if_not(row.cells, &std::string::empty);
  return row.cell(statistic_cell(row).value_or(first - row.cells.begin()));
}

Label RowLabels::classify(const TableRow& row) const {
  if (statistic_cell(row)) return Label::statistic;
  for (const auto& [place, starts_with_digit] : coded_columns_) {
    const CellKind kind = row.kind(place);
    if (kind == CellKind::empty || kind == CellKind::failed_number) continue;
    const bool is_usual =
        kind == CellKind::number ||
        (kind == CellKind::code && (!starts_with_digit || is_decimal_digit(row.cell(place)[0])));
    return is_usual ? Label::usual : Label::unusual;
  }
  // A word in a column that the readings leave empty is a label too, if nothing else identifies the row.
  const auto first = std::ranges::find_if_not(row.cells, &std::string::empty) - row.cells.begin();
  const bool has_word = static_cast<size_t>(first) < column_ && row.kind(first) == CellKind::word;
  return count_up() && has_word ? Label::unusual : Label::absent;
}

bool RowLabels::is_counted(const TableRow& row) const {
  return counter_ && is_coded(row.kind(*counter_)) && statistic_cell(row) != counter_;
}

bool RowLabels::count_continues(const TableRow& before, const TableRow& after) const {
  return counter_ && runs_of_digits(after.cell(*counter_)) >= runs_of_digits(before.cell(*counter_));
}

}  // namespace twinyield
