#pragma once

#include <array>
#include <cstdint>

namespace twinyield {

/// Returns the 95 % Clopper-Pearson interval (1934) for a share. It is exact for independent trials, and on
/// the safe side for Sobol points and Latin hypercubes.
std::array<double, 2> share_interval(uint64_t successes, uint64_t trials);

}  // namespace twinyield
