#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "cli/summaries/summary.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

void print_ranking(const SensitivitySummary& summary, const std::string& heading,
                   const SobolIndices& indices) {
  constexpr double kBarWidth = 20;
  std::vector<size_t> order(indices.total.size());
  std::iota(order.begin(), order.end(), 0);
  // The inputs that a group has already come after the rest, so that the first row is the leading cause.
  const std::vector<size_t> separate = summary.separate_factors();
  std::ranges::stable_sort(order, {}, [&](size_t i) {
    return std::pair(i < summary.inputs.size() && std::ranges::find(separate, i) == separate.end(),
                     -indices.total[i].value);
  });
  const auto interval = [](const SobolIndex& index) {
    return fmt::format("{:.3f} to {:.3f}", index.low, index.high);
  };
  std::vector<std::vector<std::string>> rows{
      {heading, "", "total", "95 % interval", "first order", "95 % interval"}};
  for (const size_t i : order) {
    const bool is_group = i >= summary.inputs.size();
    rows.push_back({(is_group ? "  all of " : "  ") + printable(summary.factor(i), 200),
                    std::string(static_cast<size_t>(std::clamp(std::round(kBarWidth * indices.total[i].value),
                                                               0.0, kBarWidth)),
                                '#'),
                    fmt::format("{:.3f}", indices.total[i].value), interval(indices.total[i]),
                    fmt::format("{:.3f}", indices.first[i].value), interval(indices.first[i])});
  }
  print_table(rows, 2);
}

/// Prints the leading cause in each decade of frequency, or in each part of a narrower band.
void print_bands(const SensitivitySummary& summary) {
  const std::vector<double>& grid = summary.frequencies;
  const double decades = std::log10(grid.back() / grid.front());
  const double bands = std::clamp(std::round(decades), 3.0, 8.0);
  std::vector<std::vector<std::string>> rows{{"metric", "band", "leading cause", "mean total"}};
  for (const auto& [metric, indices] : summary.distinct_over_frequency()) {
    for (size_t first = 0, band = 1; first < grid.size(); ++band) {
      const double top =
          grid.front() * std::pow(10, decades * static_cast<double>(band) / bands) * (1 + 1e-9);
      const auto end = std::max<size_t>(std::ranges::upper_bound(grid, top) - grid.begin(), first + 1);
      std::pair<double, size_t> leader{0, 0};
      for (const size_t factor : summary.separate_factors()) {
        double sum = 0;
        for (size_t f = first; f < end; ++f) sum += indices[f].total[factor].value;
        leader = std::max(leader, {sum / static_cast<double>(end - first), factor});
      }
      if (leader.first > 0) {
        rows.push_back({printable(metric), hertz(grid[first], 3) + " to " + hertz(grid[end - 1], 3),
                        printable(summary.factor(leader.second), 200), fmt::format("{:.2f}", leader.first)});
      }
      first = end;
    }
  }
  if (rows.size() > 1) print_table(rows, 3);
}

}  // namespace

void print_summary(const SensitivitySummary& summary) {
  fmt::print(
      "{}\n\nSobol indices from {} and {}.\nA total index is the share of the variance that an input has a "
      "hand in, alone or with others.\n",
      printable(summary.title, 1000), counted(summary.samples, "sample", "samples"),
      counted(summary.cables, "cable", "cables"));
  for (const auto& [name, meaning, unit, indices, failing] : summary.outputs) {
    if (indices.standard_deviation == 0) {
      fmt::print("\n{}: {} does not vary\n", printable(name), printable(meaning));
    } else {
      print_ranking(summary,
                    fmt::format("{}: {}, std {}", printable(name), printable(meaning),
                                with_unit(indices.standard_deviation, unit)),
                    indices);
    }
  }
  if (summary.existence) print_ranking(summary, "whether a cable can exist", *summary.existence);
  print_bands(summary);
  fmt::print("\n");
  if (std::ranges::any_of(summary.inputs,
                          [](const std::string& name) { return name.find('+') != std::string::npos; }))
    fmt::print("Inputs joined by + are correlated, and so are treated as one group.\n");
  if (summary.surrogate_error > 0)
    fmt::print("Surrogate: its largest error is {:.3f} dB\n", summary.surrogate_error);
}

}  // namespace twinyield::cli
