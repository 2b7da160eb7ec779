#pragma once

#include "analysis/link_model.h"
#include "math/for_each.h"
#include "twinyield/result.h"

namespace twinyield {

/// Builds a surrogate of the field solver and holds it against direct solves of cables that it was not fitted
/// to: ordinary ones, ones at the very edge of its region, and the best balanced, whose small conversion is
/// the hardest to get right. It is refined until they agree, and only then becomes the model's expansion.
SurrogateCheck install_verified_surrogate(LinkModel& model, const ForEach& for_each);

}  // namespace twinyield
