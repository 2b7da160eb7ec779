#include "analyses/comparison/measured_metrics.h"

#include <algorithm>

#include "metrics/deviation.h"
#include "metrics/losses.h"
#include "network/line_parameters.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// A measured link is not symmetric, whatever the study's was.
Curve own_curve(const CurveMetric& metric) {
  return find_curve_metric(metric.name, LinkSymmetry::any)->curve;
}

Network at_shared_frequencies(const StudyDefinition& study, const Network& mixed_mode) {
  std::vector<double> shared;
  std::ranges::copy_if(study.frequencies, std::back_inserter(shared),
                       [&](double frequency) { return reaches(mixed_mode, frequency); });
  if (shared.empty()) throw InputError("the measurement reaches none of the result's frequencies");
  return interpolate(mixed_mode, shared);
}

}  // namespace

std::vector<double> values_of(const Network& mixed_mode, const CurveMetric& metric) {
  const Curve curve = own_curve(metric);
  if (is_skew(curve)) {
    std::vector<double> skews = skew_phases(seen_from(driven_end(curve), mixed_mode));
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

MeasuredMetrics::MeasuredMetrics(const StudyDefinition& study, const MeasuredLine& line,
                                 double predicted_delay)
    : study_(study),
      mixed_mode_(line.mixed),
      drives_end2_(line.undriven_ports.empty()),
      predicted_delay_(predicted_delay),
      on_grid_(at_shared_frequencies(study, line.mixed)),
      steps_(measure_steps(study, line.mixed, predicted_delay)) {}

/// A passive link is reciprocal, so its insertion loss is the same from both ends.
bool MeasuredMetrics::lacks_end_of(const CurveMetric& metric) const {
  return !drives_end2_ && metric.is_of_end2 && !is_transmitted(metric.curve);
}

/// The fit is made at the measurement's own frequencies, which must span its band.
std::optional<MeasuredCurve> MeasuredMetrics::deviation_of(const Network& network, Band fit_band) const {
  std::vector<double> frequencies = mixed_mode_.frequencies;
  std::vector<size_t> fitted;
  for (size_t f = 0; f < frequencies.size(); ++f) {
    if (fit_band.holds(frequencies[f])) fitted.push_back(f);
  }
  if (!reaches(mixed_mode_, fit_band.from) || !reaches(mixed_mode_, fit_band.to) ||
      fitted.size() <= DeviationFit::kTerms)
    return std::nullopt;
  std::ranges::copy(network.frequencies, std::back_inserter(frequencies));
  std::vector<double> rows;
  for (const Network* part : {&mixed_mode_, &network}) {
    for (const double loss : values_of(*part, *find_curve_metric("il")))
      rows.insert(rows.end(), kTileSize, loss);
  }
  DeviationFit(frequencies, std::move(fitted)).subtract_fit(rows.data(), kTileSize);
  MeasuredCurve deviation{network.frequencies, {}};
  for (size_t f = mixed_mode_.frequencies.size(); f < frequencies.size(); ++f)
    deviation.values.push_back(rows[f * kTileSize]);
  return deviation;
}

std::optional<MeasuredCurve> MeasuredMetrics::curve(const CurveMetric& metric, Band fit_band) const {
  if (lacks_end_of(metric)) return std::nullopt;
  if (metric.curve == Curve::insertion_deviation) return deviation_of(mixed_mode_, fit_band);
  if (!is_over_time(metric.curve))
    return MeasuredCurve{mixed_mode_.frequencies, values_of(mixed_mode_, metric)};
  const auto trace = steps_.traces.find(own_curve(metric));
  return trace == steps_.traces.end() ? std::nullopt : std::optional(trace->second.curve);
}

std::optional<MeasuredCurve> MeasuredMetrics::on_grid(const CurveMetric& metric) const {
  if (metric.curve == Curve::insertion_deviation) return deviation_of(on_grid_, study_.output.fit_band);
  MeasuredCurve found{on_grid_.frequencies, {}};
  if (is_skew(metric.curve)) {
    found.values = found.positions;
    // The phase can be unwrapped only on the measurement's own, finer, frequencies.
    const std::vector<double> phases = skew_phases(seen_from(metric.is_of_end2 ? 1 : 0, mixed_mode_));
    for (double& value : found.values)
      value = interpolate_linearly(mixed_mode_.frequencies, phases, value) / (kTwoPi * value);
    return found;
  }
  if (!is_over_time(metric.curve)) return MeasuredCurve{on_grid_.frequencies, values_of(on_grid_, metric)};
  const std::optional<MeasuredCurve> trace = curve(metric, {});
  if (!trace) return std::nullopt;
  found.positions.clear();
  for (const double time : study_.times) {
    if (time > trace->positions.back() * (1 + kSameFrequency)) break;
    found.positions.push_back(time);
    found.values.push_back(interpolate_linearly(trace->positions, trace->values, time));
  }
  return found;
}

double MeasuredMetrics::end_of_link(const CurveMetric& metric) const {
  return steps_.traces.at(own_curve(metric)).end_of_link;
}

std::optional<double> MeasuredMetrics::scalar(Scalar scalar, double frequency) const {
  if (const auto found = steps_.scalars.find(scalar); found != steps_.scalars.end()) return found->second;
  if (study_.has_fixtures() || !reaches(mixed_mode_, frequency)) return std::nullopt;
  const auto in_seconds = [&](const std::vector<double>& phases) {
    return interpolate_linearly(mixed_mode_.frequencies, phases, frequency) / (kTwoPi * frequency);
  };
  switch (scalar) {
    case Scalar::impedance:
      return characteristic_impedance(mixed_mode_, kDifferentialMode, frequency);
    case Scalar::common_impedance:
      return characteristic_impedance(mixed_mode_, kCommonMode, frequency);
    case Scalar::delay:
      return in_seconds(through_phases(mixed_mode_, predicted_delay_));
    case Scalar::skew:
    case Scalar::skew_end2:
      return in_seconds(skew_phases(seen_from(scalar == Scalar::skew ? 0 : 1, mixed_mode_)));
    default:
      return std::nullopt;
  }
}

}  // namespace twinyield
