#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "analyses/comparison/measured_cable.h"
#include "cli/commands.h"
#include "cli/ports.h"
#include "stats/binomial.h"
#include "text/text.h"
#include "twinyield/result.h"

namespace twinyield::cli {
namespace {

struct PassCount {
  uint64_t passed = 0;          ///< These cables fail no limit.
  uint64_t passed_in_part = 0;  ///< So many of those were not measured wherever a limit applies.
  uint64_t failed = 0;

  [[nodiscard]] uint64_t judged() const { return passed + failed; }
  [[nodiscard]] double share() const { return static_cast<double>(passed) / static_cast<double>(judged()); }
};

PassCount count_passes(std::span<const MeasuredCable> cables) {
  PassCount count;
  for (const MeasuredCable& cable : cables) {
    const Verdict verdict = cable.comparison.verdict();
    count.passed += verdict == Verdict::passes || verdict == Verdict::passes_where_measured ? 1 : 0;
    count.passed_in_part += verdict == Verdict::passes_where_measured ? 1 : 0;
    count.failed += verdict == Verdict::fails ? 1 : 0;
  }
  return count;
}

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json as_json(const MeasuredCable& cable, const StudyDefinition& study) {
  const Comparison& comparison = cable.comparison;
  Json json{{"file", cable.name}, {"verdict", name_of(comparison.verdict())}};
  json.update(order_as_json(cable.line));
  json.update({{"assumed", cable.line.assumptions},
               {"frequencies", comparison.frequencies},
               {"metrics", Json::object()},
               {"scalars", Json::object()},
               {"limits", Json::array()}});
  for (const MetricComparison& metric : comparison.metrics) {
    json["metrics"][metric.name] = {{"worst", metric.worst},
                                    {"worse_than", or_null(metric.worse_than)},
                                    {"inside", metric.inside},
                                    {"from_median", or_null(metric.from_median)}};
  }
  for (const auto& [metric, value] : comparison.scalars) json["scalars"][std::string(metric->name)] = value;
  for (size_t l = 0; l < comparison.limits.size(); ++l) {
    const LimitComparison& limit = comparison.limits[l];
    json["limits"].push_back({{"name", limit.name},
                              {"verdict", name_of(limit.verdict)},
                              {"margin", or_null(limit.margin)},
                              {"frequency", nullptr}});
    if (limit.margin)
      json["limits"].back()[study.limits[l].is_over_time() ? "time" : "frequency"] = limit.position;
  }
  return json;
}

Json as_json(const PassCount& count, const YieldSummary& predicted) {
  const bool any = count.judged() > 0;
  return {{"passed", count.passed},
          {"passed_where_measured", count.passed_in_part},
          {"failed", count.failed},
          {"share", any ? Json(count.share()) : Json()},
          {"share_interval", any ? Json(share_interval(count.passed, count.judged())) : Json()},
          {"yield", predicted.yield.value},
          {"yield_interval", {predicted.yield.low, predicted.yield.high}}};
}

void print_overview(std::span<const MeasuredCable> cables, const YieldSummary& predicted) {
  std::vector<std::vector<std::string>> rows{{"file", "verdict", "ports"}};
  for (const LimitSummary& limit : predicted.limits) rows[0].push_back(printable(limit.name) + " margin");
  for (const MeasuredCable& cable : cables) {
    rows.push_back({cable.name,
                    predicted.limits.empty() ? "-" : std::string(name_of(cable.comparison.verdict())),
                    fmt::format("{} ({})", describe(cable.line.order), name_of(cable.line.source))});
    for (const LimitComparison& limit : cable.comparison.limits)
      rows.back().push_back(limit.margin ? with_unit(*limit.margin, limit.unit) : "not judged");
  }
  print_table(rows, 3);
  const PassCount count = count_passes(cables);
  if (predicted.limits.empty() || count.judged() == 0) return;
  const auto [low, high] = share_interval(count.passed, count.judged());
  fmt::print(
      "\nMeasured:  {}  (95 % interval {} to {}): {} of {} pass{}\n", percent(count.share()), percent(low),
      percent(high), count.passed, counted(count.judged(), "file", "files"),
      count.passed_in_part > 0 ? fmt::format(", {} of them only where measured", count.passed_in_part) : "");
  fmt::print("Predicted: {}  (95 % interval {} to {})\n", percent(predicted.yield.value),
             percent(predicted.yield.low), percent(predicted.yield.high));
}

void print_details(const MeasuredCable& cable, const StudyDefinition& study) {
  const Comparison& comparison = cable.comparison;
  fmt::print("\n{}: {}\nIt reaches {} of the result's {}.\n", cable.name, explain(cable.line.order),
             comparison.frequencies, counted(study.frequencies.size(), "frequency", "frequencies"));
  for (const std::string& assumption : cable.line.assumptions) fmt::print("Assumed: {}\n", assumption);
  const std::string band =
      fmt::format("inside the {:g} to {:g} % band at", 100 * study.output.quantiles.front(),
                  100 * study.output.quantiles.back());
  std::vector<std::vector<std::string>> rows{{"metric", "worst", "worse than", band, "from the median"}};
  for (const MetricComparison& metric : comparison.metrics) {
    rows.push_back(
        {metric.name, with_unit(metric.worst, metric.unit),
         metric.worse_than ? fmt::format("{:.1f} % of cables", 100 * *metric.worse_than) : "-",
         fmt::format("{:.0f} % of {}", 100 * metric.inside,
                     is_over_time(find_curve_metric(metric.name)->curve) ? "times" : "frequencies"),
         metric.from_median
             ? (*metric.from_median < 0 ? "" : "+") + with_unit(*metric.from_median, metric.unit)
             : "-"});
  }
  for (const auto& [metric, value] : comparison.scalars)
    rows.push_back({std::string(metric->name), with_unit(value, metric->unit())});
  print_table(rows, 1);
  if (comparison.limits.empty()) return;
  rows = {{"limit", "verdict", "margin", "at"}};
  for (size_t l = 0; l < comparison.limits.size(); ++l) {
    const LimitComparison& limit = comparison.limits[l];
    rows.push_back({printable(limit.name), std::string(name_of(limit.verdict))});
    if (limit.margin)
      rows.back().insert(rows.back().end(),
                         {with_unit(*limit.margin, limit.unit),
                          place_of_margin(limit.position, study.limits[l].is_over_time())});
  }
  print_table(rows, 2);
}

std::vector<MeasuredCable> measure_all(const StudyDefinition& study, const Arguments& arguments) {
  std::vector<MeasuredCable> cables;
  std::vector<std::string> faults;
  for (const std::string& name : arguments.files) {
    try {
      cables.push_back(measure_cable(name, arguments.file, study, {arguments.ports, arguments.mixed_mode}));
      // A folder of reels would otherwise hold all their S-parameters in memory.
      cables.back().line.mixed = {};
      cables.back().comparison.curves.clear();
    } catch (const InputError& error) {
      faults.emplace_back(error.what());
    }
  }
  if (!faults.empty()) throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
  return cables;
}

}  // namespace

ExitStatus compare_command(const Arguments& arguments) {
  const YieldSummary predicted = read_summary(arguments.file);
  const Study loaded = load_study(arguments.file);
  const StudyDefinition& study = loaded.definition();
  const std::vector<MeasuredCable> cables = measure_all(study, arguments);
  std::vector<std::string> warnings;
  for (const MeasuredCable& cable : cables) add_warnings(cable, warnings);
  if (arguments.json) {
    Json json{{"title", study.title},
              {"summary", as_json(count_passes(cables), predicted)},
              {"files", Json::array()},
              {"warnings", warnings}};
    for (const MeasuredCable& cable : cables) json["files"].push_back(as_json(cable, study));
    print_json(json);
  } else {
    fmt::print("{}\n", printable(study.title, 1000));
    print_overview(cables, predicted);
    if (arguments.details || cables.size() == 1) {
      for (const MeasuredCable& cable : cables) print_details(cable, study);
    } else {
      fmt::print("\nAdd --details for each file's metrics, and for what was assumed of it.\n");
    }
  }
  print_warnings(warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
