#include "analyses/comparison/measured_set.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "analyses/floor/control_chart.h"
#include "analyses/opening/open_result.h"
#include "stats/binomial.h"
#include "study/conditions.h"
#include "study/stored_run.h"
#include "text/text.h"

namespace twinyield {
namespace {

using Json = nlohmann::ordered_json;

Json or_null(const std::optional<double>& value) { return value ? Json(*value) : Json(); }

void add_warnings(const MeasuredCable& cable, std::vector<std::string>& warnings) {
  for (const auto* list : {&cable.line.warnings, &cable.comparison.warnings}) {
    for (const std::string& warning : *list) {
      if (std::ranges::find(warnings, warning) == warnings.end()) warnings.push_back(warning);
    }
  }
}

Json json_of(const MeasuredCable& cable, const StudyDefinition& study, const TestFloor& floor) {
  const Comparison& comparison = cable.comparison;
  Json json{{"file", cable.reel.name},
            {"verdict", name_of(cable.verdict())},
            {"reason", cable.fault.empty() ? Json() : Json(cable.fault)}};
  if (floor.has_sheet()) json.update(sheet_row_as_json(cable.reel.length, cable.reel.origin, floor.labels()));
  json.update(cable.fault.empty() ? order_as_json(cable.line)
                                  : Json{{"port_order", nullptr}, {"port_order_source", nullptr}});
  json.update({{"assumed", cable.line.assumptions},
               {"quality", quality_as_json(cable.quality)},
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
  for (const auto& [metric, value] : comparison.scalars) json["scalars"][metric->name] = value;
  for (size_t l = 0; l < comparison.limits.size(); ++l) {
    const LimitComparison& limit = comparison.limits[l];
    json["limits"].push_back({{"name", limit.name},
                              {"verdict", name_of(limit.verdict)},
                              {"reason", limit.reason.empty() ? Json() : Json(limit.reason)},
                              {"margin", or_null(limit.margin)},
                              {"frequency", nullptr}});
    if (limit.margin) json["limits"].back()[study.limits[l].axis().name] = limit.position;
  }
  return json;
}

Json json_of(const MeasuredCount& count, const YieldSummary& predicted) {
  const bool any = count.judged() > 0;
  return {{"passed", count.passed},
          {"passed_where_measured", count.passed_in_part},
          {"failed", count.failed},
          {"not_judged", count.not_judged},
          {"share", any ? Json(count.share()) : Json()},
          {"share_interval", any ? Json(count.interval()) : Json()},
          {"yield", predicted.yield.value},
          {"yield_interval", {predicted.yield.low, predicted.yield.high}}};
}

}  // namespace

std::array<double, 2> MeasuredCount::interval() const {
  return undecided_share_interval(passed, not_judged, judged() + not_judged);
}

MeasuredSet::MeasuredSet(const StoredResult& result, const MeasurementOptions& options, bool keep_curves)
    : predicted(read_run_summary(result)),
      study(as_it_ran(study_in(result))),
      floor(study.definition(), options),
      warnings(floor.warnings()) {
  if (const auto& run = study.definition().stored_run; !run->notice.empty()) warnings.push_back(run->notice);
  StoredResult bands = result;
  if (!options.condition.empty()) {
    const std::string name = condition_named(study.definition(), options.condition).name;
    study = in_condition(study, name);
    predicted = YieldSummary(*std::ranges::find(predicted.conditions, name, &YieldSummary::condition));
    bands = reading_result(
        result, [&](const Hdf5Node& file) { return StoredResult(file.child("conditions/" + name)); });
  }
  std::vector<std::string> faults;
  for (const ListedReel& reel : floor.reels()) {
    MeasuredCable& cable = cables.emplace_back(reel);
    try {
      cable.line = floor.read(reel, &cable.quality);
      cable.comparison = compare(bands, study.definition(), cable.line);
      std::ranges::copy(cable.comparison.assumptions, std::back_inserter(cable.line.assumptions));
      if (!keep_curves) cable.comparison.curves.clear();
    } catch (const InputError& error) {
      cable = {reel};
      cable.fault = faults.emplace_back(about_file(printable(reel.name, 400), error.what()));
      cable.comparison.warnings = {cable.fault};
      for (const Limit& limit : study.definition().limits)
        cable.comparison.limits.push_back(
            {.name = limit.name, .unit = std::string(limit.metric->unit()), .reason = cable.fault});
    }
    cable.line.mixed = cable.line.board_path = {};
    cable.line.alternatives.clear();
    add_warnings(cable, warnings);
  }
  if (floor.has_sheet() ? faults.size() == cables.size() : !faults.empty())
    throw InputError(fmt::format("{}", fmt::join(faults, "\n")));
}

MeasuredCount MeasuredSet::count() const {
  MeasuredCount count;
  for (const MeasuredCable& cable : cables) {
    const Verdict verdict = cable.verdict();
    count.passed += verdict == Verdict::passes || verdict == Verdict::passes_where_measured ? 1 : 0;
    count.passed_in_part += verdict == Verdict::passes_where_measured ? 1 : 0;
    count.failed += verdict == Verdict::fails ? 1 : 0;
    count.not_judged += verdict == Verdict::not_judged ? 1 : 0;
  }
  return count;
}

Json MeasuredSet::as_json() const {
  Json json{{"title", study.title()},
            {"summary", json_of(count(), predicted)},
            {"boards", floor.boards() ? floor.boards()->as_json() : Json()},
            {"files", Json::array()},
            {"warnings", warnings}};
  for (const MeasuredCable& cable : cables)
    json["files"].push_back(json_of(cable, study.definition(), floor));
  return json;
}

Json quality_as_json(const std::optional<Quality>& quality) {
  if (!quality) return nullptr;
  return {{"passivity", quality->passivity},
          {"reciprocity", quality->reciprocity},
          {"causality", quality->causality}};
}

Json order_as_json(const MeasuredLine& line) {
  Json ports = Json::array();
  for (const size_t port : line.order) ports.push_back(port + 1);
  return {{"port_order", ports}, {"port_order_source", name_of(line.source)}};
}

}  // namespace twinyield
