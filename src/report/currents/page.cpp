#include "report/currents/page.h"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "report/page_data.h"

namespace twinyield {
namespace {

using report::Json;

Json curve_of(std::vector<std::pair<double, double>> points) {
  std::ranges::sort(points);
  std::vector<double> x;
  std::vector<double> values;
  for (const auto& [position, value] : points) {
    x.push_back(position);
    values.push_back(value);
  }
  return {{"x", report::rounded(x)}, {"values", report::rounded(values, 4)}};
}

Json across(const ConductorCurrents& conductor) {
  std::vector<std::pair<double, double>> points;
  for (const Cell& cell : under_surface_peak(conductor))
    points.emplace_back(cell.depth, current_density_of(cell));
  return curve_of(points);
}

Json around(const ConductorCurrents& conductor) {
  Point centre = 0;
  double area = 0;
  for (const Cell& cell : conductor.cells) {
    centre += cell.position * cell.area;
    area += cell.area;
  }
  std::vector<std::pair<double, double>> points;
  for (size_t i = 0; i < conductor.cells.size(); i += conductor.depths)
    points.emplace_back(kPi + std::arg(centre / area - conductor.cells[i].position),
                        current_density_of(conductor.cells[i]));
  return curve_of(points);
}

}  // namespace

std::string currents_page(std::span<const ModelCurrents> models, const std::string& picture,
                          const std::string& title) {
  Json data{{"kind", "currents"}, {"picture", picture}, {"models", Json::array()}};
  for (const ModelCurrents& model : models) {
    Json conductors = Json::array();
    for (const ConductorCurrents& conductor : model.conductors)
      conductors.push_back(
          {{"name", name_in_words(conductor)}, {"across", across(conductor)}, {"around", around(conductor)}});
    data["models"].push_back({{"name", name_of(model.model)}, {"conductors", conductors}});
  }
  return report::page_of(data, title, "");
}

}  // namespace twinyield
