#include "analyses/comparison/measured_metrics.h"

#include <fmt/format.h>

#include <algorithm>

#include "analyses/comparison/measured_steps.h"
#include "metrics/deviation.h"
#include "metrics/losses.h"
#include "network/line_parameters.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// A measured link is not symmetric, whatever the study's was.
Curve own_curve(const CurveMetric& metric) {
  return find_curve_metric(metric.name, LinkSymmetry::any)->curve;
}

Network at_shared_frequencies(const StudyDefinition& study, const Network& mixed_mode) {
  std::vector<double> shared;
  for (const double frequency : study.frequencies) {
    if (!reaches(mixed_mode, frequency)) continue;
    if (!shared.empty() && is_in_hole(frequency, mixed_mode.frequencies, study)) break;
    shared.push_back(frequency);
  }
  if (shared.empty()) throw InputError("the measurement reaches none of the result's frequencies");
  return interpolate(mixed_mode, shared);
}

/// Returns the row and the column of the S-parameter that a curve is taken from.
std::array<size_t, 2> element_of(Curve curve) {
  const ModePair modes = definition_of(curve).modes;
  const size_t driven = driven_end(curve);
  return {(is_transmitted(curve) ? 1 - driven : driven) +
              (modes == ModePair::cc || modes == ModePair::cd ? 2 : 0),
          driven + (modes == ModePair::cc || modes == ModePair::dc ? 2 : 0)};
}

/// Noise exceeds four times its RMS at one point in ten million.
constexpr double kPossibleNoise = 4;

Uncertainty of_noise() {
  return {.cause = "the file's noise reaches the limit; average more, or narrow the limit with from and to",
          .negligible = 0.02};
}

}  // namespace

std::vector<double> values_of(const Network& mixed_mode, const CurveMetric& metric) {
  const Curve curve = own_curve(metric);
  if (is_skew(curve)) {
    std::vector<double> skews = skew_phases(seen_from(driven_end(curve), mixed_mode)).phases;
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
      line_(line),
      file_(study, line, predicted_delay),
      on_grid_(at_shared_frequencies(study, file_.network)) {}

std::string MeasuredMetrics::why_unmeasured(std::initializer_list<Element> elements) const {
  for (const auto [row, column] : elements) {
    if (const std::string& trace = line_.blank_traces[row * file_.network.ports + column]; !trace.empty())
      return why_blank(trace);
  }
  return "";
}

/// A point at which the two directions disagree was measured badly, whatever the noise of the rest.
double MeasuredMetrics::noise_in(size_t f, Element element) const {
  constexpr double kGlitch = 0.01;
  const auto [row, column] = element;
  const double asymmetry = std::abs(file_.network(f, row, column) - file_.network(f, column, row));
  const double other =
      file_.network.ports == 4 && row / 2 != column / 2
          ? std::abs(file_.network(f, row ^ 2, column ^ 2) - file_.network(f, column ^ 2, row ^ 2))
          : 0;
  // A study's fixtures need not be reciprocal.
  const double glitch = study_.has_fixtures() ? 0 : std::max(asymmetry, other);
  return std::max(file_.noise[f], glitch > kGlitch ? glitch / 2 : 0);
}

MeasuredCurve MeasuredMetrics::loss_of(const CurveMetric& metric) const {
  const Curve curve = own_curve(metric);
  const Element element = element_of(curve);
  const Element through{1 - driven_end(curve), driven_end(curve)};
  if (std::string cause = why_unmeasured({element, is_over_sdd21(curve) ? through : element}); !cause.empty())
    return MeasuredCurve::none(cause);
  const Network& network = file_.network;
  MeasuredCurve found{network.frequencies, values_of(network, metric), {of_noise()}};
  for (size_t f = 0; f < found.values.size(); ++f) {
    const auto range = [&](double times) {
      const auto level = [&](Element of, double sign) {
        const double size = std::abs(network(f, of[0], of[1])) + sign * times * noise_in(f, of);
        return -20 * std::log10(std::max(size, 1e-300));
      };
      if (noise_in(f, element) == 0) return ValueRange{found.values[f], found.values[f]};
      return is_over_sdd21(curve)
                 ? ValueRange{level(element, 1) - level(through, -1), level(element, -1) - level(through, 1)}
                 : ValueRange{level(element, 1), level(element, -1)};
    };
    found.uncertainties[0].likely.push_back(range(1));
    found.uncertainties[0].possible.push_back(range(kPossibleNoise));
  }
  if (worst_of(curve) == Worst::largest && file_.gain > 1e-6) {
    Uncertainty& hidden = found.uncertainties.emplace_back(Uncertainty{
        fmt::format("the file has {:.2g} % of gain, which may hide that much loss; check its calibration",
                    100 * file_.gain)});
    for (const double loss : found.values)
      hidden.likely.push_back({loss, loss + 20 * std::log10(1 + file_.gain)});
    hidden.possible = hidden.likely;
  }
  return found;
}

/// The fit is made at the measurement's own frequencies, which must span its band.
MeasuredCurve MeasuredMetrics::deviation_of(const Network& network, Band fit_band) const {
  const Network& own = file_.network;
  std::vector<double> frequencies = own.frequencies;
  std::vector<size_t> fitted;
  for (size_t f = 0; f < frequencies.size(); ++f) {
    if (fit_band.holds(frequencies[f])) fitted.push_back(f);
  }
  if (!reaches(own, fit_band.from) || !reaches(own, fit_band.to) || fitted.size() <= DeviationFit::kTerms)
    return MeasuredCurve::none("the measurement does not span the band that it is fitted over");
  std::ranges::copy(network.frequencies, std::back_inserter(frequencies));
  std::vector<double> rows;
  for (const Network* part : {&own, &network}) {
    for (const double loss : values_of(*part, *find_curve_metric("il")))
      rows.insert(rows.end(), kTileSize, loss);
  }
  DeviationFit(frequencies, std::move(fitted)).subtract_fit(rows.data(), kTileSize);
  MeasuredCurve deviation{network.frequencies};
  for (size_t f = own.frequencies.size(); f < frequencies.size(); ++f)
    deviation.values.push_back(rows[f * kTileSize]);
  return deviation;
}

MeasuredCurve MeasuredMetrics::phase_delay(std::optional<size_t> end_of_skew) const {
  const size_t end = end_of_skew.value_or(0);
  const Element through{1 - end, end};
  const Element converted = end_of_skew ? Element{3 - end, end} : through;
  if (std::string cause = why_unmeasured({through, converted}); !cause.empty())
    return MeasuredCurve::none(cause);
  const Network& network = file_.network;
  auto [phases, sure] =
      end_of_skew ? skew_phases(seen_from(end, network)) : through_phases(network, file_.delay);
  MeasuredCurve found{network.frequencies,
                      {},
                      {of_noise(),
                       {"the file's phase may have slipped by a whole turn; measure it in finer steps, from "
                        "a lower frequency or with less noise"}}};
  // A delay is large beside the error that matters in it.
  if (!end_of_skew) found.uncertainties[0].negligible = 0;
  for (size_t f = 0; f < phases.size(); ++f) {
    const double per_radian = network.frequencies[f] > 0 ? 1 / (kTwoPi * network.frequencies[f]) : 0;
    const double noise = noise_in(f, converted) / std::max(std::abs(network(f, 1 - end, end)), 1e-300);
    if (kPossibleNoise * noise > 1) sure = std::min(sure, f);
    const double value = found.values.emplace_back(phases[f] * per_radian);
    const double error = (end_of_skew ? 2 : 1) * std::min(noise, 1.0) / std::numbers::sqrt2 * per_radian;
    found.uncertainties[0].add(value, std::numbers::sqrt2 * error, 1.25 * kPossibleNoise * error);
    found.uncertainties[1].add(value, f < sure ? 0 : 1, f < sure ? 0 : 1);
  }
  return found;
}

MeasuredCurve MeasuredMetrics::curve(const CurveMetric& metric, Band fit_band) const {
  const Curve own = own_curve(metric);
  // A passive link is reciprocal, so its insertion loss is the same from both ends.
  if (!line_.undriven_ports.empty() && metric.is_of_end2 && !is_transmitted(own))
    return MeasuredCurve::none("end 2 was not driven; measure both ends, or give the limit end = 1");
  if (is_loss(own)) return loss_of(metric);
  if (is_skew(own)) return phase_delay(driven_end(own));
  // A TDR ends where the through path's delay says.
  const size_t first_port = element_of(own)[0] / 2 * 2;
  if (std::string cause = why_unmeasured({element_of(own), {first_port + 1, first_port}}); !cause.empty())
    return MeasuredCurve::none(cause);
  if (is_over_time(own)) {
    if (!traces_.contains(own)) traces_[own] = measure_tdr(study_, file_, own);
    return traces_[own];
  }
  MeasuredCurve deviation = deviation_of(file_.network, fit_band);
  if (deviation.values.empty()) return deviation;
  const MeasuredCurve loss = loss_of(*find_curve_metric("il"));
  Uncertainty& noise = deviation.uncertainties.emplace_back(loss.uncertainties[0]);
  for (size_t f = 0; f < loss.values.size(); ++f) {
    const double fit = loss.values[f] - deviation.values[f];
    for (ValueRange* range : {&noise.likely[f], &noise.possible[f]})
      *range = {range->low - fit, range->high - fit};
  }
  return deviation;
}

MeasuredCurve MeasuredMetrics::on_grid(const CurveMetric& metric) const {
  if (metric.curve == Curve::insertion_deviation) return deviation_of(on_grid_, study_.output.fit_band);
  if (is_loss(metric.curve)) return {on_grid_.frequencies, values_of(on_grid_, metric)};
  // A phase can be unwrapped only on the measurement's own, finer, frequencies.
  const MeasuredCurve own = curve(metric, {});
  MeasuredCurve found{.end_of_link = own.end_of_link};
  for (const double position : is_skew(metric.curve) ? on_grid_.frequencies : study_.times) {
    if (position > own.positions.back() * (1 + kSameFrequency)) break;
    found.positions.push_back(position);
    found.values.push_back(interpolate_linearly(own.positions, own.values, position));
  }
  return found;
}

MeasuredCurve MeasuredMetrics::impedance_of(size_t mode, double frequency) const {
  // Past this share, the estimate of the error is itself not to be trusted.
  constexpr double kLargestError = 0.015;
  const size_t port = 2 * mode;
  if (std::string cause =
          why_unmeasured({{port, port}, {port + 1, port}, {port, port + 1}, {port + 1, port + 1}});
      !cause.empty())
    return MeasuredCurve::none(cause);
  const std::optional<LineImpedance> found = characteristic_impedance(file_.network, mode, frequency);
  Uncertainty ends{.cause = "the file is no uniform line at " + hertz(frequency) +
                            "; calibrate its connectors out, or put the limit on tdr_impedance",
                   .negligible = 0.002};
  if (!found || found->error > kLargestError * found->ohms) return MeasuredCurve::none(ends.cause);
  ends.add(found->ohms, found->error, 3 * found->error);
  return {{frequency}, {found->ohms}, {ends}};
}

MeasuredCurve MeasuredMetrics::scalar(const ScalarMetric& metric, double frequency) const {
  const Scalar scalar = metric.scalar;
  if (metric.source == ScalarSource::assembly)
    return MeasuredCurve::none("it is on a whole assembly, and a file holds one pair");
  const size_t end = metric.is_of_end2 ? 1 : 0;
  if (metric.source == ScalarSource::step_response) {
    const std::string cause =
        why_unmeasured({{1 - end, end}, {(metric.measures_imbalance ? 3 : 1) - end, end}});
    MeasuredCurve found = cause.empty() ? measure_tdt(study_, file_, scalar) : MeasuredCurve::none(cause);
    found.positions.assign(found.values.size(), frequency);
    return found;
  }
  if (study_.has_fixtures())
    return MeasuredCurve::none("it is on the bare cable, and the study has fixtures");
  if (!reaches(file_.network, frequency))
    return MeasuredCurve::none("the measurement gives no value at " + hertz(frequency));
  if (metric.dimension == Dimension::impedance)
    return impedance_of(scalar == Scalar::impedance ? kDifferentialMode : kCommonMode, frequency);
  const MeasuredCurve over_band = phase_delay(scalar == Scalar::delay ? std::nullopt : std::optional(end));
  return over_band.values.empty() ? over_band : over_band.at(frequency);
}

}  // namespace twinyield
