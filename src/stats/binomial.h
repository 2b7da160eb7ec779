#pragma once

#include <array>
#include <cstdint>
#include <optional>

namespace twinyield {

/// Returns the 95 % Clopper-Pearson interval (1934) for a share. It is exact for independent trials, and on
/// the safe side for Sobol points and Latin hypercubes.
///
/// Trials that come in clusters vary `design_effect` times as much as independent ones, and count as that
/// many times fewer (Korn and Graubard 1998, Survey Methodology 24, 193).
std::array<double, 2> share_interval(uint64_t successes, uint64_t trials, double design_effect = 1);

/// Returns that interval for independent trials, such that it misses the share with this probability.
std::array<double, 2> share_interval_missing(double probability, uint64_t successes, uint64_t trials);

/// Returns the interval that holds whichever way the `undecided` ones among the trials would have gone.
std::array<double, 2> undecided_share_interval(uint64_t successes, uint64_t undecided, uint64_t trials,
                                               double design_effect = 1);

/// Returns how many trials would bring the lower end of that interval up to `least`, if `share` of them
/// succeed. Returns nothing if `most` would not.
std::optional<uint64_t> trials_to_show(double least, double share, uint64_t most);

}  // namespace twinyield
