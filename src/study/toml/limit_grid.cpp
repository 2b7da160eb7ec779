#include "study/toml/limit_grid.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "study/size_limits.h"

namespace twinyield {
namespace {

bool is_on_grid(double frequency, std::span<const double> grid) {
  const auto next = std::ranges::lower_bound(grid, frequency * (1 - kSameFrequency));
  return next != grid.end() && *next <= frequency * (1 + kSameFrequency);
}

std::set<double> edges_off_grid(const Limit& limit, std::span<const double> grid) {
  std::set<double> edges;
  if (limit.curve_metric == nullptr) return edges;
  for (const Mask& mask : limit.masks) {
    for (const double edge : mask.edges()) {
      if (edge > grid.front() && edge < grid.back() && !is_on_grid(edge, grid)) edges.insert(edge);
    }
  }
  return edges;
}

void check_reach(const Field& side, const Mask& mask, std::span<const double> bounds,
                 std::span<const double> grid, StudyDefinition& study) {
  const double from = std::max(mask.from, mask.corners.front().frequency);
  const double to = std::min(mask.to, mask.corners.back().frequency);
  if (std::ranges::none_of(bounds, [](double bound) { return std::isfinite(bound); })) {
    side.reject(fmt::format("binds from {} to {}, where the study solves no frequency (it has {} to {})",
                            hertz(from), hertz(to), hertz(grid.front()), hertz(grid.back())));
    return;
  }
  const bool starts_early = from > kLowestFrequency && from < grid.front() * (1 - kSameFrequency);
  const bool ends_late = to < kHighestFrequency && to > grid.back() * (1 + kSameFrequency);
  if (grid.size() > 1 && (starts_early || ends_late)) {
    study.warn(fmt::format("{} reaches beyond the study's frequencies, and is checked only from {} to {}",
                           side.path(), hertz(std::max(from, grid.front())),
                           hertz(std::min(to, grid.back()))));
  }
}

void set_bounds(const Field& table, Limit& limit, StudyDefinition& study) {
  const std::span<const double> scalar(&study.output.scalar_frequency, 1);
  const std::span<const double> grid = limit.curve_metric != nullptr ? study.frequencies : scalar;
  const std::span<const double> evaluated =
      limit.curve_metric != nullptr ? study.evaluated_frequencies : scalar;
  // A limit is not applied at the edges of the others, so that its yield does not depend on them.
  const std::set<double> own_edges = edges_off_grid(limit, grid);
  limit.low.assign(evaluated.size(), -HUGE_VAL);
  limit.high.assign(evaluated.size(), HUGE_VAL);
  for (const Mask& mask : limit.masks) {
    std::vector<double>& bounds = mask.is_upper ? limit.high : limit.low;
    for (size_t f = 0; f < evaluated.size(); ++f) {
      if (f < grid.size() || own_edges.contains(evaluated[f]))
        bounds[f] = mask.at(evaluated[f]).value_or(bounds[f]);
    }
    if (const Field side = table[mask.is_upper ? "max" : "min"]) check_reach(side, mask, bounds, grid, study);
  }
  for (size_t f = 0; f < evaluated.size(); ++f) {
    if (limit.low[f] <= limit.high[f]) continue;
    table["max"].reject(fmt::format("is below min at {}, so no cable could pass", hertz(evaluated[f])));
    break;
  }
}

}  // namespace

void lay_limits_on_frequencies(std::span<const Field> tables, StudyDefinition& study) {
  if (study.frequencies.empty()) return;
  std::set<double> edges;
  for (size_t l = 0; l < tables.size(); ++l) {
    edges.merge(edges_off_grid(study.limits[l], study.frequencies));
    if (edges.size() <= kMaxFrequencies) continue;
    tables[l].problems().add(
        tables[l].origin(),
        fmt::format("the limits have more than {} corners between the study's frequencies", kMaxFrequencies));
    return;
  }
  study.evaluated_frequencies.insert(study.evaluated_frequencies.end(), edges.begin(), edges.end());
  for (size_t l = 0; l < tables.size(); ++l) set_bounds(tables[l], study.limits[l], study);
}

}  // namespace twinyield
