#include <nlohmann/json.hpp>

#include "report/page_data.h"
#include "results/columns.h"

namespace twinyield::report {
namespace {

Json worst_cables_of(const Hdf5Node& file, const YieldSummary& summary) {
  constexpr size_t kListed = 10;
  const std::optional<Ranking> ranking = ranking_by(summary);
  if (!ranking) return nullptr;
  Json json{{"name", ranking->name},
            {"unit", ranking->unit},
            {"is_margin", ranking->is_margin},
            {"cables", Json::array()}};
  const Hdf5Node rows = worst_cables_in(file);
  for (const uint64_t sample : worst_samples(file, *ranking, kListed)) {
    const uint64_t row = has_every_row(file) ? sample : json["cables"].size();
    Json cable{{"sample", sample}, {"value", rows.child(ranking->column).read(row, 1).at(0)}};
    if (ranking->is_margin) {
      const Hdf5Node limit = rows.child("limits/" + ranking->name);
      cable[position_in(limit)] = limit.child(position_in(limit)).read(row, 1).at(0);
    }
    json["cables"].push_back(cable);
  }
  return json;
}

}  // namespace

Json run_data(const Hdf5Node& file, const YieldSummary& summary, std::span<const MeasuredCable> measured) {
  Json json{{"measured", Json::array()},

            {"bands", bands_of(file, summary, measured, false)},
            {"traces", bands_of(file, summary, measured, true)},
            {"rise_time", file.has("rise_time") ? file.number("rise_time") : 0},
            {"histograms", histograms_of(file, summary)},
            {"causes", causes_of(file, summary)},
            {"worst", worst_cables_of(file, summary)}};
  for (const MeasuredCable& cable : measured) {
    Json margins = Json::array();
    for (const LimitComparison& limit : cable.comparison.limits)
      margins.push_back(limit.margin ? Json(*limit.margin) : Json());
    json["measured"].push_back({{"name", std::filesystem::path(cable.name).filename()},
                                {"verdict", name_of(cable.comparison.verdict())},
                                {"margins", margins}});
  }
  return json;
}

}  // namespace twinyield::report
