#include "analyses/comparison/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "metrics/step/gaussian_edge.h"
#include "network/line_parameters.h"
#include "results/columns.h"
#include "results/result_format.h"
#include "study/stored_run.h"
#include "text/quantity.h"

namespace twinyield {
namespace {

/// Returns the share of the solved cables whose worst value is better than `worst`.
double share_better_than(const Hdf5Node& file, const std::string& column, double worst, Curve curve,
                         double matched) {
  uint64_t solved = 0;
  uint64_t better = 0;
  for_each_value(file, column, [&](double value, uint64_t cables) {
    solved += cables;
    better += cables * place_of_worst(std::array{value, worst}, curve, matched);
  });
  return static_cast<double>(better) / static_cast<double>(std::max<uint64_t>(solved, 1));
}

/// Returns the part of a curve that its worst value is taken from. For a TDR that is the link itself.
std::span<const double> judged_part(const MeasuredCurve& curve, const CurveMetric& metric,
                                    const MeasuredMetrics& cable) {
  if (!is_over_time(metric.curve)) return curve.values;
  const size_t settled =
      std::min<size_t>(GaussianEdge::kStepsBefore + GaussianEdge::kStepsToSettle, curve.values.size() - 1);
  const auto end = static_cast<size_t>(std::ranges::upper_bound(curve.positions, cable.end_of_link(metric)) -
                                       curve.positions.begin());
  return std::span(curve.values).subspan(settled, std::max(end, settled + 1) - settled);
}

/// `curve` has the metric at some of the study's points, in a row.
MetricComparison compare_metric(const Hdf5Node& file, const StudyDefinition& study, const CurveMetric& metric,
                                const MeasuredCurve& curve, const MeasuredMetrics& cable) {
  const std::vector<double>& grid = study.points_of(metric.curve);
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
      quantiles.number("largest_error") + (metric.dimension() == Dimension::time ? 1e-18 : 1e-6);
  size_t inside = 0;
  for (size_t i = 0; i < measured.size(); ++i) {
    inside += measured[i] >= low[first + i] - slack && measured[i] <= high[first + i] + slack ? 1 : 0;
  }
  const double matched = study.reference_of(metric.curve);
  const std::span<const double> judged = judged_part(curve, metric, cable);
  const double worst = judged[place_of_worst(judged, metric.curve, matched)];
  MetricComparison found{name,
                         std::string(metric.unit()),
                         as_worst(worst, worst_of(metric.curve)),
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
    found.worse_than = share_better_than(file, "worst/" + name, found.worst, metric.curve, matched);
  }
  return found;
}

void keep_least_margin(const Mask& mask, double length, double position, double value,
                       LimitComparison& found) {
  const std::optional<double> stated = mask.at(position);
  if (!stated) return;
  const double bound = *stated * (mask.is_per_metre ? length : 1);
  const double margin = mask.is_upper ? bound - value : value - bound;
  if (margin < found.margin.value_or(INFINITY))
    std::tie(found.margin, found.position) = std::pair(margin, position);
}

/// Judges one curve, and returns whether the measurement covers all that the prediction judged.
bool judge_curve(const StudyDefinition& study, const Limit& limit, const CurveMetric& metric,
                 const MeasuredMetrics& cable, LimitComparison& found) {
  const std::optional<MeasuredCurve> curve = cable.curve(metric, limit.fit_band);
  if (!curve) return false;
  const auto& [positions, values] = *curve;
  const auto is_reached = [&](double position) {
    return position >= curve->positions.front() * (1 - kSameFrequency) &&
           position <= curve->positions.back() * (1 + kSameFrequency);
  };
  bool is_whole = true;
  for (Mask mask : limit.masks) {
    if (study.is_of_bare_cable(limit, mask)) continue;
    // A limit that states no end holds as far as it did for the yield.
    if (std::isinf(mask.first())) mask.from = study.frequencies.front();
    if (std::isinf(mask.last()))
      mask.to =
          limit.is_over_time() ? std::max(cable.end_of_link(metric), mask.first()) : study.frequencies.back();
    for (size_t i = 0; i < values.size(); ++i)
      keep_least_margin(mask, study.nominal.length, positions[i], values[i], found);
    for (const double edge : mask.edges()) {
      if (is_reached(edge))
        keep_least_margin(mask, study.nominal.length, edge, interpolate_linearly(positions, values, edge),
                          found);
    }
    const std::span<const double> evaluated = study.positions_of(limit);
    for (size_t i = 0; i < evaluated.size(); ++i) {
      const bool binds =
          std::isfinite((mask.is_upper ? limit.high : limit.low)[i]) && evaluated[i] <= mask.to;
      is_whole = is_whole && (!binds || is_reached(evaluated[i]));
    }
  }
  return is_whole;
}

/// Returns the part of a limit that no measurement of this kind can show, or an empty text.
std::string beyond_measurement(const StudyDefinition& study, const Limit& limit,
                               const MeasuredMetrics& cable) {
  if (study.is_of_bare_cable(limit))
    return "a limit per length is on the bare cable, and the study has fixtures";
  if (limit.curve_metric == nullptr) return "";
  const CurveMetric* last =
      limit.at_both_ends ? find_curve_metric(limit.curve_metric->name_at_end2) : limit.curve_metric;
  return cable.lacks_end_of(*last) ? "end 2 was not driven; measure both ends, or give the limit end = 1"
                                   : "";
}

LimitComparison compare_limit(const StudyDefinition& study, const Limit& limit,
                              const MeasuredMetrics& cable) {
  LimitComparison found{limit.name, std::string(limit.unit())};
  bool is_whole = true;
  if (limit.curve_metric != nullptr) {
    is_whole = judge_curve(study, limit, *limit.curve_metric, cable, found);
    if (limit.at_both_ends)
      is_whole =
          judge_curve(study, limit, *find_curve_metric(limit.curve_metric->name_at_end2), cable, found) &&
          is_whole;
  } else {
    const double frequency = study.positions_of(limit).front();
    std::vector scalars{limit.scalar_metric};
    if (limit.at_both_ends) scalars.push_back(find_scalar_metric(limit.scalar_metric->name_at_end2));
    for (const ScalarMetric* metric : scalars) {
      const std::optional<double> value = cable.scalar(metric->scalar, frequency);
      is_whole = is_whole && value;
      for (const Mask& mask : limit.masks) {
        if (value && !study.is_of_bare_cable(limit, mask))
          keep_least_margin(mask, study.nominal.length, frequency, *value, found);
      }
    }
  }
  if (found.margin >= 0 && !beyond_measurement(study, limit, cable).empty()) found.margin.reset();
  if (found.margin)
    found.verdict = *found.margin < 0 ? Verdict::fails
                    : is_whole        ? Verdict::passes
                                      : Verdict::passes_where_measured;
  return found;
}

std::string why_not_judged(const StudyDefinition& study, const Limit& limit, const MeasuredMetrics& cable) {
  if (std::string cause = beyond_measurement(study, limit, cable); !cause.empty()) return cause;
  if (limit.has_source(ScalarSource::assembly)) return "it is on a whole assembly, and a file holds one pair";
  if (limit.is_over_time() || limit.has_source(ScalarSource::step_response))
    return "the measurement does not give its step response";
  if (limit.judges(Curve::insertion_deviation))
    return "the measurement does not span the band that it is fitted over";
  if (limit.curve_metric != nullptr) return "the measurement does not reach its band";
  if (study.has_fixtures()) return "it is on the bare cable, and the study has fixtures";
  return "the measurement gives no value at " + hertz(study.positions_of(limit).front());
}

void judge_limits(const StudyDefinition& study, const MeasuredMetrics& cable, Comparison& comparison) {
  bool is_per_metre = false;
  for (const Limit& limit : study.limits) {
    comparison.limits.push_back(compare_limit(study, limit, cable));
    if (comparison.limits.back().verdict == Verdict::not_judged)
      comparison.warnings.push_back(
          fmt::format("limit.{} is not judged, as {}", limit.name, why_not_judged(study, limit, cable)));
    is_per_metre = is_per_metre || std::ranges::any_of(limit.masks, &Mask::is_per_metre);
  }
  if (is_per_metre)
    comparison.assumptions.push_back("for the limits per length, the cable is " +
                                     format_quantity(study.nominal.length, Dimension::length, 6) + " long");
}

}  // namespace

std::string_view name_of(Verdict verdict) {
  constexpr std::array<std::string_view, 4> kNames{"passes", "passes where measured", "not judged", "fails"};
  return kNames.at(static_cast<size_t>(verdict));
}

Verdict Comparison::verdict() const {
  Verdict worst = Verdict::passes;
  for (const LimitComparison& limit : limits) worst = std::max(worst, limit.verdict);
  return worst;
}

Verdict verdict_on(const StudyDefinition& study, const MeasuredLine& line, double predicted_delay) {
  Comparison comparison{};
  judge_limits(study, MeasuredMetrics(study, line, predicted_delay), comparison);
  return comparison.verdict();
}

Comparison compare(const StoredResult& result, const StudyDefinition& study, const MeasuredLine& line) {
  return reading_result(result, [&](const Hdf5Node& file) {
    const double predicted_delay = file.child("scalars/delay").number("nominal");
    const MeasuredMetrics cable(study, line, predicted_delay);
    Comparison comparison{cable.frequencies_reached(), {}, {}, {}, cable.steps().warnings,
                          cable.steps().assumptions};
    for (const ScalarMetric* metric : study.output.scalars) {
      if (const auto value = cable.scalar(metric->scalar, study.output.scalar_frequency))
        comparison.scalars[metric] = *value;
    }
    for (const CurveMetric* metric : study.output.metrics) {
      std::optional<MeasuredCurve> own = cable.curve(*metric, study.output.fit_band);
      const std::optional<MeasuredCurve> on_grid = cable.on_grid(*metric);
      if (!own || !on_grid) continue;
      comparison.metrics.push_back(compare_metric(file, study, *metric, *on_grid, cable));
      comparison.curves[std::string(metric->name)] = std::move(*own);
    }
    // A measured cable's verdict is a new one, whatever rules the result was judged by.
    if (study.stored_run && !study.stored_run->notice.empty()) {
      const StudyDefinition& today = study.stored_run->changed.definition();
      judge_limits(today, MeasuredMetrics(today, line, predicted_delay), comparison);
    } else {
      judge_limits(study, cable, comparison);
    }
    return comparison;
  });
}

}  // namespace twinyield
