// A cable's cross-section as the field solver sees it: curves, what lies on each side, and where fields are
// sharp. A new shape or layer is added here. The mesh and the solvers know only what this file describes.
#pragma once

#include <vector>

#include "cable/foil.h"
#include "section/conductor.h"

namespace twinyield {

struct Dielectric {
  double permittivity = 1;
  double loss_tangent = 0;
  bool operator==(const Dielectric&) const = default;
};

/// The wires are conductors 0 and 1. The foil and the drains are bonded into one.
inline constexpr int kShield = 2;
inline constexpr int kNoConductor = -1;

/// The surface of a conductor, or an interface between two dielectrics.
struct Boundary {
  Arc arc;
  int conductor = kNoConductor;
  Dielectric inside = {};  ///< On the left. A conductor has none.
  Dielectric outside = {};
};

struct RoundConductor {
  Circle circle;
  Rod metal;
  int conductor;
  double crowding;  ///< The ratio, under 1, by which each harmonic of its current is weaker than the last.
};

/// The field near here changes over the distance to `point`, but over no less than `scale`.
struct Feature {
  Point point;
  double scale;
};

struct Drawing {
  int wire_count;
  Shield shield;
  Foil foil;
  /// The foil's pieces, each as what would lie open there if the foil were gone.
  std::vector<Boundary> under_foil;
  std::vector<Boundary> interior;  ///< All that the foil does not lie on.
  std::vector<RoundConductor> round_conductors;
  std::vector<Feature> features;
  double least_clearance = 1;  ///< Between a wire and anything else, over its radius.
};

/// Of a cable that can exist.
Drawing draw(const Cable& cable);

}  // namespace twinyield
