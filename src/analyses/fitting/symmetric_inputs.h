#pragma once

#include <span>
#include <vector>

#include "study/definition.h"

namespace twinyield {

/// Says of each input whether a step to either side of `cable` gives the same S-parameters. So it is with a
/// wire's height if the cable is its own mirror image, and no measurement can then tell up from down.
std::vector<bool> find_symmetric_inputs(const StudyDefinition& study, const Cable& cable,
                                        std::span<const VariedInput* const> inputs);

}  // namespace twinyield
