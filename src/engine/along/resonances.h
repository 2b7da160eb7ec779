#pragma once

#include "study/definition.h"

namespace twinyield {

/// Where the echoes of a periodic variation add up in phase, on the nominal cable.
struct Resonance {
  std::string variation;
  std::string effect;
  int harmonic;
  double frequency;
  double width;  ///< At half its power, if it is weak.
};

/// The first of each effect, and the second where the study's frequencies reach it.
std::vector<Resonance> resonances_of(const StudyDefinition& study);

/// One line for each variation whose resonances the study's frequencies would step over.
std::vector<std::string> warnings_of_missed(const StudyDefinition& study,
                                            std::span<const Resonance> resonances);

}  // namespace twinyield
