#include "results/json/fit.h"

#include <nlohmann/json.hpp>

namespace twinyield {
namespace {

nlohmann::ordered_json reel_as_json(const FitTable& table, const FitTable::Reel& reel) {
  nlohmann::ordered_json json{{"file", reel.file},
                              {"explained", reel.is_explained},
                              {"reason", reel.reason},
                              {"verdict", reel.verdict}};
  if (reel.was_fitted()) {
    json.update({{"residual", reel.residual},
                 {"noise", reel.noise},
                 {"worst_residual",
                  {{"parameter", reel.worst_parameter},
                   {"residual", reel.worst_residual},
                   {"from", reel.worst_from},
                   {"to", reel.worst_to}}}});
  }
  for (size_t i = 0; i < table.unknowns.size(); ++i) {
    json["inputs"][table.unknowns[i].key] = {
        {"value", reel.values[i]}, {"std", reel.deviations[i]}, {"determined", reel.determined[i] != 0}};
  }
  return json;
}

nlohmann::ordered_json process_as_json(const FitTable::Process& row) {
  return {{"unit", row.unit},
          {"assumed_mean", row.assumed_mean},
          {"assumed_std", row.assumed_deviation},
          {"mean", row.mean},
          {"mean_interval", {row.mean_low, row.mean_high}},
          {"mean_determined", row.mean_is_determined},
          {"std", row.deviation},
          {"std_interval", {row.deviation_low, row.deviation_high}},
          {"std_determined", row.deviation_is_determined}};
}

}  // namespace

nlohmann::ordered_json fit_as_json(const FitTable& table) {
  nlohmann::ordered_json json{{"yield_before", table.yield_before},
                              {"reels",
                               {{"files", table.reels.size()},
                                {"explained", table.explained()},
                                {"judged", table.judged()},
                                {"passed", table.passed()}}},
                              {"more_reels", table.more_reels},
                              {"combinations", table.combinations}};
  if (table.judged() > 0) {
    json["reels"]["share"] = static_cast<double>(table.passed()) / static_cast<double>(table.judged());
    json["reels"]["share_interval"] = table.interval();
  }
  for (const FitTable::Process& row : table.process) json["process"][row.input] = process_as_json(row);
  for (const FitTable::Process& row : table.stated) json["stated"][row.input] = process_as_json(row);
  for (const FitTable::Tie& tie : table.ties)
    json["process"][tie.input].update(
        {{"between_wires", tie.value}, {"between_wires_interval", {tie.low, tie.high}}});
  for (const FitTable::Unknown& unknown : table.unknowns)
    json["process"][unknown.source]["inputs"].push_back(unknown.key);
  for (const FitTable::Reel& reel : table.reels) json["files"].push_back(reel_as_json(table, reel));
  return json;
}

}  // namespace twinyield
