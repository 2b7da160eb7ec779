// The shield's inner face follows a circle, or the convex hull of the parts that it is wrapped round.
#pragma once

#include <optional>
#include <vector>

#include "cable/arc.h"

namespace twinyield {

struct FoilPiece {
  Arc arc;
  std::optional<size_t> body;  ///< This is the index of the body in Layout::bodies that it lies on.
};

struct Foil {
  std::vector<FoilPiece> pieces;  ///< The pieces follow each other end to end, anticlockwise.

  [[nodiscard]] double circumference() const;
  /// Returns how far along the path a ray from the origin meets it.
  [[nodiscard]] double position_at_angle(double angle) const;
  /// Returns the piece at a position, which may be any number of turns out, with its start moved to there.
  [[nodiscard]] Arc from_position(double position) const;
};

Foil foil_of(const Cable& cable, const Layout& layout);

}  // namespace twinyield
