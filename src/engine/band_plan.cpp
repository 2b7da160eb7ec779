#include "engine/band_plan.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "engine/population.h"
#include "network/line_parameters.h"
#include "section/section_solver.h"
#include "study/fixtures.h"
#include "text/quantity.h"
#include "twinyield/error.h"

namespace twinyield {
namespace {

struct BandPolicy {
  double per_ripple = 7;
  /// What does not ripple changes over a factor of e in frequency, as the skin effect does.
  double per_neper = 14;
  /// An echo of at least this share of the first wave ripples as sharply as any.
  double full_echo = 0.27;
  /// A fixture or a flaw at the far end may reflect so many times what the near end does.
  double far_over_near = 300;
  /// Other cables reflect this much more at their ends than the one that is solved. A periodic variation is a
  /// mirror of its own at its resonances.
  double more_mismatch = 0.05;
  double more_mismatch_if_periodic = 0.3;
  double share_of_loss = 0.8;  ///< Their tolerances of size may leave them only this much of its loss.
  double more_beat = 0.03;     ///< Their two modes may part by this share of the delay more.
};
constexpr BandPolicy kBandPolicy;

/// Returns the nominal shape with the slowest and least lossy materials that the tolerances allow.
Cable slowest_cable(const StudyDefinition& study) {
  Cable cable = study.nominal;
  for (const InputRange& range : input_ranges(study)) {
    const std::string_view name = range.input->name();
    if (range.input->part == Part::variation) continue;
    if (name.ends_with("permittivity")) range.input->set(cable, range.high);
    if (name == "foaming" || name == "roughness" || range.input->has(kIsLossTangent))
      range.input->set(cable, range.low);
  }
  return cable;
}

/// An echo from the distance z has the strength exp(log_strength - attenuation z), relative to `full_echo`. A
/// parabola's error goes as that times the fourth power of the step. So this returns the greatest z times the
/// fourth root of the strength, from `nearest` to `furthest`.
double effective_echo_distance(double log_strength, double attenuation, double nearest, double furthest) {
  const double distance =
      std::clamp(std::max(log_strength, 4.0) / std::max(attenuation, 1e-30), nearest, furthest);
  return distance * std::min(1.0, std::exp((log_strength - attenuation * distance) / 4));
}

/// Returns the delay of the echo that asks for the finest steps at one frequency.
double echo_delay(const StudyDefinition& study, double length, double frequency, const PerMetre& line,
                  const std::array<Fixture, 2>& fixtures) {
  const auto has = [&](Variation::Kind kind) {
    return std::ranges::find(study.along, kind, &Variation::kind) != study.along.end();
  };
  const bool is_lopsided = study.has_fixtures() || has(Variation::Kind::measured);
  const double first_echo = (is_lopsided ? kBandPolicy.far_over_near : 1) / kBandPolicy.full_echo;
  const double more_mismatch =
      has(Variation::Kind::periodic) ? kBandPolicy.more_mismatch_if_periodic : kBandPolicy.more_mismatch;
  std::array<double, 2> slowness{};
  double longest = 0;
  for (int mode = 0; mode < study.nominal.wire_count(); ++mode) {
    const Complex propagation = kJ * std::sqrt(-line.z[mode] * line.y[mode]);
    const Complex impedance = std::sqrt(line.z[mode] / line.y[mode]) / study.port_impedance;
    double round_trip = 1;
    for (const Fixture& fixture : fixtures) {
      round_trip *= std::min(std::abs((impedance - 1.0) / (impedance + 1.0)) + more_mismatch +
                                 std::abs(fixture.inner_reflection[mode == 0 ? 0 : 3]),
                             0.98);
    }
    slowness[mode] = propagation.imag() / (kTwoPi * frequency);
    const double attenuation = 2 * kBandPolicy.share_of_loss * propagation.real();
    const double distance =
        std::max(effective_echo_distance(std::log(first_echo), attenuation, 0, length),
                 effective_echo_distance(-std::log(kBandPolicy.full_echo * round_trip),
                                         attenuation - std::log(round_trip) / length, 2 * length, HUGE_VAL));
    longest = std::max(longest, 2 * distance * (slowness[mode] + study.fixture_delay / length));
  }
  // The two modes beat at the far end however lossy the cable is.
  const double beat =
      study.nominal.wire_count() == 1
          ? 0
          : length * (std::abs(slowness[0] - slowness[1]) + kBandPolicy.more_beat * slowness[0]);
  return std::max({longest, beat, 2 * study.fixture_delay});
}

/// Counts the steps that are needed from the lowest frequency up, and so turns even counts into frequencies.
class StepCounter {
 public:
  StepCounter(const StudyDefinition& study, Band band) {
    constexpr double kPerOctave = 16;
    const auto count = static_cast<int>(std::ceil(kPerOctave * std::log2(band.to / band.from)));
    for (int i = 0; i < count; ++i)
      frequencies_.push_back(band.from * std::pow(band.to / band.from, static_cast<double>(i) / count));
    frequencies_.push_back(band.to);
    const Cable cable = slowest_cable(study);
    const std::vector<PerMetre> line =
        SectionSolver(cable, study.section.quasi_static(), frequencies_).solve(cable);
    std::vector<std::array<Fixture, 2>> fixtures = fixtures_at(study, frequencies_);
    fixtures.resize(frequencies_.size(), {kNoFixture, kNoFixture});
    const double length = study.length_range()[1];
    double before = 0;
    for (size_t f = 0; f < frequencies_.size(); ++f) {
      const double per_hertz =
          kBandPolicy.per_ripple * echo_delay(study, length, frequencies_[f], line[f], fixtures[f]) +
          kBandPolicy.per_neper / frequencies_[f];
      steps_.push_back(
          f == 0 ? 0 : steps_.back() + (frequencies_[f] - frequencies_[f - 1]) * (before + per_hertz) / 2);
      before = per_hertz;
    }
  }

  [[nodiscard]] double steps_to(double frequency) const {
    return interpolate_linearly(frequencies_, steps_, frequency);
  }
  [[nodiscard]] double frequency_after(double steps) const {
    return interpolate_linearly(steps_, frequencies_, steps);
  }

 private:
  std::vector<double> frequencies_;
  std::vector<double> steps_;
};

std::vector<Band> unbroken_parts(const StudyDefinition& study, const Limit& limit, const Mask& mask) {
  return limit.spans_frequencies() ? study.continuous_parts_of(study.band_of(mask)) : std::vector<Band>();
}

bool any_holds(std::span<const Band> bands, double frequency) {
  return std::ranges::any_of(bands, [&](const Band& band) { return band.holds(frequency); });
}

/// Returns the frequencies within `bands` between which every limit and every fixture is smooth.
std::vector<double> breakpoints_in(const StudyDefinition& study, std::span<const Band> bands) {
  std::vector<double> places;
  const auto add = [&](const std::vector<double>& more) {
    places.insert(places.end(), more.begin(), more.end());
  };
  for (const Band& band : bands) add({band.from, band.to});
  for (const Limit& limit : study.limits) {
    for (const Mask& mask : limit.masks) {
      for (const Band& band : unbroken_parts(study, limit, mask)) {
        add(mask.edges());
        add(mask.kinks(band.from, band.to));
      }
    }
  }
  for (const auto& network : study.fixture_networks) {
    if (network) add(network->frequencies);
  }
  std::erase_if(places, [&](double frequency) { return !any_holds(bands, frequency); });
  std::ranges::sort(places);
  const auto is_same = [](double a, double b) { return b <= a * (1 + kSameFrequency); };
  places.erase(std::ranges::unique(places, is_same).begin(), places.end());
  return places;
}

std::vector<BoundInRow> bounds_at(const Mask& mask, std::span<const Band> bands,
                                  std::span<const double> frequencies,
                                  const std::vector<bool>& is_breakpoint) {
  const auto bound_at = [&](double frequency) {
    return any_holds(bands, frequency) ? mask.at(frequency).value_or(HUGE_VAL) : HUGE_VAL;
  };
  std::vector<BoundInRow> bounds;
  for (size_t f = 0; f < frequencies.size(); ++f) {
    bounds.push_back({bound_at(frequencies[f]), {HUGE_VAL, HUGE_VAL, HUGE_VAL}});
    if (f < 2 || is_breakpoint[f - 1] || std::isinf(bounds[f - 1].here)) continue;
    // On a step of the mask the stricter side holds, but the parabola needs this side's value.
    const auto from_inside = [&](size_t end) {
      return is_breakpoint[end] ? bound_at(std::lerp(frequencies[end], frequencies[f - 1], 1e-4))
                                : bounds[end].here;
    };
    const std::array smooth{from_inside(f - 2), bounds[f - 1].here, from_inside(f)};
    if (std::isfinite(smooth[0] + smooth[2])) bounds[f].smooth = smooth;
  }
  return bounds;
}

}  // namespace

BandPlan::BandPlan(const StudyDefinition& study) {
  std::vector<Band> bands;
  for (const auto& [metric, band] : study.band_metrics())
    std::ranges::copy(study.continuous_parts_of(band), std::back_inserter(bands));
  for (const Limit& limit : study.limits) {
    bounds.emplace_back(limit.masks.size());
    for (const Mask& mask : limit.masks)
      std::ranges::copy(unbroken_parts(study, limit, mask), std::back_inserter(bands));
  }
  if (bands.empty()) return;

  const std::vector<double> breakpoints = breakpoints_in(study, bands);
  const StepCounter counter(study, {breakpoints.front(), breakpoints.back()});
  // The fit of an ild has four coefficients, and needs more frequencies than that in the narrowest band.
  const double fewest = breakpoints.size() < 16 && study.has(Source::band) ? 16 : 2;
  std::vector<bool> is_breakpoint;
  for (size_t b = 0; b < breakpoints.size(); ++b) {
    frequencies.push_back(breakpoints[b]);
    is_breakpoint.push_back(true);
    if (b + 1 == breakpoints.size() || !any_holds(bands, std::midpoint(breakpoints[b], breakpoints[b + 1])))
      continue;
    const double first = counter.steps_to(breakpoints[b]);
    const double last = counter.steps_to(breakpoints[b + 1]);
    const double steps = std::max(std::ceil(last - first), fewest);
    if (!(static_cast<double>(frequencies.size()) + steps <= static_cast<double>(kMaxBandFrequencies))) {
      throw InputError(fmt::format(
          R"(judging every ripple from {} to {} would take over {} frequencies; narrow the limits with from and to, or judge only the study's own frequencies, with frequency.judge = "points")",
          hertz(breakpoints.front()), hertz(breakpoints.back()), kMaxBandFrequencies));
    }
    for (int step = 1; step < steps; ++step)
      frequencies.push_back(counter.frequency_after(std::lerp(first, last, step / steps)));
    is_breakpoint.resize(frequencies.size(), false);
  }
  for (size_t l = 0; l < study.limits.size(); ++l) {
    const Limit& limit = study.limits[l];
    for (size_t m = 0; m < limit.masks.size(); ++m) {
      if (const std::vector<Band> own = unbroken_parts(study, limit, limit.masks[m]); !own.empty())
        bounds[l][m] = bounds_at(limit.masks[m], own, frequencies, is_breakpoint);
    }
  }
}

}  // namespace twinyield
