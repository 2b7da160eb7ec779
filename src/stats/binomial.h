#pragma once

#include <array>
#include <cstdint>

namespace twinyield {

/// Returns the 95 % Clopper-Pearson interval (1934) for a share. It is exact for independent trials, and on
/// the safe side for Sobol points and Latin hypercubes.
///
/// Trials that come in clusters vary `design_effect` times as much as independent ones, and count as that
/// many times fewer (Korn and Graubard 1998, Survey Methodology 24, 193).
std::array<double, 2> share_interval(uint64_t successes, uint64_t trials, double design_effect = 1);

}  // namespace twinyield
