// This chooses the frequencies at which a study's cables are solved for their TDR and TDT.
//
// Frequencies that lie df apart fold whatever comes after 1 / df back into the trace. So they must be dense
// where late echoes are still strong, which on a lossy cable is only at the lower frequencies. Towards 0 Hz
// they become even in ln f, which follows the skin effect's slow tail with a few dozen more. The spacing
// changes smoothly, so the trapezoidal rule converges exponentially (Trefethen and Weideman 2014, SIAM Review
// 56, 385).
#pragma once

#include <optional>

#include "metrics/step/step_transform.h"
#include "study/definition.h"

namespace twinyield {

struct StepPlan {
  /// Solves the nominal cross-section, for its delay, loss and mismatch. Throws an InputError if the plan
  /// would take too many frequencies.
  StepPlan(const StudyDefinition& study, std::vector<Curve> tdr_curves);

  std::vector<Curve> curves;  ///< These are the TDR curves.
  size_t skews;               ///< A TDT's skew is found from so many ends: none, end 1, or both.
  Quadrature rule;
  /// There is a pair for each frequency of the rule, or none at all.
  std::vector<std::array<Fixture, 2>> fixtures;
  std::optional<StepTransform> reflection;    ///< This gives the study's `times`.
  std::optional<StepTransform> transmission;  ///< This gives times around the step's arrival at end 2.
  PerMetre nominal_line;                      ///< This holds at the highest frequency of the rule.
};

/// Returns the last time at which a TDR shows the link alone, just before the edge from its far end. `line`
/// holds at `frequency`, the highest of the step.
double end_of_link(const StudyDefinition& study, Curve curve, const PerMetre& line, double frequency,
                   double length);

}  // namespace twinyield
