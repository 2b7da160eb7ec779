// Scales the spread of an input, by rewriting its table as its author would.
#pragma once

#include <string>

#include "study/definition.h"

namespace twinyield {

/// An override that makes the spread `factor` times as wide, about its middle. What starts at the least value
/// that the input can have, as a slot's width at 0, stays there.
std::string scaled_spread(const VariedInput& varied, double factor);

/// The factor beyond which a bounded distribution, or more than `tail` of any other, would leave what its
/// input can be, or an angle would go round the circle. Infinite if there is none.
double widest_factor(const VariedInput& varied, double tail);

}  // namespace twinyield
