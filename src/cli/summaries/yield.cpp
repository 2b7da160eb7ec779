#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "cli/summaries/summary.h"
#include "results/columns.h"
#include "text/shell.h"
#include "text/text.h"

namespace twinyield::cli {
namespace {

/// Returns the worst cable by the limit that costs most, or with no limits by the first metric.
std::optional<uint64_t> worst_sample(const YieldSummary& summary) {
  if (const LimitSummary* limit = costliest_limit(summary)) return limit->worst_sample;
  return summary.metrics.empty() ? std::nullopt : summary.metrics.front().worst_sample;
}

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

Json as_json(const YieldSummary& summary, const std::string& result) {
  Json json{{"title", summary.title},       {"result", result},
            {"seed", summary.seed},         {"samples", summary.samples},
            {"passed", summary.passed},     {"invalid", summary.invalid},
            {"yield", summary.yield.value}, {"yield_interval", {summary.yield.low, summary.yield.high}},
            {"limits", Json::array()},      {"metrics", Json::object()},
            {"impossible", Json::array()},  {"tables", table_accounts_as_json(accounts_in(result))},
            {"warnings", summary.warnings}};
  if (const auto worst = worst_sample(summary)) json["worst_sample"] = *worst;
  if (const auto& check = summary.surrogate) {
    json["surrogate"] = {{"used", check->used},
                         {"solves", check->solves},
                         {"checked", check->checked},
                         {"error", check->error}};
  }
  for (const LimitSummary& limit : summary.limits) {
    json["limits"].push_back({{"name", limit.name},
                              {"metric", limit.metric},
                              {"unit", limit.unit},
                              {"yield", limit.yield.value},
                              {"yield_interval", {limit.yield.low, limit.yield.high}},
                              {"tightest_frequency", limit.tightest_frequency},
                              {"worst_sample", limit.worst_sample},
                              {"worst_margin", limit.worst_margin},
                              {"worst_frequency", limit.worst_frequency}});
  }
  for (const MetricSummary& metric : summary.metrics) {
    Json& entry = json["metrics"][metric.name];
    entry = {{"unit", metric.unit}, {"nominal", metric.nominal},
             {"mean", metric.mean}, {"std", metric.standard_deviation},
             {"min", metric.min},   {"max", metric.max}};
    if (metric.worst_sample) entry["worst_sample"] = *metric.worst_sample;
  }
  json.update({{"unsolved", summary.unsolved}, {"unsolved_by_cause", Json::array()}});
  for (const auto& [key, causes] :
       {std::pair("impossible", &summary.impossible), {"unsolved_by_cause", &summary.unsolved_by_cause}}) {
    for (const ImpossibleCables& cables : *causes)
      json[key].push_back({{"status", cables.status}, {"reason", cables.reason}, {"count", cables.count}});
  }
  return json;
}

std::string verdict_of(const YieldSummary& summary) {
  return fmt::format("{}  (95 % interval {} to {}): {} of {} pass{}", percent(summary.yield.value),
                     percent(summary.yield.low), percent(summary.yield.high), grouped(summary.passed),
                     counted(summary.samples, "cable", "cables"),
                     summary.limits.empty() ? ", as the study sets no limit" : "");
}

void print_summary(const YieldSummary& summary, const std::string& result, const Arguments& arguments) {
  if (arguments.json) {
    print_json(as_json(summary, result));
  } else {
    print_verdict(summary);
    print_limits(summary);
    print_metrics(summary);
    fmt::print("\n");
    if (summary.surrogate && summary.surrogate->used) {
      fmt::print("Surrogate: fitted to {}; its largest error on {} other cables is {:.3f} dB\n",
                 counted(summary.surrogate->solves, "field solve", "field solves"),
                 summary.surrogate->checked, summary.surrogate->error);
    }
    print_table_accounts(accounts_in(result));
    fmt::print("Result: {}\n", result);
    if (const auto worst = worst_sample(summary)) {
      fmt::print("Worst cable: twinyield solve {} --sample {}\n", shell_word(result), *worst);
    }
  }
  print_warnings(summary.warnings, arguments.quiet);
}

}  // namespace twinyield::cli
