#include "analyses/floor/control_chart.h"

#include <fmt/format.h>

#include <set>

#include "presentation/charts.h"
#include "text/dates.h"

namespace twinyield {
namespace {

double median_of(std::vector<double> values) {
  std::ranges::sort(values);
  return (values[values.size() / 2] + values[(values.size() - 1) / 2]) / 2;
}

Json level_across(const Json& chart, std::string_view label, std::string_view role, double level) {
  Json curve = chart_curve(label, role, rounded(std::array{level, level}, 8));
  curve["x"] = {chart["x"]["min"], chart["x"]["max"]};
  return curve;
}

}  // namespace

bool ControlCharts::has_dates() const {
  return std::ranges::any_of(reels_, [](const Reel& reel) { return reel.origin.day.has_value(); });
}

double ControlCharts::place_of(size_t reel) const {
  return reels_[reel].origin.day.value_or(static_cast<double>(reel + 1));
}

ControlCharts::Groups ControlCharts::groups_of(std::span<const std::optional<double>> values) const {
  constexpr size_t kMostGroups = 8;
  std::optional<size_t> chosen;
  for (size_t label = 0; label < labels_.size(); ++label) {
    std::set<std::string> seen;
    for (const Reel& reel : reels_) seen.insert(reel.origin.labels[label]);
    const bool is_line = labels_[label] == "line";
    if ((is_line || (!chosen && seen.size() > 1 && seen.size() <= kMostGroups)) &&
        2 * seen.size() <= reels_.size() + 2)
      chosen = label;
  }
  Groups groups;
  const bool are_dated = has_dates();
  for (size_t k = 0; k < reels_.size(); ++k) {
    if (!values[k] || (are_dated && !reels_[k].origin.day)) continue;
    const std::string value = chosen ? reels_[k].origin.labels[*chosen] : "";
    groups[!chosen ? "reels" : labels_[*chosen] + " " + (value.empty() ? "not known" : value)].push_back(k);
  }
  for (auto& [name, reels] : groups)
    std::ranges::stable_sort(reels, {}, [&](size_t k) { return place_of(k); });
  return groups;
}

Json ControlCharts::chart_of(const Wording& words, const std::string& title, const std::string& unit,
                             std::span<const std::optional<double>> values,
                             std::span<const ChartMark> marks) const {
  std::vector<double> all, places, unmarked, steps;
  Json curves = Json::array();
  const auto add_curve = [&](const std::string& label, std::string_view role, std::span<const size_t> reels) {
    std::vector<double> x, y;
    std::vector<std::string> names;
    for (const size_t k : reels) {
      if (!values[k] || (!reels_[k].origin.day && has_dates())) continue;
      x.push_back(place_of(k));
      y.push_back(values[k].value_or(0));
      names.push_back(std::filesystem::path(reels_[k].name).filename().string());
    }
    curves.emplace_back(chart_curve(label, role, rounded(y, 7), curves.size()))
        .update({{"x", rounded(x, 9)}, {"names", names}});
  };
  for (const auto& [name, reels] : groups_of(values)) {
    add_curve(name, "sampled", reels);
    for (size_t i = 0; i < reels.size(); ++i) {
      const double value = values[reels[i]].value_or(0);
      if (i > 0) steps.push_back(std::abs(value - all.back()));
      all.push_back(value);
      places.push_back(place_of(reels[i]));
      if (std::ranges::none_of(
              marks, [&](const ChartMark& mark) { return std::ranges::binary_search(mark.reels, reels[i]); }))
        unmarked.push_back(value);
    }
  }
  if (all.empty()) return nullptr;
  const auto [first, last] = std::ranges::minmax(places);
  const double room = std::max(0.5, (last - first) / 50);
  Json chart = new_chart(title, "", chart_axis(words, has_dates() ? "date" : "reel", "1"),
                         chart_axis(words, "value", unit, all));
  chart["x"].update({{"min", first - room}, {"max", last + room}, {"is_date", has_dates()}});
  for (const ChartMark& mark : marks) {
    add_curve(mark.label, "ringed", mark.reels);
    if (mark.day) chart["marks"].push_back(*mark.day - room / 2);
  }
  chart["curves"] = curves;
  if (steps.empty()) return chart;
  // The median moving range of normal values is 0.954 standard deviations, and a step or two does not move
  // it.
  const double reach = 3 * median_of(steps) / 0.954;
  const double centre = median_of(unmarked.empty() ? all : unmarked);
  chart["curves"].push_back(level_across(chart, "centre", "centre", centre));
  for (const double sign : {-1, 1})
    chart["curves"].push_back(level_across(chart, "control limit", "control", centre + sign * reach));
  return chart;
}

void ControlCharts::draw(Presentation& out, const std::string& title, const std::string& unit,
                         std::span<const std::optional<double>> values,
                         std::span<const ChartMark> marks) const {
  if (const Json chart = chart_of(out, title, unit, values, marks); !chart.is_null()) out.chart(chart);
}

void ControlCharts::draw_margins(Presentation& out, const std::string& limit, const std::string& unit,
                                 std::span<const std::optional<double>> margins,
                                 std::span<const ChartMark> marks) const {
  Json chart = chart_of(out, out.name(limit), unit, margins, marks);
  if (chart.is_null()) return;
  chart["subtitle"] = "margin to the limit";
  chart["curves"].push_back(level_across(chart, "limit", "no_margin", 0));
  out.chart(chart);
}

Json sheet_row_as_json(std::optional<double> length, const ReelOrigin& origin,
                       std::span<const std::string> labels) {
  Json json{{"length", length ? Json(*length) : Json()},
            {"date", origin.day ? Json(iso_date(*origin.day)) : Json()},
            {"labels", Json::object()}};
  for (size_t i = 0; i < labels.size(); ++i) {
    if (!origin.labels[i].empty()) json["labels"][labels[i]] = origin.labels[i];
  }
  return json;
}

}  // namespace twinyield
