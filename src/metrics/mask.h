#pragma once

#include <cmath>
#include <optional>
#include <vector>

#include "math/constants.h"

namespace twinyield {

/// A mask is a limit line over frequency. It is straight between its corners, and sets no limit outside them.
struct Mask {
  struct Corner {
    double frequency;
    double value;
  };
  std::vector<Corner> corners;  ///< The corners ascend in frequency. Two at one frequency make a step.
  bool logarithmic = false;     ///< If this is set, the lines are straight on a logarithmic frequency axis.
  bool is_upper = false;        ///< An upper mask is a maximum, and any other a minimum.

  double from = 0;  ///< The mask sets no limit outside this band either.
  double to = INFINITY;

  /// Returns the ends of the band where it applies, and the corners within that.
  [[nodiscard]] std::vector<double> edges() const;
  /// On a step, the stricter side holds.
  [[nodiscard]] std::optional<double> at(double frequency) const;
};

}  // namespace twinyield
