#pragma once

#include "analyses/fitting/unknowns.h"

namespace twinyield {

/// The data determine what they leave less than this share of its prior standard deviation.
inline constexpr double kDeterminedShare = 0.5;

/// Returns short sums of inputs that an observation determines though it does not determine their terms, such
/// as "wire1.offset_x + wire2.offset_x". Each input counts in its standard deviations under `prior`.
std::vector<std::string> determined_sums(const Unknowns& unknowns, const Gaussian& prior,
                                         const Observation& observation);

}  // namespace twinyield
