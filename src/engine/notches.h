#pragma once

#include <array>
#include <cstddef>

#include "study/definition.h"

// A transmission can all but vanish, where two waves cancel or a resonance is strong. In decibels that is a
// notch of any sharpness, but its power is still nearly a parabola in frequency.

namespace twinyield {

/// Three frequencies of the band plan, with a cable's margins to one mask there.
struct Notch {
  /// Margins with a smaller second difference, in dB, are themselves a parabola to 0.02 dB.
  static constexpr double kLeastSharpness = 0.8;

  size_t cable;
  size_t limit;
  size_t mask;
  std::array<double, 3> frequencies;
  std::array<double, 3> margins;

  struct Bottom {
    double margin;
    double frequency;
  };

  /// Says whether it is so narrow that only further solves can show its depth.
  [[nodiscard]] bool needs_solving() const;

  /// Returns the bottom of the parabola in power, lowered by `doubt` times its second difference. The margin
  /// is minus infinity if no power is left.
  [[nodiscard]] Bottom from_power(double doubt = 0) const;

  /// Solves the cable directly on ever finer grids about the bottom.
  [[nodiscard]] Bottom solve(const StudyDefinition& study, const Cable& solved) const;
};

}  // namespace twinyield
