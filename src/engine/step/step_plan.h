// Chooses the frequencies at which a study's cables are solved for their TDR, TDT and ERL.
//
// Frequencies that lie df apart fold whatever comes after 1 / df back into the trace. So they must be dense
// where late echoes are still strong, which on a lossy cable is only at the lower frequencies. Towards 0 Hz
// they become even in ln f, which follows the skin effect's slow tail with a few dozen more. The spacing
// changes smoothly, so the trapezoidal rule converges exponentially (Trefethen and Weideman 2014, SIAM Review
// 56, 385).
#pragma once

#include <memory>

#include "metrics/step/step_transform.h"
#include "study/definition.h"

namespace twinyield {

struct StepPlan {
  /// Solves the nominal cross-section, for its delay, loss and mismatch. Throws an InputError if the plan
  /// would take too many frequencies.
  explicit StepPlan(const StudyDefinition& study);

  [[nodiscard]] const StepTransform& transform_of(Wave wave) const {
    return wave.is_transmitted ? *transmission : *reflection;
  }

  std::vector<const Metric*> metrics, of_pulses;
  /// Those that the metrics read, each once. The first `stepped` are read as steps.
  std::vector<Wave> waves;
  size_t stepped = 0;
  Quadrature rule;
  std::vector<std::array<Fixture, 2>> fixtures;  ///< A pair for each frequency of the rule, or none at all.
  std::unique_ptr<StepTransform> reflection;     ///< Gives the study's `times`.
  std::unique_ptr<StepTransform> transmission;   ///< Gives times around the step's arrival at the far end.
  std::unique_ptr<StepTransform> echo;           ///< Gives a symbol's, for as long as it matters.
  PerMetre nominal_line;                         ///< At the highest frequency of the rule.
};

/// Returns the wave that is solved for this one, as a uniform cable is the same from both ends.
inline Wave solved_for(Wave wave, const StudyDefinition& study) {
  return study.link == LinkSymmetry::uniform_cable ? wave.from_end(0) : wave;
}

/// Returns the last time at which a TDR shows the link alone, just before the edge from its far end. `line`
/// holds at `frequency`, the highest of the step.
double end_of_link(const StudyDefinition& study, const Metric& curve, const PerMetre& line, double frequency,
                   double length);

}  // namespace twinyield
