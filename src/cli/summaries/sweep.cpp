#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "cli/summaries/summary.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

using Rows = std::vector<std::vector<std::string>>;

void add_column(Rows& rows, const std::string& heading,
                const std::function<std::string(size_t point)>& cell) {
  rows[0].push_back(printable(heading));
  for (size_t point = 0; point + 1 < rows.size(); ++point) rows[point + 1].push_back(cell(point));
}

Rows rows_of_points(const SweepSummary& sweep) {
  Rows rows(sweep.yield.size() + 1);
  for (size_t axis = 0; axis < sweep.axes.size(); ++axis) {
    add_column(rows, sweep.axes[axis].key, [&](size_t point) {
      return printable(sweep.axes[axis].labels[place_on_grid(sweep.axes, point)[axis]]);
    });
  }
  return rows;
}

void print_grid_of_yields(const SweepSummary& sweep) {
  Rows rows = rows_of_points(sweep);
  if (sweep.is_plain()) {
    add_column(rows, "verdict", [&](size_t point) { return sweep.yield[point] == 1 ? "passes" : "FAILS"; });
  } else {
    const bool has_assembly = !sweep.assembly_yield.empty();
    add_column(rows, has_assembly ? "assembly yield" : "yield", [&](size_t point) {
      return percent((has_assembly ? sweep.assembly_yield : sweep.yield)[point]);
    });
    add_column(rows, "95 % interval", [&](size_t point) {
      return percent((has_assembly ? sweep.assembly_yield_low : sweep.yield_low)[point]) + " to " +
             percent((has_assembly ? sweep.assembly_yield_high : sweep.yield_high)[point]);
    });
    if (has_assembly)
      add_column(rows, "pair yield", [&](size_t point) { return percent(sweep.yield[point]); });
  }
  for (const SweepSummary::Limit& limit : sweep.limits) {
    add_column(rows, limit.name + (sweep.is_plain() ? " margin" : ""), [&](size_t point) {
      return sweep.is_plain() ? with_unit(limit.worst_margin[point], limit.unit)
                              : percent(limit.yield[point]);
    });
  }
  if (std::ranges::max(sweep.invalid) > 0)
    add_column(rows, "impossible",
               [&](size_t point) { return grouped(static_cast<uint64_t>(sweep.invalid[point])); });
  if (std::ranges::max(sweep.unsolved) > 0)
    add_column(rows, "unsolved",
               [&](size_t point) { return grouped(static_cast<uint64_t>(sweep.unsolved[point])); });
  print_table(rows, sweep.axes.size());
}

/// Prints the metrics that a limit names, or else all but those that equal another.
void print_metrics(const SweepSummary& sweep) {
  Rows rows = rows_of_points(sweep);
  std::vector<const std::vector<double>*> shown;
  for (const SweepSummary::Metric& metric : sweep.metrics) {
    const bool limited =
        std::ranges::find(sweep.limits, metric.name, &SweepSummary::Limit::metric) != sweep.limits.end();
    const bool is_twin = std::ranges::any_of(shown, [&](const auto* other) { return *other == metric.mean; });
    if (sweep.limits.empty() ? is_twin : !limited) continue;
    shown.push_back(&metric.mean);
    add_column(
        rows,
        fmt::format("{}{}{}", sweep.is_plain() ? "" : "mean ", metric.is_curve ? "worst " : "", metric.name),
        [&](size_t point) { return with_unit(metric.mean[point], metric.unit); });
  }
  if (!shown.empty()) print_table(rows, sweep.axes.size());
}

}  // namespace

void print_summary(const SweepSummary& sweep) {
  fmt::print("{}\n", printable(sweep.title, 1000));
  if (!sweep.limits.empty() || std::ranges::min(sweep.yield) < 1) print_grid_of_yields(sweep);
  print_metrics(sweep);
  fmt::print("\n");
  if (const double error = std::ranges::max(sweep.surrogate_error); error > 0)
    fmt::print("Surrogate: its largest error is {:.3f} dB\n", error);
}

}  // namespace twinyield::cli
