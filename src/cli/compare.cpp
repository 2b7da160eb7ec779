#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "analysis/comparison.h"
#include "cli/commands.h"
#include "cli/format.h"
#include "cli/ports.h"

#include "io/text.h"
#include "twinyield/result.h"

namespace twinyield::cli {
namespace {

struct Measurement {
  std::string name;
  PortOrder order;
  Comparison comparison;
};

Measurement measure(const Touchstone& file, const StudyDefinition& study, const Arguments& arguments) {
  const auto [order, mixed] = as_measured_cable(file, study, arguments.ports);
  try {
    return {file.name, order, compare(arguments.file, study, mixed)};
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", file.name, error.what()));
  }
}

std::string verdict_on(const LimitComparison& limit) {
  if (!limit.margin) return "not judged";
  return *limit.margin < 0 ? "fails" : limit.whole_band ? "passes" : "passes where measured";
}

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

Json as_json(const Measurement& measurement) {
  Json json{{"file", measurement.name},
            {"port_order", Json::array()},
            {"frequencies", measurement.comparison.frequencies},
            {"metrics", Json::object()},
            {"limits", Json::array()}};
  for (const size_t port : measurement.order) json["port_order"].push_back(port + 1);
  for (const MetricComparison& metric : measurement.comparison.metrics) {
    json["metrics"][metric.name] = {{"worst", metric.worst},
                                    {"worse_than", or_null(metric.worse_than)},
                                    {"inside", metric.inside},
                                    {"from_median", metric.from_median}};
  }
  for (const LimitComparison& limit : measurement.comparison.limits) {
    json["limits"].push_back({{"name", limit.name},
                              {"verdict", verdict_on(limit)},
                              {"margin", or_null(limit.margin)},
                              {"frequency", limit.margin ? Json(limit.frequency) : Json()}});
  }
  return json;
}

void print(const Measurement& measurement, const StudyDefinition& study) {
  const Comparison& comparison = measurement.comparison;
  fmt::print("\n{}: {}\nIt reaches {} of the result's {}.\n", measurement.name, explain(measurement.order),
             comparison.frequencies, counted(study.frequencies.size(), "frequency", "frequencies"));
  const std::string band =
      fmt::format("inside the {:g} to {:g} % band at", 100 * study.output.quantiles.front(),
                  100 * study.output.quantiles.back());
  std::vector<std::vector<std::string>> rows{{"metric", "worst", "worse than", band, "from the median"}};
  for (const MetricComparison& metric : comparison.metrics) {
    rows.push_back({metric.name, with_unit(metric.worst, metric.unit),
                    metric.worse_than ? fmt::format("{:.1f} % of cables", 100 * *metric.worse_than) : "-",
                    fmt::format("{:.0f} % of frequencies", 100 * metric.inside),
                    (metric.from_median < 0 ? "" : "+") + with_unit(metric.from_median, metric.unit)});
  }
  print_table(rows, 1);
  if (comparison.limits.empty()) return;
  rows = {{"limit", "verdict", "margin", "at"}};
  for (const LimitComparison& limit : comparison.limits) {
    rows.push_back({printable(limit.name), verdict_on(limit)});
    if (limit.margin)
      rows.back().insert(rows.back().end(), {with_unit(*limit.margin, limit.unit), hertz(limit.frequency)});
  }
  print_table(rows, 2);
}

}  // namespace

ExitStatus compare_command(const Arguments& arguments) {
  // Only a run has the statistics.
  read_summary(arguments.file);
  const Study loaded = load_study(arguments.file);
  const StudyDefinition& study = loaded.definition();
  std::vector<Measurement> measurements;
  std::vector<std::string> warnings;
  for (const std::string& name : arguments.files) {
    const Touchstone file = read_touchstone(name);
    measurements.push_back(measure(file, study, arguments));
    warnings.insert(warnings.end(), file.warnings.begin(), file.warnings.end());
  }
  if (arguments.json) {
    Json json{{"title", study.title}, {"files", Json::array()}};
    for (const Measurement& measurement : measurements) json["files"].push_back(as_json(measurement));
    print_json(json);
  } else {
    fmt::print("{}\n", printable(study.title, 1000));
    for (const Measurement& measurement : measurements) print(measurement, study);
  }
  print_warnings(warnings, arguments.quiet);
  return kDone;
}

}  // namespace twinyield::cli
