#include <cmath>
#include <nlohmann/json.hpp>

#include "report/page_data.h"
#include "results/columns.h"

namespace twinyield::report {
namespace {

Json outline_of(const Hdf5Node& file) {
  Json parts = Json::array();
  const Hdf5Node outline = file.child("outline");
  for (const std::string& name : outline.children()) {
    if (!name.ends_with("_x")) continue;
    const std::string part = name.substr(0, name.size() - 2);
    parts.push_back({{"name", part},
                     {"x", rounded(outline.child(name).read())},
                     {"y", rounded(outline.child(part + "_y").read())}});
  }
  return parts;
}

Json inputs_of(const Hdf5Node& file) {
  Json inputs = Json::array();
  for (const std::string& key : file.child("inputs").children()) {
    const Hdf5Node column = file.child("inputs/" + key);
    double count = 0;
    double mean = 0;
    double squares = 0;
    double low = HUGE_VAL;
    double high = -HUGE_VAL;
    for_each_value(column, [&](uint64_t /*sample*/, double value) {
      const double change = value - mean;
      mean += change / ++count;
      squares += change * (value - mean);
      std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
    });
    inputs.push_back({{"key", key},
                      {"meaning", column.text("long_name")},
                      {"unit", column.text("units")},
                      {"mean", mean},
                      {"std", std::sqrt(squares / count)},
                      {"min", low},
                      {"max", high}});
  }
  return inputs;
}

Json worst_cables_of(const Hdf5Node& file, const YieldSummary& summary) {
  constexpr size_t kListed = 10;
  const std::optional<Ranking> ranking = ranking_by(summary);
  if (!ranking) return nullptr;
  Json json{{"name", ranking->name},
            {"unit", ranking->unit},
            {"is_margin", ranking->is_margin},
            {"cables", Json::array()}};
  for (const uint64_t sample : worst_samples(file, *ranking, kListed)) {
    Json cable{{"sample", sample}, {"value", file.child(ranking->column).read(sample, 1).at(0)}};
    if (ranking->is_margin) {
      const Hdf5Node limit = file.child("limits/" + ranking->name);
      cable[position_in(limit)] = limit.child(position_in(limit)).read(sample, 1).at(0);
    }
    json["cables"].push_back(cable);
  }
  return json;
}

}  // namespace

Json run_data(const Hdf5Node& file, const YieldSummary& summary,
              const std::vector<MeasuredCurves>& measured) {
  Json json{{"measured", Json::array()},
            {"outline", outline_of(file)},
            {"inputs", inputs_of(file)},
            {"bands", bands_of(file, summary, measured, false)},
            {"traces", bands_of(file, summary, measured, true)},
            {"rise_time", file.has("rise_time") ? file.number("rise_time") : 0},
            {"histograms", histograms_of(file, summary)},
            {"causes", causes_of(file, summary)},
            {"worst", worst_cables_of(file, summary)}};
  for (const MeasuredCurves& cable : measured) {
    Json margins = Json::array();
    for (const MeasuredCurves::Margin& margin : cable.margins)
      margins.push_back(margin.value ? Json(*margin.value) : Json());
    json["measured"].push_back({{"name", cable.name}, {"verdict", cable.verdict}, {"margins", margins}});
  }
  return json;
}

}  // namespace twinyield::report
