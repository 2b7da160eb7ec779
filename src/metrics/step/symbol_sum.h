#pragma once

#include <span>

namespace twinyield {

/// Each sample is multiplied by its own symbol, which has any of `levels` even values from -1 to 1 alike.
/// Returns the value that their sum exceeds with the probability `ratio`. `more_power` is the sum of the
/// squares of many more samples, each so small that together they are Gaussian.
double exceeded_by_symbol_sum(std::span<const double> samples, double more_power, int levels, double ratio);

/// Returns the mean square of such a symbol.
inline double power_of_symbols(int levels) { return (levels + 1.0) / (3 * (levels - 1)); }

}  // namespace twinyield
