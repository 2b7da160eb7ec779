#include "text/table/mixtures.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "text/number.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Fewer readings than this may lie close together by chance.
constexpr size_t kFewestOfAKind = 3;

std::optional<std::string> two_kinds_by_label(std::span<const TableRow* const> rows,
                                              std::span<const double> values, size_t place) {
  constexpr size_t kMostKinds = 12;
  constexpr double kGapInRanges = 3;
  std::map<std::string_view, std::vector<double>> kinds;
  for (size_t i = 0; i < rows.size() && kinds.size() <= kMostKinds; ++i)
    kinds[rows[i]->cell(place)].push_back(values[i]);
  if (kinds.size() > kMostKinds) return std::nullopt;
  // A number beside the readings is a setting that they follow, and no label.
  std::erase_if(kinds, [](const auto& kind) {
    return kind.second.size() < kFewestOfAKind || kind_of_cell(kind.first) == CellKind::number;
  });
  double widest = 0;
  for (auto& [label, own] : kinds) {
    std::ranges::sort(own);
    widest = std::max(widest, own.back() - own.front());
  }
  for (const auto& [lower, below] : kinds) {
    for (const auto& [upper, above] : kinds) {
      if (widest > 0 && above.front() - below.back() > kGapInRanges * widest)
        return fmt::format(R"(those with "{}" in column {} lie far above those with "{}")",
                           printable(upper, 40), place + 1, printable(lower, 40));
    }
  }
  return std::nullopt;
}

}  // namespace

bool is_summary(std::string_view cell, std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::reduce(values.begin(), values.end()) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  const TypedNumber number = read_number(cell, Comma::decimal);
  return std::ranges::any_of(
      std::array{mean, std::sqrt(squares / count), std::sqrt(squares / (count - 1))}, [&](double statistic) {
        return std::abs(number.value() - statistic) <= 0.51 * number.last_digit() + 1e-12 * std::abs(mean);
      });
}

std::optional<size_t> find_summaries(std::span<const std::string_view> cells) {
  constexpr size_t kMostSummaries = 8;
  std::vector<double> values;
  double finest = HUGE_VAL;
  for (size_t first = 0; first < cells.size(); ++first) {
    if (first > kFewestOfAKind && first + kMostSummaries >= cells.size()) {
      // A reading may equal the mean by chance, but not in more digits than any other has, or in ten.
      const double fine = std::max(finest, 1e-9 * std::abs(values[0] - values[1]));
      for (const std::string_view cell : cells.subspan(first)) {
        if (read_number(cell, Comma::decimal).last_digit() < fine / 2 && is_summary(cell, values))
          return first;
      }
    }
    const TypedNumber number = read_number(cells[first], Comma::decimal);
    values.push_back(number.value());
    finest = std::min(finest, number.last_digit());
  }
  return std::nullopt;
}

std::optional<std::string> find_two_kinds(std::span<const TableRow* const> rows,
                                          std::span<const double> values) {
  constexpr size_t kMostLabels = 20;
  for (size_t place = 0; place < std::min(rows.front()->cells.size(), kMostLabels); ++place) {
    if (auto found = two_kinds_by_label(rows, values, place)) return found;
  }
  // With no label to go by, the gap must be wider.
  constexpr double kGapInRanges = 10;
  std::vector<double> sorted(values.begin(), values.end());
  std::ranges::sort(sorted);
  for (size_t above = kFewestOfAKind; above + kFewestOfAKind <= sorted.size(); ++above) {
    const double gap = sorted[above] - sorted[above - 1];
    const double ranges = (sorted[above - 1] - sorted.front()) + (sorted.back() - sorted[above]);
    if (ranges > 0 && gap > kGapInRanges * ranges)
      return fmt::format("{} of them lie far above the other {}", sorted.size() - above, above);
  }
  return std::nullopt;
}

}  // namespace twinyield
