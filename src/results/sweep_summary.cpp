#include "results/sweep_summary.h"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "text/number.h"
#include "text/text.h"

namespace twinyield {
namespace {

/// Lists every list of numbers in a summary, with the path of its dataset in the file.
auto grids_of(auto& sweep, bool has_assembly) {
  std::vector<std::pair<std::string, decltype(&sweep.yield)>> grids{
      {"samples", &sweep.samples},      {"invalid", &sweep.invalid},
      {"unsolved", &sweep.unsolved},    {"surrogate_error", &sweep.surrogate_error},
      {"yield", &sweep.yield},          {"yield_low", &sweep.yield_low},
      {"yield_high", &sweep.yield_high}};
  if (has_assembly) {
    grids.insert(grids.end(), {{"assembly_yield", &sweep.assembly_yield},
                               {"assembly_yield_low", &sweep.assembly_yield_low},
                               {"assembly_yield_high", &sweep.assembly_yield_high}});
  }
  for (auto& limit : sweep.limits) {
    const std::string group = "limits/" + limit.name + "/";
    grids.insert(grids.end(), {{group + "yield", &limit.yield},
                               {group + "yield_low", &limit.yield_low},
                               {group + "yield_high", &limit.yield_high},
                               {group + "worst_margin", &limit.worst_margin}});
  }
  for (auto& metric : sweep.metrics) {
    const std::string group = (metric.is_curve ? "worst/" : "scalars/") + metric.name + "/";
    grids.insert(grids.end(), {{group + "nominal", &metric.nominal},
                               {group + "mean", &metric.mean},
                               {group + "std", &metric.standard_deviation},
                               {group + "min", &metric.min},
                               {group + "max", &metric.max}});
  }
  return grids;
}

}  // namespace

bool SweptKey::has_words() const {
  return unit == "1" && std::ranges::any_of(labels, [](const std::string& label) {
           return read_number(label).reading == TypedNumber::Reading::none;
         });
}

std::vector<uint64_t> place_on_grid(std::span<const SweptKey> axes, uint64_t point) {
  std::vector<uint64_t> place(axes.size());
  for (size_t axis = axes.size(); axis-- > 0; point /= axes[axis].values.size())
    place[axis] = point % axes[axis].values.size();
  return place;
}

uint64_t points_of(std::span<const SweptKey> axes) {
  uint64_t points = 1;
  for (const SweptKey& axis : axes) points *= axis.values.size();
  return points;
}

std::string axis_name(const std::string& key) {
  return key.find('.') == std::string::npos ? "swept." + key : key;
}

SweepSummary SweepSummary::of_point(const YieldSummary& run) {
  SweepSummary point;
  point.samples = {static_cast<double>(run.samples)};
  point.invalid = {static_cast<double>(run.invalid)};
  point.unsolved = {static_cast<double>(run.unsolved)};
  point.surrogate_error = {run.surrogate && run.surrogate->used ? run.surrogate->error : 0};
  point.yield = {run.yield.value};
  point.yield_low = {run.yield.low};
  point.yield_high = {run.yield.high};
  if (run.assembly) {
    point.assembly_yield = {run.assembly->yield.value};
    point.assembly_yield_low = {run.assembly->yield.low};
    point.assembly_yield_high = {run.assembly->yield.high};
  }
  for (const LimitSummary& limit : run.limits)
    point.limits.push_back({limit.name,
                            limit.metric,
                            limit.unit,
                            {limit.yield.value},
                            {limit.yield.low},
                            {limit.yield.high},
                            {limit.worst_margin}});
  for (const MetricSummary& metric : run.metrics)
    point.metrics.push_back({metric.name,
                             metric.unit,
                             metric.is_curve(),
                             {metric.nominal},
                             {metric.mean},
                             {metric.standard_deviation},
                             {metric.min},
                             {metric.max}});
  return point;
}

void SweepSummary::append(SweepSummary more) {
  if (yield.empty()) {
    for (const Limit& limit : more.limits) limits.push_back({limit.name, limit.metric, limit.unit});
    for (const Metric& metric : more.metrics) metrics.push_back({metric.name, metric.unit, metric.is_curve});
  }
  const auto own = grids_of(*this, true);
  const auto added = grids_of(more, true);
  for (size_t i = 0; i < own.size(); ++i)
    std::ranges::copy(*added.at(i).second, std::back_inserter(*own[i].second));
}

void write_sweep_summary(const Hdf5Node& file, const SweepSummary& sweep) {
  file.set("title", sweep.title);
  file.set("seed", sweep.seed);
  file.set("warnings", fmt::format("{}", fmt::join(sweep.warnings, "\n")));
  for (const SweepSummary::Limit& limit : sweep.limits)
    file.child("limits/" + limit.name).set("metric", limit.metric);
  for (const auto& [path, values] : grids_of(sweep, !sweep.assembly_yield.empty()))
    file.child(path).write(*values);
}

SweepSummary read_sweep_summary(const Hdf5Node& file) {
  SweepSummary sweep;
  sweep.title = file.text("title");
  sweep.seed = file.count("seed");
  sweep.warnings = lines_of(file.text("warnings"));
  for (const std::string& key : lines_of(file.text("axes"))) {
    const Hdf5Node scale = file.child(axis_name(key));
    const std::vector<std::string> labels = file.child("labels/" + axis_name(key) + ".text").read_lines();
    sweep.axes.push_back({key, scale.text("units"), scale.read_exactly(labels.size()), labels});
  }
  const uint64_t points = points_of(sweep.axes);
  if (sweep.axes.empty() || points == 0) throw Hdf5Error("it has no axes");
  for (const std::string& name : file.child("limits").children()) {
    const Hdf5Node group = file.child("limits/" + name);
    sweep.limits.push_back({name, group.text("metric"), group.child("worst_margin").text("units")});
  }
  for (const bool is_curve : {true, false}) {
    const Hdf5Node group = file.child(is_curve ? "worst" : "scalars");
    for (const std::string& name : group.children())
      sweep.metrics.push_back({name, group.child(name + "/mean").text("units"), is_curve});
  }
  for (const auto& [path, values] : grids_of(sweep, file.has_child("assembly_yield"))) {
    // An earlier release has no count of unsolved cables, as it took them to be impossible.
    const bool is_absent = values == &sweep.unsolved && !file.has_child(path);
    *values = is_absent ? std::vector<double>(points) : file.child(path).read_exactly(points);
  }
  return sweep;
}

}  // namespace twinyield
