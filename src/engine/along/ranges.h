// These functions find how far the variations along a cable take its cross-section, so that a table or a
// surrogate can cover that.
#pragma once

#include "study/definition.h"

namespace twinyield {

/// Widens the range of each input that varies along the cable, or adds one. `ranges` must already hold those
/// of any variation's amplitude, sigma or scale that differs between cables.
void widen_for_variations(const StudyDefinition& study, std::vector<InputRange>& ranges);

/// Returns a uniform cable with a cross-section that `cable` may have somewhere along it. `number` seeds the
/// choice.
Cable somewhere_along(const StudyDefinition& study, const Cable& cable, uint64_t number);

}  // namespace twinyield
