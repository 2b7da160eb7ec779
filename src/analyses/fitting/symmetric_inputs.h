#pragma once

#include <optional>
#include <span>
#include <vector>

#include "study/definition.h"

namespace twinyield {

/// Returns each input's centre of symmetry, if it has one near `cable`: a step to either side of that gives
/// nearly the same S-parameters. So it is with a wire's height if the cable is nearly its own mirror image,
/// and a fit then cannot tell up from down. A centre is counted from `cable`, in standard deviations.
std::vector<std::optional<double>> find_centres_of_symmetry(const StudyDefinition& study, const Cable& cable,
                                                            std::span<const VariedInput* const> inputs);

}  // namespace twinyield
