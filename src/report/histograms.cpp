#include <fmt/format.h>

#include "analyses/yield/columns.h"
#include "analyses/yield/run_summary.h"
#include "presentation/charts.h"
#include "report/sections.h"

namespace twinyield::report {
namespace {

/// Its bins have a round width and an edge at 0, so that none holds both passes and failures.
Json histogram_of(const Wording& words, const Hdf5Node& file, const std::string& column,
                  const std::string& title, const std::string& what) {
  constexpr double kMaxBins = 70;
  double low = HUGE_VAL;
  double high = -HUGE_VAL;
  for_each_value(file, column, [&](double value, uint64_t /*cables*/) {
    std::tie(low, high) = std::pair(std::min(low, value), std::max(high, value));
  });
  if (!std::isfinite(high - low)) throw Hdf5Error("a column has no numbers");
  const double least_width = std::max({(high - low) / kMaxBins, 1e-7 * std::abs(high), 1e-18});
  const double decade = std::pow(10, std::floor(std::log10(least_width)));
  const double width = decade * (least_width <= 2 * decade ? 2 : least_width <= 5 * decade ? 5 : 10);
  const double first = std::floor(low / width);
  std::vector<uint64_t> counts(static_cast<size_t>(std::floor(high / width) - first) + 1);
  for_each_value(file, column, [&](double value, uint64_t cables) {
    counts[static_cast<size_t>(std::floor(value / width) - first)] += cables;
  });
  Json chart =
      new_chart(title, what, chart_axis(words, what, file.child(column).text("units"), std::array{low, high}),
                chart_axis(words, "cables", "1"), true);
  chart.update({{"type", "histogram"}, {"start", first * width}, {"width", width}, {"counts", counts}});
  return chart;
}

/// Returns a scalar's histogram, with the tightest of its limits on each side and the Cpk that they give.
Json scalar_histogram(const Wording& words, const Hdf5Node& file, const YieldSummary& run,
                      const MetricSummary& metric) {
  constexpr double kUsualCpk = 1.33;
  Json chart = histogram_of(words, file, "scalars/" + metric.name, words.metric(metric.name),
                            words.metric(metric.name));
  double low = -HUGE_VAL;
  double high = HUGE_VAL;
  for (const LimitSummary& limit : run.limits) {
    if (limit.metric != metric.name || !bounds_stored_scalar(file, limit)) continue;
    const Hdf5Node group = file.child("limits/" + limit.name);
    if (group.has_child("min"))
      chart["min"] = low = std::max(low, group.child("min").read_exactly(1).front());
    if (group.has_child("max"))
      chart["max"] = high = std::min(high, group.child("max").read_exactly(1).front());
  }
  const double sigma = metric.standard_deviation;
  const double cpk = std::min(metric.mean - low, high - metric.mean) / (3 * sigma);
  chart["subtitle"] = fmt::format(
      "mean {}, \u03C3 {}, Cpk {}", words.quantity(metric.mean, metric.unit),
      words.quantity(sigma, metric.unit, 3),
      std::isfinite(cpk)
          ? words.typeset(fmt::format("{:.2f}", cpk))
          : fmt::format("{} at \u00B1 {}", kUsualCpk, words.quantity(3 * kUsualCpk * sigma, metric.unit, 3)));
  return chart;
}

}  // namespace

void add_histograms(Presentation& out, const Hdf5Node& file, const YieldSummary& run) {
  out.section("Margins and capability" + in_its_condition(run),
              "A margin is a cable's least distance to a limit, negative where it fails. Cpk takes the "
              "spread as normal; with "
              "no limit, it says what limits would give 1.33.");
  for (const LimitSummary& limit : run.limits) {
    if (metric_named(limit.metric).is_balanced_at(limit.worst_margin)) continue;
    Json chart = histogram_of(out, file, "limits/" + limit.name + "/margin",
                              out.limit(limit.name, limit.metric), "margin");
    chart["min"] = 0;
    out.chart(chart);
  }
  for (const MetricSummary& metric : run.metrics) {
    const bool is_limited = std::ranges::count(run.limits, metric.name, &LimitSummary::metric) > 0;
    const bool is_round_off = out.quantity(std::abs(metric.mean) + metric.standard_deviation, metric.unit) ==
                              out.quantity(0, metric.unit);
    if (!metric.is_curve() && !is_round_off && (is_limited || metric_named(metric.name).is_charted))
      out.chart(scalar_histogram(out, file, run, metric));
  }
}

}  // namespace twinyield::report
