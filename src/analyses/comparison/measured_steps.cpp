#include "analyses/comparison/measured_metrics.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "metrics/step/step_transform.h"
#include "network/line_parameters.h"

namespace twinyield {
namespace {

/// The step responses of some waves, one in each lane, with the size of their errors.
struct MeasuredSteps {
  std::string lacking = {};  ///< Why there are none.
  TimeGrid times = {};
  std::vector<Tile> steps = {};
  std::vector<Tile> errors = {};
  double likely = 0;  ///< So many times those errors are likely, and twice as many are possible.
  double end_of_link = 0;
};

std::string as_time(double seconds) { return format_quantity(seconds, Dimension::time, 3); }

/// Returns the step responses of some waves, one in each lane. Nothing can have come before sample
/// `quiet_end`. The unknown value at 0 Hz adds a ramp to a step response, so the ramp that the last `quiet`
/// of those show is removed.
std::vector<Tile> steps_of(const Response& network, std::span<const Wave> waves, const Quadrature& rule,
                           GaussianEdge edge, TimeGrid times, size_t quiet_end, size_t quiet) {
  const Response on_rule = interpolate_from_dc(network, rule.frequencies);
  std::vector<ComplexTile> spectrum(rule.frequencies.size());
  for (size_t f = 0; f < spectrum.size(); ++f) {
    for (size_t i = 0; i < waves.size(); ++i) spectrum[f].set(i, on_rule(f, waves[i]));
  }
  std::vector<Tile> scratch;
  std::vector<Tile> steps(times.count);
  StepTransform(rule, edge, times).apply(spectrum, waves.size(), scratch, steps);
  // Medians are used, as a late echo may have been folded into the quiet time.
  const size_t lag = std::max<size_t>(quiet / 4, 1);
  const auto median_of = [](size_t count, const auto& value_of) {
    std::vector<double> values(count);
    for (size_t t = 0; t < count; ++t) values[t] = value_of(t);
    std::ranges::sort(values);
    return values[count / 2];
  };
  for (size_t i = 0; i < waves.size(); ++i) {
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
Response from_frequency(const Response& network, double lowest) {
  std::vector<size_t> points;
  for (size_t f = 0; f < network.frequencies.size(); ++f) {
    if (network.frequencies[f] >= lowest || f + 2 >= network.frequencies.size()) points.push_back(f);
  }
  return at_points(network, points);
}

/// A point at 0 Hz with a gap above it would only mislead the interpolation.
Response without_lone_dc(const Response& network) {
  const std::vector<double>& all = network.frequencies;
  const bool is_lone = all.size() > 2 && all[0] == 0 && all[1] > 1.5 * (all[2] - all[1]);
  return is_lone ? from_frequency(network, all[1]) : network;
}

bool starts_above_its_step(const Response& network) {
  const std::vector<double>& all = network.frequencies;
  return all[0] > 1.5 * (all[1] - all[0]);
}

/// Returns an empty text if the file's band suits the edge.
std::string why_no_step(const Response& network, GaussianEdge edge) {
  const std::vector<double>& all = network.frequencies;
  if (edge.spectrum(all.back()) > GaussianEdge::kUselessAbove)
    return "the file " + edge.shortfall(all.back());
  if (all.size() < 8 || all[7] > edge.bandwidth(0.5))
    return "the file has too few frequencies below " + hertz(edge.bandwidth(0.5), 3) + " for a step response";
  return "";
}

MeasuredSteps folded(double period, double needed) {
  return {.lacking = fmt::format(
              "the file's frequency steps of {} make its step response repeat every {}, so later echoes fold "
              "into it; use steps of {} or less",
              hertz(1 / period, 3), as_time(period), hertz(1 / needed, 3))};
}

/// Returns what one end reflects of the edge. The two ends' echoes add up to twice that in an S-parameter.
double mismatch_of(const Response& network, size_t port, GaussianEdge edge) {
  double largest = 0;
  for (size_t f = 0; f < network.frequencies.size(); ++f)
    largest = std::max(largest, std::abs(network(f, port, port)) * edge.spectrum(network.frequencies[f]));
  return std::min(0.6 * largest, 1.0);
}

/// White noise makes a step response wander like a random walk. Returns its standard deviation at `time`,
/// with that of the ramp which was fitted over `quiet`.
double wander_of(const Measurement& file, double period, double time, double quiet) {
  return file.noise.front() * std::sqrt(time / period * (1 + time / quiet));
}

MeasuredSteps transmitted_steps(std::vector<Wave> waves, const Measurement& file, GaussianEdge edge) {
  const Response network = seen_from(waves.front().end, without_lone_dc(file.link));
  for (Wave& wave : waves) wave = wave.from_end(0);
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
  const double period = 1 / widest_step(network, edge.bandwidth(GaussianEdge::kRingsAbove));
  // Steps that alias the two modes' delays would hide their difference.
  if (const double needed = std::max(8 * split, file.delay / 2); period < needed)
    return folded(period, needed);

  const double step = std::max(edge.time_step(), spread / 4000);
  const auto quiet = static_cast<size_t>(spread / step);
  const TimeGrid times{-2 * spread, step, 5 * quiet};
  MeasuredSteps found{.times = {file.delay + times.start, step, times.count}, .likely = 2};
  found.steps = steps_of(advanced(network, file.delay), waves,
                         rule_of(network, edge.bandwidth(), 1 / (10 * spread)), edge, times, quiet, quiet);
  Tile strays{};
  for (size_t w = 0; w < waves.size(); ++w) {
    for (size_t t = 0; t < quiet; ++t) strays[w] = std::max(strays[w], std::abs(found.steps[t][w]));
    strays[w] += wander_of(file, period, spread, spread);
    // The wave that both ends have reflected comes after three delays, and may fold onto the edge.
    if (!waves[w].converts() && period < 2.5 * file.delay)
      strays[w] += square(mismatch_of(network, 0, edge)) / 2;
  }
  found.errors.assign(times.count, strays);
  return found;
}

MeasuredSteps reflected_steps(std::span<const Wave> waves, const Measurement& file, GaussianEdge edge,
                              std::span<const double> study_times) {
  // With 16 samples to a rise time, no peak between two of them matters.
  constexpr size_t kFiner = 4;
  // The ripple between the two ends cannot be extrapolated over more than this share of its period.
  constexpr double kMostMissing = 0.35;
  const Response network = without_lone_dc(file.link);
  const size_t mode = waves.front().mode();
  const double round_trip = 2 * (mode == 0 ? file.delay : mode_delay(network, mode, file.delay));
  const double period = 1 / widest_step(network, edge.bandwidth(GaussianEdge::kRingsAbove));
  const double last = std::min(study_times.back(), 0.8 * period + study_times.front());
  if (period < 2 * round_trip || last < 4 * edge.rise_time)
    return folded(period, std::max(2 * round_trip, 10 * edge.rise_time));
  const double lowest = network.frequencies.front();
  if (starts_above_its_step(network) && lowest * round_trip > kMostMissing) {
    return {
        .lacking = fmt::format(
            "the file starts only at {}; for a TDR, start it at its own frequency step, or at {} or below",
            hertz(lowest), hertz(kMostMissing / round_trip, 3))};
  }

  const double step = edge.time_step() / kFiner;
  const auto quiet = static_cast<size_t>(std::min(period / 10, 200 * edge.rise_time) / step);
  const auto count = static_cast<size_t>((last - study_times.front()) / step + 1.001);
  const size_t before =
      std::max(quiet, std::min(count, static_cast<size_t>((period - 1.2 * round_trip) / step)));
  const TimeGrid times{study_times.front() - step * static_cast<double>(before), step, before + count};
  const auto trace_of = [&](const Response& data) {
    return steps_of(data, waves, rule_of(data, edge.bandwidth(), HUGE_VAL), edge, times, before, quiet);
  };
  const std::vector<Tile> steps = trace_of(network);
  // The error of the extrapolation grows so fast with its span that a third more at least doubles it.
  const std::vector<Tile> from_higher =
      starts_above_its_step(network) ? trace_of(from_frequency(network, 1.35 * lowest)) : steps;
  // The echo that has run to and fro n times is the mismatch to the power 2n - 1.
  const double folded_echo = std::pow(mismatch_of(network, waves.front().column(), edge),
                                      2 * std::ceil(0.9 * period / round_trip) - 1);
  // As for a computed cable, the link ends at one of the study's times.
  const double settled_steps = std::floor(round_trip / edge.time_step()) - GaussianEdge::kStepsToSettle;
  MeasuredSteps found{.times = {study_times.front(), step, count},
                      .steps = {steps.begin() + static_cast<ptrdiff_t>(before), steps.end()},
                      .errors = std::vector<Tile>(count),
                      .likely = 1.5,
                      .end_of_link = settled_steps * edge.time_step()};
  for (size_t w = 0; w < waves.size(); ++w) {
    double stray = 0;
    double extrapolated = 0;
    for (size_t t = 0; t < count; ++t) {
      if (t < before) stray = std::max(stray, std::abs(steps[before - 1 - t][w]));
      extrapolated = std::max(extrapolated, std::abs(from_higher[before + t][w] - steps[before + t][w]) / 2);
      const double growth = std::max(static_cast<double>(t) / static_cast<double>(before), 1.0);
      found.errors[t][w] =
          std::max(stray * growth, extrapolated) + folded_echo +
          wander_of(file, period, step * static_cast<double>(t), step * static_cast<double>(quiet));
    }
  }
  return found;
}

ValueRange range_of_lanes(std::span<const double> values) {
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); }))
    return {-HUGE_VAL, HUGE_VAL};
  return {std::ranges::min(values), std::ranges::max(values)};
}

}  // namespace

double widest_step(const Response& network, double highest) {
  const std::vector<double>& all = network.frequencies;
  double widest = 0;
  for (size_t f = 1; f < all.size() && all[f - 1] < highest; ++f)
    widest = std::max(widest, all[f] - all[f - 1]);
  return widest;
}

Quadrature rule_of(const Response& network, double highest, double widest) {
  const std::vector<double>& all = network.frequencies;
  const double first_step = std::max(all[1] - all[0], all[0] / 1000);
  std::vector<double> points;
  for (auto k = static_cast<int>(all[0] / first_step - 0.01); k > 0; --k)
    points.push_back(all[0] - k * first_step);
  std::ranges::copy_if(all, std::back_inserter(points), [](double frequency) { return frequency > 0; });
  Quadrature rule;
  for (size_t f = 0; f < points.size() && points[f] < highest; ++f) {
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

MeasuredCurve from_measured_steps(const Metric& metric, const StudyDefinition& study,
                                  const Measurement& file) {
  const GaussianEdge edge{study.output.rise_time};
  if (std::string cause = why_no_step(without_lone_dc(file.link), edge); !cause.empty())
    return MeasuredCurve::none(cause);
  const MeasuredSteps measured = metric.waves.front().is_transmitted
                                     ? transmitted_steps(metric.waves, file, edge)
                                     : reflected_steps(metric.waves, file, edge, study.times);
  if (!measured.lacking.empty()) return MeasuredCurve::none(measured.lacking);
  // Lane 0 has the steps as measured. The next have them moved by their likely errors, in every choice of
  // signs, and as many again by their possible ones.
  const size_t choices = size_t{1} << metric.waves.size();
  StepTile tile{measured.times, 1 + 2 * choices, study.reference_of(metric), {}};
  std::vector<std::vector<Tile>> moved(metric.waves.size(), std::vector<Tile>(measured.times.count));
  for (size_t w = 0; w < moved.size(); ++w) {
    for (size_t lane = 0; lane < tile.lanes; ++lane) {
      const double size =
          lane == 0 ? 0 : measured.likely * (lane > choices ? 2 : 1) * ((lane >> w) % 2 == 0 ? 1 : -1);
      for (size_t t = 0; t < measured.times.count; ++t)
        moved[w][t][lane] = measured.steps[t][w] + size * measured.errors[t][w];
    }
    tile.steps.emplace_back(moved[w]);
  }
  std::vector<Tile> values(metric.is_curve() ? measured.times.count : 1);
  metric.of_steps(tile, values);
  if (std::isnan(values[0][0]))
    return MeasuredCurve::none("the file's step does not reach half of its height at the far end");
  MeasuredCurve found{
      .uncertainties = {{"the step response is uncertain by more than its margin; measure it in finer "
                         "steps, from a lower frequency or with less noise"}},
      .end_of_link = measured.end_of_link};
  for (size_t t = 0; t < values.size(); ++t) {
    found.positions.push_back(metric.is_curve() ? measured.times.at(static_cast<double>(t)) : 0);
    found.values.push_back(values[t][0]);
    found.uncertainties[0].likely.push_back(range_of_lanes(std::span(values[t]).first(1 + choices)));
    found.uncertainties[0].possible.push_back(range_of_lanes(std::span(values[t]).first(tile.lanes)));
  }
  return found;
}

std::string step_assumption(const Response& network) {
  const std::vector<double>& all = network.frequencies;
  const bool is_extrapolated = all.size() > 1 && all[0] > 1.01 * (all[1] - all[0]);
  return fmt::format(
      "{}the TDR and the TDT take the value at DC for which nothing comes before the step",
      is_extrapolated
          ? fmt::format("each S-parameter goes on below {} with its mean delay, and ", hertz(all[0]))
          : "");
}

}  // namespace twinyield
