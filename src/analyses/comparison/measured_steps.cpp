#include "analyses/comparison/measured_steps.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "metrics/step/step_transform.h"
#include "metrics/step/traces.h"

namespace twinyield {
namespace {

std::string as_time(double seconds) { return format_quantity(seconds, Dimension::time, 3); }

/// Returns the widest step between the frequencies that the edge needs. Its inverse is the time after which
/// the step response repeats.
double widest_step(const Network& network, GaussianEdge edge) {
  const std::vector<double>& all = network.frequencies;
  double widest = 0;
  for (size_t f = 1; f < all.size() && all[f - 1] < edge.bandwidth(GaussianEdge::kRingsAbove); ++f)
    widest = std::max(widest, all[f] - all[f - 1]);
  return widest;
}

/// Returns the trapezoidal rule on the file's frequencies. They go on towards 0 Hz in their first step, and a
/// step wider than `widest` is divided.
Quadrature rule_of(const Network& network, GaussianEdge edge, double widest) {
  const std::vector<double>& all = network.frequencies;
  const double first_step = std::max(all[1] - all[0], all[0] / 1000);
  std::vector<double> points;
  for (auto k = static_cast<int>(all[0] / first_step - 0.01); k > 0; --k)
    points.push_back(all[0] - k * first_step);
  std::ranges::copy_if(all, std::back_inserter(points), [](double frequency) { return frequency > 0; });
  Quadrature rule;
  for (size_t f = 0; f < points.size() && points[f] < edge.bandwidth(); ++f) {
    const double below = f == 0 ? first_step : points[f] - points[f - 1];
    const auto parts = static_cast<int>(std::clamp(std::ceil(below / widest), 1.0, 1000.0));
    for (int part = parts - 1; part >= 0; --part) {
      if (const double frequency = points[f] - below * part / parts; frequency > 0)
        rule.frequencies.push_back(frequency);
    }
  }
  const std::vector<double>& nodes = rule.frequencies;
  for (size_t f = 0; f < nodes.size() && nodes.size() > 1; ++f) {
    const double above = nodes[std::min(f + 1, nodes.size() - 1)];
    rule.weights.push_back(f == 0 ? above - nodes[0] : (above - nodes[f - 1]) / 2);
  }
  if (rule.weights.empty()) rule.frequencies.clear();
  return rule;
}

/// Returns the step responses of some elements, one in each lane. Nothing can have come during the first
/// `quiet` samples. The unknown value at 0 Hz adds a ramp to a step response, so the ramp that they show is
/// removed.
std::vector<Tile> steps_of(const Network& network, std::span<const std::array<size_t, 2>> elements,
                           const Quadrature& rule, GaussianEdge edge, TimeGrid times, size_t quiet) {
  const Network on_rule = interpolate_from_dc(network, rule.frequencies);
  std::vector<ComplexTile> spectrum(rule.frequencies.size());
  for (size_t f = 0; f < spectrum.size(); ++f) {
    for (size_t i = 0; i < elements.size(); ++i)
      spectrum[f].set(i, on_rule(f, elements[i][0], elements[i][1]));
  }
  std::vector<Tile> scratch;
  std::vector<Tile> steps(times.count);
  StepTransform(rule, edge, times).apply(spectrum, elements.size(), scratch, steps);
  // Medians are used, as a late echo may have been folded into the quiet time.
  const size_t lag = std::max<size_t>(quiet / 4, 1);
  const auto median_of = [](size_t count, const auto& value_of) {
    std::vector<double> values(count);
    for (size_t t = 0; t < count; ++t) values[t] = value_of(t);
    std::ranges::sort(values);
    return values[count / 2];
  };
  for (size_t i = 0; i < elements.size(); ++i) {
    const double slope = median_of(quiet - lag, [&](size_t t) { return steps[t + lag][i] - steps[t][i]; }) /
                         static_cast<double>(lag);
    for (size_t t = 0; t < steps.size(); ++t) steps[t][i] -= slope * static_cast<double>(t);
    const double level = median_of(lag, [&](size_t t) { return steps[quiet - lag + t][i]; });
    for (Tile& row : steps) row[i] -= level;
  }
  return steps;
}

/// Returns the network with its waves to the other end advanced by `delay`.
Network advanced(Network network, double delay) {
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    const Complex turn = std::polar(1.0, kTwoPi * network.frequencies[f] * delay);
    for (size_t row = 1; row < network.ports; row += 2) {
      for (size_t column = 0; column < network.ports; column += 2) network(f, row, column) *= turn;
    }
  }
  return network;
}

/// Frequencies df apart leave a delay ambiguous by 1 / df, so the one nearest to the prediction is taken.
double mode_delay(const Network& network, size_t mode, double predicted) {
  return predicted + delay_of(advanced(network, predicted), 2 * mode + 1, 2 * mode);
}

/// `skew` is that of the end which `network` has first.
void measure_arrivals(const StudyDefinition& study, const Network& network, Scalar skew, double delay,
                      MeasuredSteps& found) {
  const GaussianEdge edge{study.output.rise_time};
  // The edge is spread by its own rise time, and by about 1 / f where the loss is one neper.
  double spread = GaussianEdge::kStepsBefore * edge.time_step();
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    if (network.frequencies[f] == 0 || std::abs(network(f, 1, 0)) > 1 / std::numbers::e) continue;
    spread += 1 / network.frequencies[f];
    break;
  }
  const double step = std::max(edge.time_step(), spread / 4000);
  const auto quiet = static_cast<size_t>(spread / step);
  const TimeGrid times{-2 * spread, step, 5 * quiet};
  const Quadrature rule = rule_of(network, edge, 1 / (10 * spread));
  const std::vector<std::array<size_t, 2>> elements{{1, 0}, {network.ports - 1, 0}};
  const std::vector<Tile> steps = steps_of(advanced(network, delay), elements, rule, edge, times, quiet);
  std::vector<Tile> converted(steps.size());
  for (size_t t = 0; t < steps.size(); ++t) converted[t][0] = steps[t][1];
  const auto arrival = [&](double sign) { return place_of_half(std::span(steps), converted, sign, 0); };
  const std::array<std::optional<double>, 3> places{arrival(0), arrival(1), arrival(-1)};
  const auto& [both, wire1, wire2] = places;
  if (both && skew == Scalar::tdt_skew && study.has(Scalar::tdt_delay))
    found.scalars[Scalar::tdt_delay] = delay + times.at(*both);
  if (wire1 && wire2) found.scalars[skew] = step * (*wire1 - *wire2);
  if (!both || (study.has(skew) && !(wire1 && wire2)))
    found.warnings.emplace_back(
        "a measured step does not reach half of its height at the far end, so it has no TDT");
}

void measure_trace(const StudyDefinition& study, const Network& network, Curve curve, double predicted,
                   MeasuredSteps& found) {
  // With 16 samples to a rise time, no peak between two of them matters.
  constexpr size_t kFiner = 4;
  const GaussianEdge edge{study.output.rise_time};
  const double period = 1 / widest_step(network, edge);
  const double last = std::min(study.times.back(), 0.8 * period + study.times.front());
  const size_t mode = definition_of(curve).modes == ModePair::dd ? 0 : 1;
  const double round_trip = 2 * mode_delay(network, mode, predicted);
  if (period < 2 * round_trip) {
    found.warnings.push_back(
        fmt::format("a measurement's frequency steps of {} make its TDR repeat every {}, so the echoes that "
                    "come after {} "
                    "fold into it; use steps of {} or less",
                    hertz(1 / period, 3), as_time(period), as_time(round_trip), hertz(0.5 / round_trip, 2)));
  }
  if (last < 4 * edge.rise_time) return;
  const double step = edge.time_step() / kFiner;
  const auto quiet = static_cast<size_t>(std::min(period / 10, 200 * edge.rise_time) / step);
  const auto count = static_cast<size_t>((last - study.times.front()) / step + 1.001);
  const TimeGrid times{study.times.front() - step * static_cast<double>(quiet), step, quiet + count};
  const size_t port = 2 * mode + driven_end(curve);
  const std::array element{port, port};
  std::vector<Tile> steps =
      steps_of(network, std::span(&element, 1), rule_of(network, edge, HUGE_VAL), edge, times, quiet);
  turn_into_impedance(steps, study.reference_of(curve));
  MeasuredSteps::Trace& trace = found.traces[curve];
  trace.end_of_link = round_trip - GaussianEdge::kStepsToSettle * edge.time_step();
  for (size_t t = 0; t < count; ++t) {
    trace.curve.positions.push_back(study.times.front() + step * static_cast<double>(t));
    trace.curve.values.push_back(steps[quiet + t][0]);
  }
  const std::vector<double>& all = network.frequencies;
  if (all[0] > 1.5 * (all[1] - all[0]) && all[0] * last > 0.1) {
    found.warnings.push_back(
        fmt::format("a measurement starts only at {}, so its TDR is uncertain after about {}; "
                    "start the sweep at its own frequency step",
                    hertz(all[0]), as_time(0.1 / all[0])));
  }
}

}  // namespace

MeasuredSteps measure_steps(const StudyDefinition& study, const Network& mixed_mode, double predicted_delay) {
  MeasuredSteps found;
  const GaussianEdge edge{study.output.rise_time};
  if (edge.rise_time == 0) return found;
  const std::vector<double>& all = mixed_mode.frequencies;
  const double left = edge.spectrum(all.back());
  if (left > GaussianEdge::kRingsAbove) {
    found.warnings.push_back(fmt::format(
        "{}, as a measurement {}",
        left > GaussianEdge::kUselessAbove ? "there is no TDR or TDT" : "the TDR and the TDT ring a little",
        edge.shortfall(all.back())));
  }
  if (left > GaussianEdge::kUselessAbove) return found;
  if (all.size() < 8 || all[7] > edge.bandwidth(0.5)) {
    found.warnings.push_back(
        fmt::format("there is no TDR or TDT, as a measurement has too few frequencies below {}",
                    hertz(edge.bandwidth(0.5), 3)));
    return found;
  }
  const double predicted = predicted_delay + study.fixture_delay;
  if (study.has_tdt()) {
    const double delay = mode_delay(mixed_mode, 0, predicted);
    measure_arrivals(study, mixed_mode, Scalar::tdt_skew, delay, found);
    if (mixed_mode.ports == 4)
      measure_arrivals(study, seen_from(1, mixed_mode), Scalar::tdt_skew_end2, delay, found);
  }
  for (const CurveMetric* metric : study.output.metrics) {
    if (!is_over_time(metric->curve)) continue;
    // A measured cable differs from its two ends, even if the study's cannot.
    for (const std::string_view name : {metric->name, metric->name_at_end2}) {
      const CurveMetric* own = find_curve_metric(name);
      if (own != nullptr && !found.traces.contains(own->curve))
        measure_trace(study, mixed_mode, own->curve, predicted, found);
    }
  }
  const bool is_extrapolated = all[0] > 1.01 * (all[1] - all[0]);
  found.assumptions.push_back(fmt::format(
      "{}the TDR and the TDT take the value at DC for which nothing comes before the step",
      is_extrapolated
          ? fmt::format("each S-parameter goes on below {} with its mean delay, and ", hertz(all[0]))
          : ""));
  return found;
}

}  // namespace twinyield
