#include "engine/step/step_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "cable/dielectrics.h"
#include "section/section_solver.h"
#include "study/fixtures.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

/// How a wave of one frequency fares on the study's cables, in the mode that keeps it longest.
struct Passage {
  double frequency;
  double transmitted;  ///< The share of the amplitude that is left after one pass.
  double reflected;    ///< The share that turns back at an end.
  double nepers;       ///< The differential loss of the longest cable.
};

/// The response must not be folded back within `duration`, at any frequency up to `cutoff`.
struct Demand {
  double duration;
  double cutoff;
};

Complex propagation_of(const PerMetre& line, int mode) {
  return kJ * std::sqrt(-line.z[mode] * line.y[mode]);
}

double highest_step_frequency(const StudyDefinition& study) {
  double highest = std::max(study.has(Source::steps) ? GaussianEdge{study.output.rise_time}.bandwidth() : 0,
                            study.has(Source::pulses) ? study.signal.baud_rate : 0);
  for (const auto& network : study.fixture_networks) {
    if (network) highest = std::min(highest, network->frequencies.back());
  }
  return highest;
}

/// Returns frequencies a third of an octave apart, from the highest down to where the cable is far shorter
/// than a wavelength.
std::vector<double> survey_frequencies(const StudyDefinition& study) {
  const double delay =
      study.length_range()[1] * std::sqrt(highest_permittivity(study.nominal)) / kSpeedOfLight;
  std::vector<double> frequencies{highest_step_frequency(study)};
  while (frequencies.size() < 4 || frequencies.back() * delay > 0.02)
    frequencies.push_back(frequencies.back() / std::cbrt(2.0));
  return frequencies;
}

std::vector<Passage> passages_of(const StudyDefinition& study, std::span<const double> frequencies,
                                 std::span<const PerMetre> line) {
  // The other cables may have less loss and more mismatch than the nominal one. A variation along the cable
  // can reflect strongly, at its Bragg resonances.
  constexpr double kLeastShareOfLoss = 0.7;
  const double more_mismatch = study.along.empty() ? 0.05 : 0.3;
  const auto [shortest, longest] = study.length_range();
  const std::vector<std::array<Fixture, 2>> fixtures = fixtures_at(study, frequencies);
  std::vector<Passage> passages;
  for (size_t f = 0; f < frequencies.size(); ++f) {
    Passage passage{frequencies[f], 0, 0, longest * propagation_of(line[f], 0).real()};
    for (int mode = 0; mode < study.nominal.wire_count(); ++mode) {
      const Complex impedance = std::sqrt(line[f].z[mode] / line[f].y[mode]) / study.port_impedance;
      double reflected = std::abs((impedance - 1.0) / (impedance + 1.0)) + more_mismatch;
      const auto of_fixture = [&](size_t end) {
        return std::abs(fixtures[f][end].inner_reflection[mode == 0 ? 0 : 3]);
      };
      if (!fixtures.empty()) reflected += std::max(of_fixture(0), of_fixture(1));
      passage.reflected = std::clamp(reflected, passage.reflected, 0.98);
      passage.transmitted = std::max(passage.transmitted, std::exp(-kLeastShareOfLoss * shortest *
                                                                   propagation_of(line[f], mode).real()));
    }
    passages.push_back(passage);
  }
  return passages;
}

/// Returns the frequency above which the wave that has passed the cable so many times is negligible, or 0 if
/// it is so everywhere.
double cutoff_after(int passes, std::span<const Passage> passages, GaussianEdge edge) {
  for (size_t f = 0; f < passages.size(); ++f) {
    const Passage& at = passages[f];
    if (edge.spectrum(at.frequency) * std::pow(at.transmitted, passes) * std::pow(at.reflected, passes - 1) >
        GaussianEdge::kNegligible)
      return passages[std::max<size_t>(f, 1) - 1].frequency;
  }
  return 0;
}

/// Returns the delay of the slowest link. It is rounded up, so that similar studies get the same frequencies
/// and can share a surrogate.
double longest_delay(const StudyDefinition& study, const PerMetre& line, double frequency) {
  const double per_metre =
      std::max(propagation_of(line, 0).imag(), propagation_of(line, 1).imag()) / (kTwoPi * frequency);
  const double delay = 1.05 * per_metre * study.length_range()[1] + study.fixture_delay;
  return std::exp2(std::ceil(8 * std::log2(delay)) / 8);
}

/// Returns times that hold the step's arrival at end 2. They are as far apart as the cable's bandwidth
/// allows.
TimeGrid arrival_times(double delay, std::span<const Passage> passages, GaussianEdge edge) {
  // The skin effect holds the middle of the step back by about 0.35 / f, where the loss is one neper.
  double slowness = 0;
  for (const Passage& at : passages) slowness = at.nepers >= 1 ? 3 / at.frequency : slowness;
  const double cutoff = std::max(cutoff_after(1, passages, edge), passages.back().frequency);
  const double step =
      cutoff == passages.front().frequency ? edge.time_step() : edge.time_step() * edge.bandwidth() / cutoff;
  const double steps = std::ceil((1.2 * delay + slowness) / step) + 3 * GaussianEdge::kStepsBefore;
  return {-GaussianEdge::kStepsBefore * step, step, static_cast<size_t>(steps)};
}

std::vector<Demand> step_demands(const StudyDefinition& study, std::span<const Passage> passages,
                                 double delay, const std::optional<TimeGrid>& reflected,
                                 const std::optional<TimeGrid>& transmitted) {
  const GaussianEdge edge{study.output.rise_time};
  // An edge takes up this long, and a fixture echoes within itself.
  const double room = 2 * GaussianEdge::kStepsBefore * edge.time_step() + 4 * study.fixture_delay;
  std::vector<Demand> demands;
  for (const std::optional<TimeGrid>& times : {reflected, transmitted}) {
    if (times)
      demands.push_back(
          {times->step * static_cast<double>(times->count) + room,
           std::min(edge.bandwidth() * edge.time_step() / times->step, passages.front().frequency)});
  }
  // After an even number of passes a wave leaves at end 1, and after an odd one at end 2.
  for (int passes = 2;; ++passes) {
    const double cutoff = cutoff_after(passes, passages, edge);
    if (cutoff == 0) return demands;
    if (passes % 2 == 0 ? reflected : transmitted) demands.push_back({passes * delay + room, cutoff});
  }
}

/// Adds what the echo of a symbol asks for, and returns the time up to which it matters.
double add_echo_demands(const StudyDefinition& study, std::span<const Passage> passages, double delay,
                        std::vector<Demand>& demands) {
  // A later echo that has this share of the first one's height moves ERL by under 0.01 dB.
  constexpr double kNegligibleShare = 1e-3;
  const Signal& signal = study.signal;
  const double room = 16 * signal.unit_interval() + 4 * study.fixture_delay;
  double first = 0;
  double last = 0;
  for (int passes = 0;; passes += 2) {
    // The survey is even in ln f, so each frequency stands for a band in proportion to itself.
    double height = 0;
    double cutoff = 0;
    for (size_t f = 0; f < passages.size(); ++f) {
      const Passage& at = passages[f];
      height += at.frequency * std::abs(signal.pulse(at.frequency)) * std::pow(at.transmitted, passes) *
                std::pow(at.reflected, std::max(passes - 1, 1));
      if (cutoff == 0 && height > kNegligibleShare * first)
        cutoff = passages[std::max<size_t>(f, 1) - 1].frequency;
    }
    if (passes == 0) first = height;
    if (cutoff == 0) break;
    last = passes * delay;
    demands.push_back({last + room, cutoff});
  }
  // The cable's own resistance and its flaws reflect all along it, however faint its far end is.
  const double end = std::min(std::max({last, 2 * delay, signal.fixture_time}) + room, signal.end_of_span());
  demands.push_back({end + room, signal.baud_rate});
  return end;
}

/// Returns the rule whose frequencies meet every demand.
Quadrature rule_for(std::vector<Demand> demands) {
  // With so many frequencies to each factor of e, the rule's error towards 0 Hz is below 1e-6.
  constexpr double kPerNeper = 2.5;
  std::ranges::sort(demands, std::greater(), &Demand::duration);
  // Each demand is made to add just what the shorter ones lack, up to the highest cutoff that needs it.
  const double longest = demands.front().duration;
  for (size_t i = 0; i + 1 < demands.size(); ++i) {
    demands[i].duration -= demands[i + 1].duration;
    demands[i + 1].cutoff = std::max(demands[i + 1].cutoff, demands[i].cutoff);
  }
  const double highest = demands.back().cutoff;
  const auto log_step = [&](double log_frequency) {
    const double frequency = std::exp(log_frequency);
    double period = 0;
    for (const auto& [duration, cutoff] : demands)
      period += duration / (1 + std::pow(frequency / (1.35 * cutoff), 12));
    return 1 / (kPerNeper + 1.05 * period * frequency);
  };
  Quadrature rule;
  double x = std::log(highest);
  while (rule.frequencies.empty() || rule.frequencies.back() * longest > 3e-3) {
    rule.frequencies.push_back(std::min(std::exp(x), highest));
    rule.weights.push_back(std::exp(x) * log_step(x));
    // The next frequency follows from two steps of the classical Runge-Kutta method.
    for (int half = 0; half < 2; ++half) {
      const double k1 = log_step(x);
      const double k2 = log_step(x - k1 / 4);
      const double k3 = log_step(x - k2 / 4);
      x -= (k1 + 2 * k2 + 2 * k3 + log_step(x - k3 / 2)) / 12;
    }
    if (rule.frequencies.size() <= kMaxFrequencies) continue;
    throw InputError(
        fmt::format("the TDR, TDT or ERL would take more than {} frequencies, as the cable is long against "
                    "the rise time or echoes for long; use a slower edge, or ports that match it",
                    kMaxFrequencies));
  }
  rule.weights.front() /= 2;
  // The response is as good as constant below the last frequency, which so stands for all that would follow
  // it.
  rule.weights.back() /= 1 - std::exp(-1 / kPerNeper);
  std::ranges::reverse(rule.frequencies);
  std::ranges::reverse(rule.weights);
  return rule;
}

}  // namespace

StepPlan::StepPlan(const StudyDefinition& study)
    : metrics(study.computed_metrics(Source::steps)), of_pulses(study.computed_metrics(Source::pulses)) {
  const auto add_waves = [&](const Metric* metric) {
    for (const Wave wave : metric->waves) {
      if (std::ranges::count(waves, solved_for(wave, study)) == 0) waves.push_back(solved_for(wave, study));
    }
  };
  std::ranges::for_each(metrics, add_waves);
  stepped = waves.size();
  std::ranges::for_each(of_pulses, add_waves);
  const std::vector<double> survey = survey_frequencies(study);
  const std::vector<PerMetre> line =
      SectionSolver(study.nominal, study.section.quasi_static(), survey).solve(study.nominal);
  const std::vector<Passage> passages = passages_of(study, survey, line);
  const double delay = longest_delay(study, line.front(), survey.front());
  nominal_line = line.front();

  const GaussianEdge edge{study.output.rise_time};
  std::optional<TimeGrid> reflected;
  std::optional<TimeGrid> transmitted;
  if (study.has_tdr()) reflected = {study.times.front(), edge.time_step(), study.times.size()};
  if (std::ranges::any_of(waves, &Wave::is_transmitted)) transmitted = arrival_times(delay, passages, edge);
  std::vector<Demand> demands;
  if (!metrics.empty()) demands = step_demands(study, passages, delay, reflected, transmitted);
  const double end_of_echo = of_pulses.empty() ? 0 : add_echo_demands(study, passages, delay, demands);
  rule = rule_for(std::move(demands));
  fixtures = fixtures_at(study, rule.frequencies);
  if (reflected) reflection = std::make_unique<StepTransform>(rule, edge, *reflected);
  if (transmitted) transmission = std::make_unique<StepTransform>(rule, edge, *transmitted);
  if (end_of_echo > 0)
    echo = std::make_unique<StepTransform>(rule, study.signal, echo_times(study.signal, end_of_echo));
}

double end_of_link(const StudyDefinition& study, const Metric& curve, const PerMetre& line, double frequency,
                   double length) {
  const int mode = curve.waves.front().mode();
  const double delay =
      length * propagation_of(line, mode).imag() / (kTwoPi * frequency) + study.fixture_delay;
  return 2 * delay - GaussianEdge::kStepsToSettle * GaussianEdge{study.output.rise_time}.time_step();
}

}  // namespace twinyield
