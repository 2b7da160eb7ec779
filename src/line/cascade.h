// Lines are joined end to end by their S-parameters, which unlike chain matrices cannot overflow at high
// loss.
#pragma once

#include <cstdint>

#include "line/scattering.h"

namespace twinyield {

/// This is a reciprocal line that need not be the same from both ends, at a tile of points.
struct TwoPortTile {
  Modal<ComplexTile> near;  ///< This is the reflection at end 1.
  Modal<ComplexTile> far;   ///< This is the reflection at end 2.
  /// This is the transmission from end 1 to end 2, times exp(`through_nepers`). The way back is its
  /// transpose.
  BlockTile through;
  Tile through_nepers;

  /// Returns a line of no length.
  static TwoPortTile empty();
  /// Returns a uniform line, which is the same from both ends.
  static TwoPortTile of_uniform(const ScatteringTile& line);
  [[nodiscard]] TwoPortTile reversed() const;
};

/// Joins `more` to end 2 of `line`, in place. They must not be the same object. Only the first `lanes` points
/// count.
void append(TwoPortTile& line, const TwoPortTile& more, size_t lanes);

/// Cascades `count` copies by repeated squaring, so the cost grows as the logarithm of their number.
TwoPortTile repeated(const TwoPortTile& one, uint64_t count, size_t lanes);

}  // namespace twinyield
