#include "analyses/comparison/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analyses/comparison/measured_metrics.h"
#include "analyses/yield/columns.h"
#include "metrics/step/gaussian_edge.h"
#include "study/stored_run.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// Returns the share of the solved cables whose worst value is better than `worst`.
double share_better_than(const Hdf5Node& file, const std::string& column, double worst, const Metric& curve,
                         double matched) {
  uint64_t solved = 0;
  uint64_t better = 0;
  for_each_value(file, column, [&](double value, uint64_t cables) {
    solved += cables;
    better += cables * curve.place_of_worst(std::array{value, worst}, matched);
  });
  return static_cast<double>(better) / static_cast<double>(std::max<uint64_t>(solved, 1));
}

/// Returns the part of a curve that its worst value is taken from. For a TDR that is the link itself.
std::span<const double> judged_part(const MeasuredCurve& curve, const Metric& metric) {
  if (!metric.is_over_time()) return curve.values;
  const size_t settled =
      std::min<size_t>(GaussianEdge::kStepsBefore + GaussianEdge::kStepsToSettle, curve.values.size() - 1);
  const auto end = static_cast<size_t>(std::ranges::upper_bound(curve.positions, curve.end_of_link) -
                                       curve.positions.begin());
  return std::span(curve.values).subspan(settled, std::max(end, settled + 1) - settled);
}

/// `curve` has the metric at some of the study's points, in a row.
MetricComparison compare_metric(const Hdf5Node& file, const StudyDefinition& study, const Metric& metric,
                                const MeasuredCurve& curve) {
  const std::vector<double>& grid = study.points_of(metric);
  const std::vector<double>& measured = curve.values;
  const auto first =
      static_cast<size_t>(std::ranges::lower_bound(grid, curve.positions.front()) - grid.begin());
  const std::string name(metric.name);
  const std::vector<double>& probabilities = study.output.quantiles;
  const Hdf5Node quantiles = file.child("statistics/" + name + "/quantiles");
  const std::vector<double> low = quantiles.read(0, 1);
  const std::vector<double> high = quantiles.read(probabilities.size() - 1, 1);
  if (low.size() != grid.size()) throw Hdf5Error("its statistics do not match its study");

  // The band is widened by its own binning error, and by round-off in seconds or in the other units.
  const double slack =
      quantiles.number("largest_error") + (metric.dimension == Dimension::time ? 1e-18 : 1e-6);
  size_t inside = 0;
  for (size_t i = 0; i < measured.size(); ++i) {
    inside += measured[i] >= low[first + i] - slack && measured[i] <= high[first + i] + slack ? 1 : 0;
  }
  const double matched = study.reference_of(metric);
  const std::span<const double> judged = judged_part(curve, metric);
  const double worst = judged[metric.place_of_worst(judged, matched)];
  MetricComparison found{name,
                         std::string(metric.unit()),
                         metric.as_worst(worst),
                         std::nullopt,
                         static_cast<double>(inside) / static_cast<double>(measured.size()),
                         std::nullopt};
  if (const auto half = std::ranges::find(probabilities, 0.5); half != probabilities.end()) {
    const std::vector<double> median = quantiles.read(half - probabilities.begin(), 1);
    std::vector<double> residuals(measured.size());
    for (size_t i = 0; i < measured.size(); ++i) residuals[i] = measured[i] - median[first + i];
    std::ranges::sort(residuals);
    found.from_median = residuals[residuals.size() / 2];
  }
  if (measured.size() == grid.size()) {
    found.worse_than = share_better_than(file, "worst/" + name, found.worst, metric, matched);
  }
  return found;
}

void add_assumptions(const StudyDefinition& study, const MeasuredMetrics& cable, Comparison& comparison) {
  const std::optional<double> listed = cable.line().length;
  const double length = listed.value_or(study.nominal.length);
  if (const double suited = cable.checks().length_ratio * study.nominal.length;
      suited > 0 && std::abs(suited / length - 1) > kLengthSlack) {
    comparison.assumptions.push_back(fmt::format("its delay would suit {} of this cable, and the {} has {}",
                                                 format_quantity(suited, Dimension::length, 3),
                                                 listed ? "sheet" : "study",
                                                 format_quantity(length, Dimension::length, 6)));
  }
  if (study.output.rise_time > 0) comparison.assumptions.push_back(step_assumption(cable.checks().link));
  if (std::ranges::any_of(study.limits, [](const Limit& limit) {
        return std::ranges::any_of(limit.masks, &Mask::is_per_metre);
      }))
    comparison.assumptions.push_back("for the limits per length, the cable is " +
                                     format_quantity(length, Dimension::length, 6) + " long");
}

}  // namespace

Comparison compare(const StoredResult& result, const StudyDefinition& study, const MeasuredLine& line) {
  return reading_result(result, [&](const Hdf5Node& file) {
    const double predicted_delay = file.child("scalars/delay").number("nominal");
    const MeasuredMetrics cable(study, line, predicted_delay);
    // A measured cable's verdict is a new one, whatever rules the result was judged by.
    Comparison comparison{cable.frequencies_reached(), {}, {}, {}, {}};
    if (study.stored_run && !study.stored_run->notice.empty()) {
      const StudyDefinition& today = study.stored_run->changed.definition();
      comparison.limits = judge_limits(today, {today, line, predicted_delay});
    } else {
      comparison.limits = judge_limits(study, cable);
    }
    for (const LimitComparison& limit : comparison.limits) {
      if (limit.verdict == Verdict::not_judged)
        comparison.warnings.push_back(fmt::format("limit.{} is not judged, as {}", limit.name, limit.reason));
    }
    add_assumptions(study, cable, comparison);
    const auto is_given = [&](std::string_view name, const MeasuredCurve& curve, bool is_asked_for) {
      if (curve.values.empty() && is_asked_for &&
          std::ranges::count(comparison.limits, curve.lacking, &LimitComparison::reason) == 0)
        comparison.warnings.push_back(fmt::format("there is no {}, as {}", name, curve.lacking));
      return !curve.values.empty();
    };
    for (const Metric* metric : study.output.scalars) {
      const MeasuredCurve value = cable.of(*metric, study.output.scalar_frequency, study.output.scalar_band);
      if (is_given(metric->name, value, metric->needs_whole_response()))
        comparison.scalars[metric] = value.values[0];
    }
    for (const Metric* metric : study.output.metrics) {
      MeasuredCurve own = cable.of(*metric, 0, study.output.fit_band);
      if (!is_given(metric->name, own, metric->is_over_time())) continue;
      comparison.metrics.push_back(compare_metric(file, study, *metric, cable.on_grid(*metric)));
      comparison.curves[metric->name] = {std::move(own.positions), std::move(own.values)};
    }
    return comparison;
  });
}

}  // namespace twinyield
