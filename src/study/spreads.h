// Scales the spread of an input about its middle.
//
// A spread that starts at the least value that the input can have, as a slot's width does at 0, stays there.
#pragma once

#include <string>

#include "study/definition.h"

namespace twinyield {

Distribution scaled_distribution(const VariedInput& varied, double factor);

/// Makes the spread of the key `source` wider by `factor`, exactly and in place. That is quick enough for an
/// optimiser's every step, as the study's text is left as it was.
void scale_spread(StudyDefinition& study, const std::string& source, double factor);

/// Returns the cable that all others close in on as every spread shrinks.
Cable cable_without_spread(const StudyDefinition& study);

/// Returns the factor that gives the input at least this standard deviation.
double factor_for_deviation(const VariedInput& varied, double deviation);

/// Returns the factor beyond which a bounded distribution, or more than `tail` of any other, would leave what
/// its input can be, or an angle would go round the circle. It is infinite if there is none.
double widest_factor(const VariedInput& varied, double tail);

}  // namespace twinyield
