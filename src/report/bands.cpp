#include <fmt/format.h>
#include <fmt/ranges.h>

#include <set>

#include "analyses/yield/run_summary.h"
#include "engine/waveguide_modes.h"
#include "presentation/charts.h"
#include "report/sections.h"
#include "text/text.h"

namespace twinyield::report {
namespace {

/// A measured curve keeps evenly chosen points, as the median does, so that the two can be compared. Its
/// worst point, and each point where it is nearest to a limit, are added where they truly lie.
Json measured_curve(const Comparison& cable, const Metric& metric, std::span<const double> band,
                    size_t most) {
  const std::vector<double>& all = cable.curves.at(metric.name).positions;
  const std::vector<double>& values = cable.curves.at(metric.name).values;
  const auto place_of = [&](double position) {
    return std::min<size_t>(std::ranges::lower_bound(all, position - 1e-9 * std::abs(position)) - all.begin(),
                            all.size() - 1);
  };
  const size_t first = place_of(band.front());
  const size_t count = place_of(band.back()) + 1 - first;
  std::set<size_t> places{first + metric.place_of_worst(std::span(values).subspan(first, count))};
  const size_t stride = (count + most - 1) / most;
  for (size_t i = stride / 2; i < count; i += stride) places.insert(first + i);
  for (const LimitComparison& limit : cable.limits) {
    if (limit.margin) places.insert(std::clamp(place_of(limit.position), first, first + count - 1));
  }
  std::vector<double> x;
  std::vector<double> y;
  for (const size_t place : places) {
    x.push_back(all[place]);
    y.push_back(values[place]);
  }
  return {{"x", rounded(x, 6)}, {"y", rounded(y, 4)}};
}

using Twins = std::vector<const Metric*>;

/// Returns what tells a metric from those that the model makes equal to it.
std::string short_name(const Wording& words, const Metric& metric) {
  const std::string title = words.metric(metric.name);
  return metric.loss ? title.substr(title.rfind(", ") + 2) : title;
}

/// Metrics that are equal in the model share a chart, but a real cable's may differ. Those after the first
/// are dashed.
void add_measured(const Wording& words, std::span<const MeasuredCable> measured, const Twins& twins,
                  std::span<const double> band, Json& chart) {
  constexpr size_t kPointsPerMetric = 12'000;
  constexpr size_t kMostInLegend = 8;
  for (size_t i = 0; i < measured.size(); ++i) {
    std::vector<std::pair<const Metric*, Json>> own;
    for (const Metric* metric : twins) {
      if (!measured[i].comparison.curves.contains(metric->name)) continue;
      Json curve =
          measured_curve(measured[i].comparison, *metric, band,
                         std::clamp<size_t>(kPointsPerMetric / measured.size(), 40, kMostChartPoints));
      if (std::ranges::none_of(own, [&](const auto& other) { return other.second["y"] == curve["y"]; }))
        own.emplace_back(metric, curve);
    }
    for (const auto& [metric, curve] : own) {
      const std::string label =
          fmt::format("measured{}: {}", own.size() > 1 ? " " + short_name(words, *metric) : "",
                      std::filesystem::path(measured[i].reel.name).filename().string());
      Json& added = chart["curves"].emplace_back(
          chart_curve(label, measured.size() > kMostInLegend ? "one_reel_of_many" : "reel", {}, i));
      added.update(curve);
      added["is_dashed"] = metric != twins.front();
    }
  }
}

/// Returns the highest value of any of the limits.
double add_masks(const Wording& words, const Hdf5Node& file, const YieldSummary& run, const Twins& twins,
                 Json& chart) {
  const size_t most = kMostChartPoints / std::max<size_t>(run.limits.size() / 10, 1);
  double highest = -HUGE_VAL;
  size_t index = 0;
  for (const LimitSummary& limit : run.limits) {
    if (std::ranges::count(twins, limit.metric, &Metric::name) == 0) continue;
    const Hdf5Node group = file.child("limits/" + limit.name);
    for (const std::string side : {"min", "max"}) {
      if (!group.has_child(side)) continue;
      const std::vector<double> values = group.child(side).read();
      highest = std::max(highest, values.empty() ? highest : std::ranges::max(values));
      chart["curves"].push_back(limit_curve(
          words, limit.name, group.child(fmt::format("{}_{}", side, twins.front()->axis->name)).read(),
          values, index, most));
    }
    ++index;
  }
  return highest;
}

/// Adds the median, the outermost pair of quantiles, and two more pairs on the way in. Returns the median.
std::vector<double> add_quantiles(const Hdf5Node& statistics, std::span<const double> probabilities,
                                  Json& chart) {
  const Hdf5Node quantiles = statistics.child("quantiles");
  const auto half = std::ranges::find(probabilities, 0.5);
  const bool has_median = half != probabilities.end();
  const std::vector<double> centre =
      has_median ? quantiles.read(half - probabilities.begin(), 1) : statistics.child("mean").read();
  chart["curves"].push_back(
      chart_curve(has_median ? "median" : "mean", "main", thinned(centre, Keep::middle)));
  const size_t pairs = probabilities.size() / 2;
  for (size_t i = 0, depth = 0; i < pairs; i += (pairs + 2) / 3, ++depth) {
    const size_t other = probabilities.size() - 1 - i;
    const std::string low = fmt::format("{:.4g}", 100 * probabilities[i]);
    const std::string high = fmt::format("{:.4g} %", 100 * probabilities[other]);
    chart["curves"].push_back(
        chart_curve(high, "band_top", thinned(quantiles.read(other, 1), Keep::greatest)));
    chart["curves"].emplace_back(chart_curve(fmt::format("{} to {}", low, high), "band",
                                             thinned(quantiles.read(i, 1), Keep::least), depth))["hover"] =
        low + " %";
  }
  return centre;
}

/// Returns null if every cable is balanced, so that there is nothing to show.
Json band_chart(const Wording& words, const Hdf5Node& file, const YieldSummary& run,
                std::span<const MeasuredCable> measured, const Twins& twins, std::span<const double> points) {
  const Metric& metric = *twins.front();
  const Hdf5Node statistics = file.child("statistics/" + metric.name);
  const std::vector<double> worst = statistics.child("worst_cable").read_exactly(points.size());
  if (measured.empty() && metric.is_balanced_at(std::ranges::min(worst))) return nullptr;
  std::vector<std::string> others;
  for (const Metric* twin : std::span(twins).subspan(1)) others.push_back(short_name(words, *twin));
  Json chart = new_chart(
      words.metric(metric.name),
      others.empty() ? "" : fmt::format("and {}, which the model makes equal", fmt::join(others, " and ")),
      chart_axis_over(words, metric.axis->name, metric.axis->unit(), points),
      chart_axis(words, metric.loss ? "loss" : metric.label, metric.unit(), worst));
  chart["points"] = thinned(points, Keep::middle, kMostChartPoints, 7);
  std::vector<double> centre = add_quantiles(statistics, file.child("quantile").read(), chart);
  const Keep keep = !metric.loss ? Keep::middle : metric.has_nulls() ? Keep::least : Keep::greatest;
  chart["curves"].push_back(
      chart_curve(fmt::format("worst cable, {}", statistics.child("worst_cable").count("sample")), "worst",
                  thinned(worst, keep)));
  const double highest_limit = add_masks(words, file, run, twins, chart);
  add_measured(words, measured, twins, points, chart);
  if (!metric.is_over_time() && run.cutoff) mark_cutoff(words, *run.cutoff, chart);
  chart["has_limit"] = std::isfinite(highest_limit);
  // The deep nulls of the best cables would squeeze what matters into a corner.
  std::ranges::sort(centre);
  const double headroom = std::min(centre[(centre.size() - 1) * 95 / 100] + 20,
                                   metric.is_conversion() ? kBalancedLoss : HUGE_VAL);
  if (metric.loss) chart["y"]["ceiling"] = 10 * std::ceil(std::max(headroom, highest_limit) / 10);
  return chart;
}

/// Adds each curve over an axis, with its limits and the measured cables.
void add_bands(Presentation& out, const Hdf5Node& file, const YieldSummary& run,
               std::span<const MeasuredCable> measured, const Axis& axis, Curves which) {
  std::vector<std::pair<std::vector<double>, Twins>> by_mean;
  for (const std::string& name : file.child("statistics").children()) {
    if (metric_named(name).axis != &axis) continue;
    const std::vector<double> mean = file.child("statistics/" + name + "/mean").read();
    const auto equal = std::ranges::find(by_mean, mean, &decltype(by_mean)::value_type::first);
    (equal == by_mean.end() ? by_mean.emplace_back(mean, Twins()) : *equal)
        .second.push_back(&metric_named(name));
  }
  const auto has_limit = [&](const Metric* metric) {
    return std::ranges::count(run.limits, metric->name, &LimitSummary::metric) > 0;
  };
  if (which == Curves::with_limits)
    std::erase_if(by_mean, [&](const auto& equal) { return std::ranges::none_of(equal.second, has_limit); });
  if (by_mean.empty()) return;
  out.section(fmt::format("Over {}{}", axis.name, in_its_condition(run)),
              &axis == &kFrequencyAxis ? "For conversion and return loss, higher is better. Each band holds "
                                         "its share of the cables at each frequency."
                                       : fmt::format("What a TDR shows with a rise time of {}. The time is "
                                                     "that of the way there and back, and the trace "
                                                     "climbs with the wires' resistance until the far end.",
                                                     out.quantity(file.number("rise_time"), "s")));
  const std::vector<double> points = file.child(std::string(axis.name)).read();
  std::vector<Json> charts;
  std::vector<std::string> balanced;
  for (const auto& [mean, twins] : by_mean) {
    if (Json chart = band_chart(out, file, run, measured, twins, points); !chart.is_null()) {
      charts.push_back(std::move(chart));
      continue;
    }
    for (const Metric* metric : twins) balanced.push_back(out.metric(metric->name));
  }
  if (!balanced.empty())
    out.say(fmt::format("{} so these have no chart: {}.", strong("Every cable is balanced,"),
                        fmt::join(balanced, "; ")));
  std::ranges::stable_partition(charts, [](const Json& chart) { return chart["has_limit"] == true; });
  for (const Json& chart : charts) out.chart(chart);
}

}  // namespace

void add_charts(Presentation& out, const Hdf5Node& file, const YieldSummary& run,
                const StudyDefinition* study, const MeasuredSet* measured, Curves which) {
  const auto add = [&](const Hdf5Node& group, YieldSummary own) {
    const bool is_measured = measured != nullptr && measured->predicted.condition == own.condition;
    // With conditions, the study as it is written has no verdict. Only measured cables are held against it.
    if (!own.conditions.empty() && !is_measured) return;
    if (study != nullptr && !own.cutoff) own.cutoff = cutoff_of(*study);
    for (const Axis* axis : {&kFrequencyAxis, &kTimeAxis})
      add_bands(out, group, own, is_measured ? measured->cables : std::span<const MeasuredCable>(), *axis,
                which);
    if (own.conditions.empty()) add_histograms(out, group, own);
  };
  add(file, run);
  for (const YieldSummary& own : run.conditions) add(file.child("conditions/" + own.condition), own);
}

}  // namespace twinyield::report
