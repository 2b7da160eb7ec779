// The shield's inner face follows a circle, or the convex hull of the parts that it is wrapped round.
#pragma once

#include <optional>
#include <vector>

#include "cable/layout.h"

namespace twinyield {

struct FoilPiece {
  Contour contour;
  /// The index in Layout::bodies of what it lies on, with only any liner between. None if it spans the fill.
  std::optional<size_t> body = {};
  /// The part of that body's outline that it covers, as the angles of the normals at its ends.
  double from = 0;
  double to = 0;
};

/// An overlapped seam, which lifts the metal off the face that it would otherwise follow.
struct Seam {
  double position;  ///< Of the step, as an arc length along that face.
  double sign;      ///< The void runs from the step towards greater positions (1) or smaller ones (-1).
  double step;
  double length;
  double circumference;

  /// Returns how far a position lies from the step towards the void, within half a turn either way.
  [[nodiscard]] double distance_to(double other) const;
  /// Returns the lift at a distance from the step that lies within the void.
  [[nodiscard]] double lift(double distance) const {
    return step * (1 - distance / length) * (1 - distance / length);
  }
};

struct Foil {
  std::vector<FoilPiece> pieces;  ///< End to end, anticlockwise.

  [[nodiscard]] double circumference() const;
  /// Returns how far along the path a ray from the origin meets it.
  [[nodiscard]] double position_at_angle(double angle) const;
  /// Returns the arc at a position, which may be any number of turns out, with its start moved to there.
  [[nodiscard]] Arc from_position(double position) const;
};

/// Returns the metal's inner face as it would lie with no slot and no seam.
Foil foil_of(const Cable& cable, const Layout& layout);

/// Returns nothing if the shield has no overlap.
std::optional<Seam> seam_of(const Shield& shield, const Foil& foil);

/// Returns the cable with neither a slot nor an overlap.
inline Cable without_seam(Cable cable) {
  cable.shield.slot_width = cable.shield.overlap_step = 0;
  return cable;
}

/// Returns every drain, whether it lies inside the foil or rests on its outer face.
std::vector<Circle> drains_of(const Cable& cable, const Layout& layout, const Foil& foil);

}  // namespace twinyield
