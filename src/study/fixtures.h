// These functions give a study's fixtures at the frequencies where its cables are solved.
#pragma once

#include "study/definition.h"

namespace twinyield {

/// Returns both fixtures at each frequency, or nothing if the study has none. No frequency may lie above
/// their data. Below them, each is continued to 0 Hz.
std::vector<std::array<Fixture, 2>> fixtures_at(const StudyDefinition& study,
                                                std::span<const double> frequencies);

/// Sets the study's `fixtures` and `fixture_skew_phases`, at its evaluated frequencies.
void lay_fixtures_on_frequencies(StudyDefinition& study);

}  // namespace twinyield
