#pragma once

#include "study/definition.h"

namespace twinyield {

/// At a resonance, the reflections of a periodic variation add up in phase (Bragg reflection) on the nominal
/// cable.
struct Resonance {
  std::string variation;
  std::string effect;
  int harmonic;
  double frequency;
  double width;  ///< This is the width at half power of a weak resonance.
};

/// Returns the first resonance of each kind, and the second where the study's frequencies reach it.
std::vector<Resonance> resonances_of(const StudyDefinition& study);

}  // namespace twinyield
