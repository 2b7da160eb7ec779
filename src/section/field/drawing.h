// A drawing is a cross-section as the field solver sees it: curves, what lies on each side of them, and where
// the fields are sharp. The mesh and the solvers know only what this file describes.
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

/// This is the surface of a conductor, or an interface between two dielectrics.
struct Boundary {
  Arc arc;
  int conductor = kNoConductor;
  Dielectric inside = {};  ///< This is the dielectric on the left. A conductor has none.
  Dielectric outside = {};
};

struct RoundConductor {
  Circle circle;
  Rod metal;
  int conductor;
  /// This is the ratio, under 1, by which each harmonic of its current is weaker than the last.
  double crowding;
};

/// The field near a feature changes over the distance to `point`, but over no less than `scale`.
struct Feature {
  Point point;
  double scale;
};

struct Drawing {
  int wire_count;
  Shield shield;
  Foil foil;
  /// This holds the foil's pieces, each as what would lie open there if the foil were gone.
  std::vector<Boundary> under_foil;
  std::vector<Boundary> interior;  ///< These are the boundaries that the foil does not lie on.
  std::vector<RoundConductor> round_conductors;
  std::vector<Feature> features;
  double least_clearance = 1;  ///< This is the least gap between a wire and anything else, over its radius.
};

/// The cable must be able to exist.
Drawing draw(const Cable& cable);

}  // namespace twinyield
