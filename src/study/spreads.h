// Scales the spread of an input about its middle.
//
// A spread that starts at the least value that the input can have, as a slot's width does at 0, stays there.
#pragma once

#include <string>

#include "study/definition.h"

namespace twinyield {

/// Makes the spread of the key `source` wider by `factor`, exactly. The study's text is left as it was.
void scale_spread(StudyDefinition& study, const std::string& source, double factor);

/// Returns the same change as an override for a study file, rounded as its author would write it.
std::string scaled_spread(const VariedInput& varied, double factor);

/// Returns the factor beyond which a bounded distribution, or more than `tail` of any other, would leave what
/// its input can be, or an angle would go round the circle. It is infinite if there is none.
double widest_factor(const VariedInput& varied, double tail);

}  // namespace twinyield
