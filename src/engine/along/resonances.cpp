#include "engine/along/resonances.h"

#include <algorithm>
#include <cmath>

#include "section/section_solver.h"
#include "study/size_limits.h"

namespace twinyield {
namespace {

/// A periodic variation couples two waves when its wavenumber is |differential beta_d + common beta_c| (the
/// Bragg condition). A sum couples waves that travel in opposite directions, and a difference couples waves
/// that travel together.
struct Effect {
  std::string_view name;
  double differential;
  double common;
};

constexpr std::array<Effect, 4> kEffects{{{"dip in il, peak in rl", 2, 0},
                                          {"peak in lcl and tcl", 1, 1},
                                          {"dip in il_cm, peak in rl_cm", 0, 2},
                                          {"peak in lctl and tctl", 1, -1}}};

/// Returns the propagation constant of each mode. Outside the solver's range of frequencies, it is
/// extrapolated in proportion to the frequency.
std::array<Complex, 2> modes_at(const StudyDefinition& study, double frequency) {
  const double solved = std::clamp(frequency, kLowestFrequency, kHighestFrequency);
  const PerMetre line = SectionSolver(study.nominal, study.section, {solved}).solve(study.nominal).front();
  return {kJ * std::sqrt(-line.z.dd * line.y.dd) * (frequency / solved),
          kJ * std::sqrt(-line.z.cc * line.y.cc) * (frequency / solved)};
}

}  // namespace

std::vector<Resonance> resonances_of(const StudyDefinition& study) {
  std::vector<Resonance> resonances;
  for (size_t i = 0; i < study.along.size(); ++i) {
    const Variation& variation = study.along[i];
    if (variation.kind != Variation::Kind::periodic || (i > 0 && study.along[i - 1].name == variation.name))
      continue;
    const double wavenumber = kTwoPi / study.nominal.along[i].period();
    for (const int harmonic : {1, 2}) {
      // The speeds hardly change with frequency, so all effects use those at the differential resonance. Two
      // fixed-point iterations find that frequency, starting from the speed of light.
      double near = harmonic * wavenumber * kSpeedOfLight / (2 * kTwoPi);
      for (int round = 0; round < 2; ++round)
        near *= harmonic * wavenumber / (2 * modes_at(study, near)[0].imag());
      const auto [differential, common] = modes_at(study, near);
      for (const Effect& effect :
           std::span(kEffects).first(study.nominal.wire_count() == 1 ? 1 : kEffects.size())) {
        const Complex sum = effect.differential * differential + effect.common * common;
        const double hertz_per_wavenumber = near / std::abs(sum.imag());
        const double frequency = harmonic * wavenumber * hertz_per_wavenumber;
        // Without loss the peak is a sinc^2, whose half-power width in wavenumber is 0.886 (2 pi / length).
        // With much loss it is a Lorentzian, whose width is twice the attenuation constant. The wider is
        // taken.
        const double width =
            std::max(0.886 * kTwoPi / study.nominal.length, 2 * std::abs(sum.real())) * hertz_per_wavenumber;
        if (frequency <= std::ranges::max(study.evaluated_frequencies) ||
            (harmonic == 1 && effect.common >= 0))
          resonances.push_back({variation.name, std::string(effect.name), harmonic, frequency, width});
      }
    }
  }
  return resonances;
}

}  // namespace twinyield
