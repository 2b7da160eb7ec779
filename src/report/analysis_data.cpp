#include <algorithm>
#include <nlohmann/json.hpp>

#include "report/page_data.h"

namespace twinyield::report {
namespace {

void flatten_into(const Json& grid, std::vector<double>& values) {
  if (!grid.is_array()) return values.push_back(grid.is_number() ? grid.get<double>() : 0);
  for (const Json& inner : grid) flatten_into(inner, values);
}

/// Turns lists within lists into one list, with the last axis running fastest.
void flatten(Json& grid, int digits) {
  std::vector<double> values;
  flatten_into(grid, values);
  grid = rounded(values, digits);
}

}  // namespace

void thin_sweep(Json& sweep) {
  constexpr int kYieldDigits = 8;
  for (const char* key : {"yield", "yield_low", "yield_high"}) {
    flatten(sweep[key], kYieldDigits);
    if (sweep.contains("assembly")) flatten(sweep["assembly"][key], kYieldDigits);
  }
  for (const char* key : {"samples", "invalid", "unsolved", "surrogate_error"}) {
    std::vector<double> values;
    flatten_into(sweep[key], values);
    sweep[key] = std::ranges::max(values);
  }
  const bool plain = sweep["plain"];
  for (Json& limit : sweep["limits"]) {
    for (const char* key : {"yield_low", "yield_high", plain ? "yield" : "worst_margin"}) limit.erase(key);
    flatten(limit[plain ? "worst_margin" : "yield"], kYieldDigits);
  }
  // Metrics that are equal, as LCL and TCL are in a bare cable, need one chart.
  std::vector<Json> means;
  Json distinct = Json::object();
  for (const auto& [name, metric] : sweep["metrics"].items()) {
    if (std::ranges::find(means, metric["mean"]) != means.end()) continue;
    means.push_back(metric["mean"]);
    for (const char* key : {"nominal", "std", "min", "max"}) metric.erase(key);
    flatten(metric["mean"], 6);
    distinct[name] = metric;
  }
  sweep["metrics"] = distinct;
}

Json sensitivity_curves(const SensitivitySummary& summary) {
  Json json{{"separate", summary.separate_factors()},
            {"frequency", rounded(summary.frequencies, 7)},
            {"over_frequency", Json::array()}};
  for (const auto& [metric, indices] : summary.distinct_over_frequency()) {
    Json totals = Json::array();
    for (const size_t factor : summary.separate_factors()) {
      std::vector<double> curve(indices.size());
      std::ranges::transform(indices, curve.begin(),
                             [&](const SobolIndices& at) { return at.total[factor].value; });
      totals.push_back(rounded(curve, 3));
    }
    json["over_frequency"].push_back({{"metric", metric}, {"totals", totals}});
  }
  return json;
}

Json fit_curves(const FitTable& table) {
  // So many of each kind are drawn.
  constexpr size_t kMaxReels = 3;
  Json json{{"parameters", table.parameters}, {"reels", Json::array()}};
  for (const bool explained : {false, true}) {
    std::vector<const FitTable::Reel*> reels;
    for (const FitTable::Reel& reel : table.reels) {
      if (reel.was_fitted() && reel.is_explained == explained) reels.push_back(&reel);
    }
    std::ranges::stable_sort(reels, std::greater(), &FitTable::Reel::residual);
    reels.resize(std::min(reels.size(), kMaxReels));
    for (const FitTable::Reel* reel : reels) {
      json["reels"].push_back({{"file", reel->file},
                               {"explained", explained},
                               {"frequency", rounded(reel->frequencies, 7)},
                               {"measured", rounded(reel->measured, 4)},
                               {"fitted", rounded(reel->fitted, 4)},
                               {"residuals", rounded(reel->residuals, 3)}});
    }
  }
  return json;
}

}  // namespace twinyield::report
