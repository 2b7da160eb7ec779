#include "analyses/comparison/measured_steps.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "metrics/step/step_transform.h"
#include "metrics/step/traces.h"
#include "network/line_parameters.h"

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

/// Returns the step responses of some elements, one in each lane. Nothing can have come before sample
/// `quiet_end`. The unknown value at 0 Hz adds a ramp to a step response, so the ramp that the last `quiet`
/// of those show is removed.
std::vector<Tile> steps_of(const Network& network, std::span<const std::array<size_t, 2>> elements,
                           const Quadrature& rule, GaussianEdge edge, TimeGrid times, size_t quiet_end,
                           size_t quiet) {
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
    const double slope =
        median_of(quiet - lag,
                  [&](size_t t) {
                    return steps[quiet_end - quiet + t + lag][i] - steps[quiet_end - quiet + t][i];
                  }) /
        static_cast<double>(lag);
    for (size_t t = 0; t < steps.size(); ++t) steps[t][i] -= slope * static_cast<double>(t);
    const double level = median_of(lag, [&](size_t t) { return steps[quiet_end - lag + t][i]; });
    for (Tile& row : steps) row[i] -= level;
  }
  return steps;
}

/// Keeps two points at least.
Network from_frequency(const Network& network, double lowest) {
  std::vector<size_t> points;
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    if (network.frequencies[f] >= lowest || f + 2 >= network.frequencies.size()) points.push_back(f);
  }
  return at_points(network, points);
}

/// A point at 0 Hz with a gap above it would only mislead the interpolation.
Network without_lone_dc(const Network& network) {
  const std::vector<double>& all = network.frequencies;
  const bool is_lone = all.size() > 2 && all[0] == 0 && all[1] > 1.5 * (all[2] - all[1]);
  return is_lone ? from_frequency(network, all[1]) : network;
}

bool starts_above_its_step(const Network& network) {
  const std::vector<double>& all = network.frequencies;
  return all[0] > 1.5 * (all[1] - all[0]);
}

/// Returns an empty text if the file's band suits the edge.
std::string why_no_step(const Network& network, GaussianEdge edge) {
  const std::vector<double>& all = network.frequencies;
  if (edge.spectrum(all.back()) > GaussianEdge::kUselessAbove)
    return "the file " + edge.shortfall(all.back());
  if (all.size() < 8 || all[7] > edge.bandwidth(0.5))
    return "the file has too few frequencies below " + hertz(edge.bandwidth(0.5), 3) + " for a step response";
  return "";
}

MeasuredCurve folded(double period, double needed) {
  return MeasuredCurve::none(fmt::format(
      "the file's frequency steps of {} make its step response repeat every {}, so later echoes fold "
      "into it; use steps of {} or less",
      hertz(1 / period, 3), as_time(period), hertz(1 / needed, 3)));
}

/// Returns what one end reflects of the edge. The two ends' echoes add up to twice that in an S-parameter.
double mismatch_of(const Network& network, size_t port, GaussianEdge edge) {
  double largest = 0;
  for (size_t f = 0; f < network.frequencies.size(); ++f)
    largest = std::max(largest, std::abs(network(f, port, port)) * edge.spectrum(network.frequencies[f]));
  return std::min(0.6 * largest, 1.0);
}

/// White noise makes a step response wander like a random walk. Returns its standard deviation at `time`,
/// with that of the ramp which was fitted over `quiet`.
double wander_of(const FileChecks& file, double period, double time, double quiet) {
  return file.noise.front() * std::sqrt(time / period * (1 + time / quiet));
}

Uncertainty of_step_response() {
  return {
      "the step response is uncertain by more than its margin; measure it in finer steps, from a lower "
      "frequency or with less noise"};
}

}  // namespace

MeasuredCurve measure_tdt(const StudyDefinition& study, const FileChecks& file, Scalar scalar) {
  const GaussianEdge edge{study.output.rise_time};
  const Network network = seen_from(scalar == Scalar::tdt_skew_end2 ? 1 : 0, without_lone_dc(file.network));
  if (std::string cause = why_no_step(network, edge); !cause.empty()) return MeasuredCurve::none(cause);
  // The edge is spread by its own rise time, and by about 1 / f where the loss is one neper.
  double spread = GaussianEdge::kStepsBefore * edge.time_step();
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    if (network.frequencies[f] == 0 || std::abs(network(f, 1, 0)) > 1 / std::numbers::e) continue;
    spread += 1 / network.frequencies[f];
    break;
  }
  // What converts travels partly as common mode, which may come first or last.
  const double split = network.ports == 4 ? std::abs(mode_delay(network, 1, file.delay) - file.delay) : 0;
  spread += 1.2 * split;
  const double period = 1 / widest_step(network, edge);
  // Steps that alias the two modes' delays would hide their difference.
  if (const double needed = std::max(8 * split, file.delay / 2); period < needed)
    return folded(period, needed);

  const double step = std::max(edge.time_step(), spread / 4000);
  const auto quiet = static_cast<size_t>(spread / step);
  const TimeGrid times{-2 * spread, step, 5 * quiet};
  const std::vector<std::array<size_t, 2>> elements{{1, 0}, {network.ports - 1, 0}};
  const std::vector<Tile> steps =
      steps_of(advanced(network, file.delay), elements, rule_of(network, edge, 1 / (10 * spread)), edge,
               times, quiet, quiet);
  std::vector<Tile> converted(steps.size());
  for (size_t t = 0; t < steps.size(); ++t) converted[t][0] = steps[t][1];
  const bool is_delay = scalar == Scalar::tdt_delay;
  const std::optional<double> first = place_of_half(std::span(steps), converted, is_delay ? 0 : 1, 0);
  const std::optional<double> second = place_of_half(std::span(steps), converted, is_delay ? 0 : -1, 0);
  if (!first || !second)
    return MeasuredCurve::none("the file's step does not reach half of its height at the far end");

  double stray = 0;
  for (size_t t = 0; t < quiet; ++t) stray = std::max(stray, std::abs(steps[t][is_delay ? 0 : 1]));
  stray += wander_of(file, period, spread, spread);
  // The wave that both ends have reflected comes after three delays, and may fold onto the edge.
  if (is_delay && period < 2.5 * file.delay) stray += square(mismatch_of(network, 0, edge)) / 2;
  const auto seconds_per_height = [&](double place, double sign) {
    const size_t t = std::min(static_cast<size_t>(place), steps.size() - 2);
    return step / std::abs(steps[t + 1][0] - steps[t][0] + sign * (steps[t + 1][1] - steps[t][1]));
  };
  const double error = stray * (is_delay ? seconds_per_height(*first, 0)
                                         : seconds_per_height(*first, 1) + seconds_per_height(*second, -1));
  const double value = is_delay ? file.delay + times.at(*first) : step * (*first - *second);
  MeasuredCurve found{{0}, {value}, {of_step_response()}};
  found.uncertainties[0].add(value, 2 * error, 4 * error);
  return found;
}

MeasuredCurve measure_tdr(const StudyDefinition& study, const FileChecks& file, Curve curve) {
  // With 16 samples to a rise time, no peak between two of them matters.
  constexpr size_t kFiner = 4;
  // The ripple between the two ends cannot be extrapolated over more than this share of its period.
  constexpr double kMostMissing = 0.35;
  const GaussianEdge edge{study.output.rise_time};
  const Network network = without_lone_dc(file.network);
  if (std::string cause = why_no_step(network, edge); !cause.empty()) return MeasuredCurve::none(cause);
  const size_t mode = definition_of(curve).modes == ModePair::dd ? 0 : 1;
  const double round_trip = 2 * (mode == 0 ? file.delay : mode_delay(network, mode, file.delay));
  const double period = 1 / widest_step(network, edge);
  const double last = std::min(study.times.back(), 0.8 * period + study.times.front());
  if (period < 2 * round_trip || last < 4 * edge.rise_time)
    return folded(period, std::max(2 * round_trip, 10 * edge.rise_time));
  const double lowest = network.frequencies.front();
  if (starts_above_its_step(network) && lowest * round_trip > kMostMissing) {
    return MeasuredCurve::none(fmt::format(
        "the file starts only at {}; for a TDR, start it at its own frequency step, or at {} or below",
        hertz(lowest), hertz(kMostMissing / round_trip, 3)));
  }

  const double step = edge.time_step() / kFiner;
  const auto quiet = static_cast<size_t>(std::min(period / 10, 200 * edge.rise_time) / step);
  const auto count = static_cast<size_t>((last - study.times.front()) / step + 1.001);
  const size_t before =
      std::max(quiet, std::min(count, static_cast<size_t>((period - 1.2 * round_trip) / step)));
  const TimeGrid times{study.times.front() - step * static_cast<double>(before), step, before + count};
  const size_t port = 2 * mode + driven_end(curve);
  const std::array element{port, port};
  const auto trace_of = [&](const Network& data) {
    return steps_of(data, std::span(&element, 1), rule_of(data, edge, HUGE_VAL), edge, times, before, quiet);
  };
  std::vector<Tile> steps = trace_of(network);
  // The error of the extrapolation grows so fast with its span that a third more at least doubles it.
  const std::vector<Tile> from_higher =
      starts_above_its_step(network) ? trace_of(from_frequency(network, 1.35 * lowest)) : steps;
  // The echo that has run to and fro n times is the mismatch to the power 2n - 1.
  const double folded_echo =
      std::pow(mismatch_of(network, port, edge), 2 * std::ceil(0.9 * period / round_trip) - 1);
  std::vector<double> errors;
  double stray = 0;
  double extrapolated = 0;
  for (size_t t = 0; t < count; ++t) {
    if (t < before) stray = std::max(stray, std::abs(steps[before - 1 - t][0]));
    extrapolated = std::max(extrapolated, std::abs(from_higher[before + t][0] - steps[before + t][0]) / 2);
    const double growth = std::max(static_cast<double>(t) / static_cast<double>(before), 1.0);
    errors.push_back(
        std::max(stray * growth, extrapolated) + folded_echo +
        wander_of(file, period, step * static_cast<double>(t), step * static_cast<double>(quiet)));
  }
  const double reference = study.reference_of(curve);
  turn_into_impedance(steps, reference);
  // As for a computed cable, the link ends at one of the study's times.
  const double settled_steps = std::floor(round_trip / edge.time_step()) - GaussianEdge::kStepsToSettle;
  MeasuredCurve trace{.uncertainties = {of_step_response()}, .end_of_link = settled_steps * edge.time_step()};
  for (size_t t = 0; t < count; ++t) {
    const double ohms = steps[before + t][0];
    const double error = errors[t] * square(ohms + reference) / (2 * reference);
    trace.positions.push_back(study.times.front() + step * static_cast<double>(t));
    trace.values.push_back(ohms);
    trace.uncertainties[0].add(ohms, 1.5 * error, 3 * error);
  }
  return trace;
}

std::string step_assumption(const Network& network) {
  const std::vector<double>& all = network.frequencies;
  const bool is_extrapolated = all.size() > 1 && all[0] > 1.01 * (all[1] - all[0]);
  return fmt::format(
      "{}the TDR and the TDT take the value at DC for which nothing comes before the step",
      is_extrapolated
          ? fmt::format("each S-parameter goes on below {} with its mean delay, and ", hertz(all[0]))
          : "");
}

}  // namespace twinyield
