// Shares a 2x-thru's transmission out between its two halves, with the conversion between the modes.
#pragma once

#include <Eigen/Core>
#include <cstdint>
#include <span>
#include <vector>

namespace twinyield {

/// The matrices of the modes, [dd dc; cd cc], from end 1 to the middle and from there to end 2.
struct HalfPaths {
  Eigen::Matrix2cd first, second;
};

/// The thru shows the place of the boards' skew only roughly. The last two are as far off as it may be.
enum class SkewIs : uint8_t { as_fitted, fitted_otherwise, moved_inwards };

/// Returns halves that mirror each other, and whose product `second * first` is `whole` at each frequency.
/// `whole` has no echoes between the halves in it, and `delay` is about its own.
std::vector<HalfPaths> halve_paths(std::span<const double> frequencies,
                                   std::span<const Eigen::Matrix2cd> whole, double delay, SkewIs assumed);

}  // namespace twinyield
