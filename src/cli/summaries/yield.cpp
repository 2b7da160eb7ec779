#include <fmt/format.h>

#include <algorithm>

#include "cli/summaries/summary.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

void print_verdict(const YieldSummary& summary) {
  fmt::print("{}\n\nYield {}\n", printable(summary.title, 1000), verdict_of(summary));
  const auto print_causes = [](uint64_t count, std::string_view what,
                               const std::vector<ImpossibleCables>& causes) {
    if (count > 0) fmt::print("{} {}:\n", counted(count, "cable", "cables"), what);
    for (const ImpossibleCables& cables : causes)
      fmt::print("  {}: {}\n", grouped(cables.count), printable(cables.reason, 200));
  };
  print_causes(summary.invalid, "cannot exist, and count as failed", summary.impossible);
  print_causes(summary.unsolved, "could not be solved, and count as passing only in the interval's upper end",
               summary.unsolved_by_cause);
}

void print_limits(const YieldSummary& summary) {
  if (summary.limits.empty()) return;
  std::vector<std::vector<std::string>> rows{
      {"limit", "metric", "yield", "most often tightest at", "worst margin", "at", "in cable"}};
  for (const LimitSummary& limit : summary.limits) {
    rows.push_back({printable(limit.name), printable(limit.metric), percent(limit.yield.value),
                    hertz(limit.tightest_frequency), with_unit(limit.worst_margin, limit.unit),
                    hertz(limit.worst_frequency), std::to_string(limit.worst_sample)});
  }
  print_table(rows, 2);
}

void print_metrics(const YieldSummary& summary) {
  std::vector<std::vector<std::string>> rows{{"metric", "nominal", "mean", "std", "min", "max"}};
  for (const MetricSummary& metric : summary.metrics) {
    rows.push_back({(metric.is_curve() ? "worst " : "") + printable(metric.name)});
    for (const double value :
         {metric.nominal, metric.mean, metric.standard_deviation, metric.min, metric.max}) {
      rows.back().push_back(with_unit(value, metric.unit));
    }
  }
  print_table(rows, 1);
}

}  // namespace

std::string verdict_of(const YieldSummary& summary) {
  return fmt::format("{}  (95 % interval {} to {}): {} of {} pass{}", percent(summary.yield.value),
                     percent(summary.yield.low), percent(summary.yield.high), grouped(summary.passed),
                     counted(summary.samples, "cable", "cables"),
                     summary.limits.empty() ? ", as the study sets no limit" : "");
}

void print_summary(const YieldSummary& summary) {
  print_verdict(summary);
  print_limits(summary);
  print_metrics(summary);
  fmt::print("\n");
  if (summary.surrogate && summary.surrogate->used) {
    fmt::print("Surrogate: fitted to {}; its largest error on {} other cables is {:.3f} dB\n",
               counted(summary.surrogate->solves, "field solve", "field solves"), summary.surrogate->checked,
               summary.surrogate->error);
  }
}

}  // namespace twinyield::cli
