#include "analyses/comparison/comparison.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "metrics/losses.h"
#include "network/line_parameters.h"
#include "results/columns.h"
#include "results/result_format.h"
#include "study/size_limits.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// Returns the share of the solved cables whose worst value is better than `worst`.
double share_better_than(const Hdf5Node& column, double worst, bool largest_is_worst) {
  uint64_t solved = 0;
  uint64_t better = 0;
  for_each_value(column, [&](uint64_t /*sample*/, double value) {
    ++solved;
    better += (largest_is_worst ? value < worst : value > worst) ? 1 : 0;
  });
  return static_cast<double>(better) / static_cast<double>(std::max<uint64_t>(solved, 1));
}

/// `measured` has the metric at the study's frequencies from `first` on.
MetricComparison compare_metric(const Hdf5Node& file, const StudyDefinition& study, const CurveMetric& metric,
                                const std::vector<double>& measured, size_t first) {
  const std::string name(metric.name);
  const std::vector<double>& probabilities = study.output.quantiles;
  const Hdf5Node quantiles = file.child("statistics/" + name + "/quantiles");
  const std::vector<double> low = quantiles.read(0, 1);
  const std::vector<double> high = quantiles.read(probabilities.size() - 1, 1);
  if (low.size() != study.frequencies.size()) throw Hdf5Error("its statistics do not match its study");

  // The band is widened by its own binning error, and by round-off in decibels or in seconds.
  const double slack = quantiles.number("largest_error") + (is_in_decibels(metric.curve) ? 1e-6 : 1e-18);
  size_t inside = 0;
  for (size_t i = 0; i < measured.size(); ++i) {
    inside += measured[i] >= low[first + i] - slack && measured[i] <= high[first + i] + slack ? 1 : 0;
  }
  const double worst = measured[place_of_worst(measured, metric.curve)];
  const bool largest = worst_is_largest(metric.curve);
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
  if (measured.size() == study.frequencies.size()) {
    found.worse_than = share_better_than(file.child("worst/" + name), found.worst, largest);
  }
  return found;
}

std::vector<double> curve_at(const Network& mixed_mode, const Network& on_grid, const CurveMetric& metric) {
  if (metric.curve != Curve::skew) return values_of(on_grid, metric);
  // The phase can be unwrapped only on the measurement's own, finer, frequencies.
  const std::vector<double> phases = skew_phases(mixed_mode);
  std::vector<double> skews = on_grid.frequencies;
  for (double& value : skews)
    value = interpolate_linearly(mixed_mode.frequencies, phases, value) / (kTwoPi * value);
  return skews;
}

std::map<const ScalarMetric*, double> scalars_of(const StudyDefinition& study, const Network& mixed_mode,
                                                 double predicted_delay) {
  const double frequency = study.output.scalar_frequency;
  std::map<const ScalarMetric*, double> scalars;
  if (!study.fixtures.empty() || !reaches(mixed_mode, frequency)) return scalars;
  const auto as_time = [&](const std::vector<double>& phases) {
    return interpolate_linearly(mixed_mode.frequencies, phases, frequency) / (kTwoPi * frequency);
  };
  for (const ScalarMetric* metric : study.output.scalars) {
    std::optional<double> value;
    switch (metric->scalar) {
      case Scalar::impedance:
        value = characteristic_impedance(mixed_mode, kDifferentialMode, frequency);
        break;
      case Scalar::common_impedance:
        value = characteristic_impedance(mixed_mode, kCommonMode, frequency);
        break;
      case Scalar::delay:
        value = as_time(through_phases(mixed_mode, predicted_delay));
        break;
      case Scalar::skew:
        value = as_time(skew_phases(mixed_mode));
    }
    if (value) scalars[metric] = *value;
  }
  return scalars;
}

void keep_least_margin(const Mask& mask, double frequency, double value, LimitComparison& found) {
  const std::optional<double> bound = mask.at(frequency);
  if (!bound) return;
  const double margin = mask.is_upper ? *bound - value : value - *bound;
  if (margin < found.margin.value_or(INFINITY))
    std::tie(found.margin, found.frequency) = std::pair(margin, frequency);
}

/// A limit of one value is stored with its corners at kLowestFrequency and kHighestFrequency. Unless it
/// states a band, it holds as far as the study's frequencies go, as it did for the yield.
Mask within_open_ends(Mask mask, std::span<const double> grid) {
  if (mask.from == 0 && mask.corners.front().frequency == kLowestFrequency) mask.from = grid.front();
  if (std::isinf(mask.to) && mask.corners.back().frequency == kHighestFrequency) mask.to = grid.back();
  return mask;
}

void find_curve_margin(const StudyDefinition& study, const Limit& limit, const Network& mixed_mode,
                       LimitComparison& found) {
  std::vector<const CurveMetric*> metrics{limit.curve_metric};
  if (limit.at_both_ends) metrics.push_back(find_curve_metric(limit.curve_metric->name_at_end2));
  for (const CurveMetric* metric : metrics) {
    const std::vector<double> measured = values_of(mixed_mode, *metric);
    for (const Mask& stated : limit.masks) {
      const Mask mask = within_open_ends(stated, study.frequencies);
      for (size_t f = 0; f < measured.size(); ++f)
        keep_least_margin(mask, mixed_mode.frequencies[f], measured[f], found);
      for (const double edge : mask.edges()) {
        if (reaches(mixed_mode, edge))
          keep_least_margin(mask, edge, interpolate_linearly(mixed_mode.frequencies, measured, edge), found);
      }
    }
  }
}

LimitComparison compare_limit(const StudyDefinition& study, const Limit& limit, const Network& mixed_mode,
                              const Comparison& comparison) {
  LimitComparison found{limit.name, std::string(limit.unit())};
  bool has_whole_band = true;
  if (limit.curve_metric != nullptr) {
    find_curve_margin(study, limit, mixed_mode, found);
    for (size_t f = 0; f < study.evaluated_frequencies.size(); ++f) {
      const bool binds = std::isfinite(limit.low[f]) || std::isfinite(limit.high[f]);
      if (binds && !reaches(mixed_mode, study.evaluated_frequencies[f])) has_whole_band = false;
    }
  } else if (const auto scalar = comparison.scalars.find(limit.scalar_metric);
             scalar != comparison.scalars.end()) {
    for (const Mask& mask : limit.masks)
      keep_least_margin(mask, study.output.scalar_frequency, scalar->second, found);
  }
  if (found.margin)
    found.verdict = *found.margin < 0 ? Verdict::fails
                    : has_whole_band  ? Verdict::passes
                                      : Verdict::passes_where_measured;
  return found;
}

void warn_of_verdict(const StudyDefinition& study, const Limit& limit, const LimitComparison& found,
                     std::vector<std::string>& warnings) {
  const bool is_beyond = found.frequency < study.frequencies.front() * (1 - kSameFrequency) ||
                         found.frequency > study.frequencies.back() * (1 + kSameFrequency);
  if (found.verdict == Verdict::fails && limit.curve_metric != nullptr && is_beyond) {
    warnings.push_back(fmt::format(
        "limit.{} fails beyond the study's frequencies, where the predicted yield does not judge it",
        limit.name));
  } else if (found.verdict == Verdict::not_judged) {
    warnings.push_back(
        fmt::format("limit.{} is not judged, as {}", limit.name,
                    limit.curve_metric != nullptr ? "the measurement does not reach its band"
                    : !study.fixtures.empty()
                        ? "it is on the bare cable, and the study has fixtures"
                        : "the measurement gives no value at " + hertz(study.output.scalar_frequency)));
  }
}

}  // namespace

std::vector<double> values_of(const Network& mixed_mode, const CurveMetric& metric) {
  // A measured link is not symmetric, whatever the study's was.
  const Curve curve = find_curve_metric(metric.name, LinkSymmetry::any)->curve;
  if (curve == Curve::skew) {
    std::vector<double> skews = skew_phases(mixed_mode);
    for (size_t f = 0; f < skews.size(); ++f)
      skews[f] = mixed_mode.frequencies[f] > 0 ? skews[f] / (kTwoPi * mixed_mode.frequencies[f]) : 0;
    return skews;
  }
  std::vector<double> curves(tiles_for(mixed_mode.frequencies.size()) * kTileSize);
  ScatteringTile tile{};
  const size_t driven = driven_end(curve);
  // The ports are d1, d2, c1, c2. A ScatteringTile keeps Scd in its `dc` entries, and Sdc apart. A coax has
  // no common mode, and no metric that reads those entries.
  for (size_t f = 0; f < mixed_mode.frequencies.size(); ++f) {
    const size_t lane = f % kTileSize;
    const size_t common = mixed_mode.ports == 4 ? 2 : 0;
    for (size_t end = 0; end < 2; ++end) {
      Modal<ComplexTile>& block = end == driven ? tile.reflected : tile.through;
      block.dd.set(lane, mixed_mode(f, end, driven));
      block.cc.set(lane, mixed_mode(f, end + common, driven + common));
      block.dc.set(lane, mixed_mode(f, end + common, driven));
      (end == driven ? tile.reflected_from_common : tile.through_from_common)
          .set(lane, mixed_mode(f, end, driven + common));
    }
    if (lane + 1 == kTileSize || f + 1 == mixed_mode.frequencies.size())
      loss_in_decibels(tile, curve, &curves[f - lane]);
  }
  curves.resize(mixed_mode.frequencies.size());
  return curves;
}

std::string_view name_of(Verdict verdict) {
  constexpr std::array<std::string_view, 4> kNames{"passes", "passes where measured", "not judged", "fails"};
  return kNames.at(static_cast<size_t>(verdict));
}

Verdict Comparison::verdict() const {
  const auto has = [&](Verdict wanted) {
    return std::ranges::find(limits, wanted, &LimitComparison::verdict) != limits.end();
  };
  if (has(Verdict::fails)) return Verdict::fails;
  if (!has(Verdict::not_judged) && !has(Verdict::passes_where_measured)) return Verdict::passes;
  return has(Verdict::passes) || has(Verdict::passes_where_measured) ? Verdict::passes_where_measured
                                                                     : Verdict::not_judged;
}

Comparison compare(const std::filesystem::path& result, const StudyDefinition& study,
                   const Network& mixed_mode) {
  const auto reached = [&](double frequency) { return reaches(mixed_mode, frequency); };
  const auto first = std::ranges::find_if(study.frequencies, reached);
  const std::span<const double> shared(first, std::find_if_not(first, study.frequencies.end(), reached));
  if (shared.empty()) throw InputError("the measurement reaches none of the result's frequencies");
  const Network on_grid = interpolate(mixed_mode, shared);
  return reading_result(result, [&](const Hdf5Node& file) {
    Comparison comparison{shared.size(),
                          {},
                          scalars_of(study, mixed_mode, file.child("scalars/delay").number("nominal")),
                          {},
                          {}};
    for (const CurveMetric* metric : study.output.metrics) {
      comparison.metrics.push_back(compare_metric(
          file, study, *metric, curve_at(mixed_mode, on_grid, *metric), first - study.frequencies.begin()));
    }
    for (const Limit& limit : study.limits) {
      comparison.limits.push_back(compare_limit(study, limit, mixed_mode, comparison));
      warn_of_verdict(study, limit, comparison.limits.back(), comparison.warnings);
    }
    return comparison;
  });
}

}  // namespace twinyield
