#pragma once

#include "engine/batch.h"
#include "engine/surrogate/acceleration.h"

namespace twinyield {

/// Takes the `outcomes` that a surrogate gave these cables, and overwrites with direct solves those of each
/// cable that has a margin within its guard band. `take_row` is shown those cables' curves, with their places
/// among `cables`. With `has_assemblies`, so are all the pairs of an assembly that is near its own limit. A
/// cable that cannot be solved directly keeps what the surrogate found.
void solve_again_near_limits(const LinkModel& model, const Acceleration& acceleration,
                             std::span<const Cable> cables, bool has_assemblies, Outcomes& outcomes,
                             const std::function<void(std::span<const size_t> places, size_t point,
                                                      const Batch::Rows& curves)>& take_row);

}  // namespace twinyield
