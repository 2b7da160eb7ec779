#include "presentation/charts.h"

#include <fmt/format.h>

#include "text/number.h"
#include "text/text.h"

namespace twinyield {

Json rounded(std::span<const double> values, int digits) {
  Json list = Json::array();
  for (const double value : values) list.push_back(to_significant_digits(value, digits));
  return list;
}

Json thinned(std::span<const double> curve, Keep keep, size_t most, int digits) {
  const size_t stride = (curve.size() + most - 1) / most;
  std::vector<double> kept;
  for (size_t first = 0; first < curve.size(); first += stride) {
    const auto stretch = curve.subspan(first, std::min(stride, curve.size() - first));
    kept.push_back(keep == Keep::middle  ? stretch[stretch.size() / 2]
                   : keep == Keep::least ? std::ranges::min(stretch)
                                         : std::ranges::max(stretch));
  }
  return rounded(kept, digits);
}

Json chart_axis(const Wording& words, std::string_view name, std::string_view unit,
                std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::fmax(largest, std::abs(value));
  const auto [size, symbol, zero] = words.unit_for(largest, unit);
  return {{"label", symbol.empty() ? std::string(name) : fmt::format("{} in {}", name, symbol)},
          {"size", size},
          {"zero", zero},
          {"symbol", symbol}};
}

Json chart_axis_over(const Wording& words, std::string_view name, std::string_view unit,
                     std::span<const double> points) {
  Json axis = chart_axis(words, name, unit, points);
  if (points.size() > 1) axis.update({{"min", points.front()}, {"max", points.back()}});
  axis["is_logarithmic"] = points.size() > 3 && points.front() > 0 && points.back() > 30 * points.front() &&
                           points[points.size() / 2] < points.back() / 5;
  return axis;
}

Json chart_curve(std::string_view label, std::string_view role, Json y, size_t index) {
  return {{"label", label}, {"role", role}, {"index", index}, {"y", std::move(y)}};
}

Json limit_curve(const Wording& words, const std::string& name, std::span<const double> positions,
                 std::span<const double> values, size_t index, size_t most) {
  Json curve = chart_curve(trim("limit " + words.tag_of_limit(name)), "limit",
                           thinned(values, Keep::middle, most), index);
  curve["x"] = thinned(positions, Keep::middle, most, 7);
  return curve;
}

void mark_cutoff(const Wording& words, double cutoff, Json& chart) {
  chart["cutoff"] = {{"x", cutoff}, {"label", "cut-off, " + words.quantity(cutoff, "Hz", 3)}};
}

Json new_chart(std::string_view title, std::string_view subtitle, Json x, Json y, bool is_small) {
  return {{"type", "curves"},  {"title", title},       {"subtitle", subtitle},   {"x", std::move(x)},
          {"y", std::move(y)}, {"is_small", is_small}, {"curves", Json::array()}};
}

}  // namespace twinyield
