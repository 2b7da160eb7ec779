// This finds the TDR and the TDT of a measured cable, from the file's own frequencies.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "network/network.h"
#include "study/definition.h"

namespace twinyield {

/// This is a metric of a measured cable, at ascending frequencies or times.
struct MeasuredCurve {
  std::vector<double> positions;
  std::vector<double> values;
};

/// A metric that the file cannot give is absent, and a warning says why.
struct MeasuredSteps {
  struct Trace {
    MeasuredCurve curve;  ///< It is sampled more finely than the study's, and may end earlier.
    double end_of_link;   ///< The edge from the far end comes just after this time.
  };
  std::map<Curve, Trace> traces;  ///< The curves are those of a link without symmetry.
  std::map<Scalar, double> scalars;
  std::vector<std::string> assumptions;
  std::vector<std::string> warnings;
};

/// Finds those that the study names. `predicted_delay` is that of the nominal cable without its fixtures.
MeasuredSteps measure_steps(const StudyDefinition& study, const Network& mixed_mode, double predicted_delay);

}  // namespace twinyield
