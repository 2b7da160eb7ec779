#include "analyses/comparison/measured_metrics.h"

#include <fmt/format.h>

#include <random>

namespace twinyield {
namespace {

/// Lane 0 has the file as it is, and the others have its noise added once more.
constexpr size_t kNoisyLanes = 8;

std::vector<ComplexTile> spectrum_with_noise(const Measurement& file, const Response& on_rule, Wave wave) {
  std::mt19937_64 random(wave.row());
  std::normal_distribution<double> normal(0, 1 / std::numbers::sqrt2);
  const std::vector<double>& measured = file.link.frequencies;
  std::vector<ComplexTile> spectrum(on_rule.frequencies.size());
  for (size_t f = 0; f < spectrum.size(); ++f) {
    const double noise =
        file.noise_in(std::ranges::lower_bound(measured, on_rule.frequencies[f]) - measured.begin(), wave);
    for (size_t lane = 0; lane < kNoisyLanes; ++lane)
      spectrum[f].set(lane,
                      on_rule(f, wave) + (lane == 0 ? 0 : noise) * Complex{normal(random), normal(random)});
  }
  return spectrum;
}

/// Returns a bound on the height of the echo that has been to the far end and back so many times.
double height_of_echo(const Response& on_rule, const Quadrature& rule, const Signal& signal,
                      double round_trips) {
  double height = 0;
  for (size_t f = 0; f < rule.frequencies.size(); ++f) {
    const double reflected = std::max(std::abs(on_rule(f, 0, 0)), std::abs(on_rule(f, 1, 1)));
    height += 2 * rule.weights[f] * std::abs(signal.pulse(rule.frequencies[f])) *
              std::pow(std::norm(on_rule(f, 1, 0)), round_trips) * std::pow(reflected, 2 * round_trips - 1);
  }
  return height;
}

}  // namespace

MeasuredCurve from_measured_pulses(const Metric& metric, const StudyDefinition& study,
                                   const Measurement& file) {
  const Signal& signal = study.signal;
  const Response& link = file.link;
  if (!reaches(link, signal.baud_rate) || !reaches(link, signal.baud_rate / 100))
    return MeasuredCurve::none(
        fmt::format("the file covers {} to {}, and {} needs it from {} to the baud rate, {}",
                    hertz(link.frequencies.front()), hertz(link.frequencies.back()), metric.name,
                    hertz(signal.baud_rate / 100, 2), hertz(signal.baud_rate, 6)));
  // The symbol itself comes round again after one period, and begins a little before that.
  const double spare = 16 * signal.unit_interval();
  const double period = 1 / widest_step(link, signal.baud_rate);
  const double round_trip = 2 * std::max(file.delay, signal.unit_interval());
  if (const double needed =
          std::min(signal.end_of_span(), std::max(round_trip, signal.fixture_time) + spare) + spare;
      period < needed)
    return MeasuredCurve::none(fmt::format(
        "the file's frequency steps of {} fold its echoes onto each other; use steps of {} or less",
        hertz(1 / period, 3), hertz(1 / needed, 2)));
  Quadrature rule = rule_of(link, signal.baud_rate, HUGE_VAL);
  // The rule's last half step, down to 0 Hz, counts in a pulse though not in a step.
  rule.weights.insert(rule.weights.begin(), std::max(rule.frequencies[0] - rule.weights[0] / 2, 0.0));
  rule.frequencies.insert(rule.frequencies.begin(), rule.frequencies[0] / 1000);
  const Response on_rule = interpolate_from_dc(link, rule.frequencies);
  const StepTransform transform(rule, signal,
                                echo_times(signal, std::min(signal.end_of_span(), period - spare)));
  StepTile tile{transform.times(), kNoisyLanes, study.reference_of(metric), {}, &signal};
  std::vector<std::vector<Tile>> echoes(metric.waves.size(), std::vector<Tile>(tile.times.count));
  std::vector<Tile> scratch;
  for (size_t w = 0; w < echoes.size(); ++w) {
    transform.apply(spectrum_with_noise(file, on_rule, metric.waves[w]), kNoisyLanes, scratch, echoes[w]);
    tile.steps.emplace_back(echoes[w]);
  }
  Tile values;
  metric.of_steps(tile, {&values, 1});
  MeasuredCurve found{
      {0},
      {values[0]},
      {Measurement::from_noise(), {"the file's frequency steps fold late echoes into it; use finer ones"}}};
  double power = 0;
  for (const double value : std::span(values).first(kNoisyLanes))
    power += square(value - values[0]) / (kNoisyLanes - 1);
  found.uncertainties[0].add(values[0], 2 * std::sqrt(power), Measurement::kPossibleNoise * std::sqrt(power));
  const double folded = height_of_echo(on_rule, rule, signal, std::ceil((period - spare) / round_trip));
  const double error = 20 * std::log10(1 + folded * std::pow(10, values[0] / 20));
  found.uncertainties[1].add(values[0], error, 2 * error);
  return found;
}

}  // namespace twinyield
