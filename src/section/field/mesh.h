// Cuts a drawing's curves into panels, each an arc, and opens the slot or lifts the overlap.
#pragma once

#include <vector>

#include "section/field/drawing.h"

namespace twinyield {

struct MeshDensity {
  double size;          ///< A panel's length, over its distance to the nearest feature.
  double widest_turn;   ///< The most that one panel may turn, in radians.
  double corner_size;   ///< A panel's length at a corner, over the slot's width or the step's height.
  double corner_ratio;  ///< A panel's length over that of the one before, going away from a corner.
};

/// The two faces of a panel of the foil, which are coupled through the metal between them.
struct FoilPanel {
  Arc inner;
  Arc outer;
};

struct Mesh {
  std::vector<Boundary> interior;  ///< Including whatever the slot or the void lays open.
  std::vector<FoilPanel> foil;
  std::vector<Boundary> beneath;  ///< What a closed foil lies on: a dielectric, or a drain.
  std::vector<Arc> walls;         ///< The two edges of a slot, or the step of an overlap.
  bool is_open = false;           ///< A slot lets the electric field out to the foil's outer face.
  std::vector<int> counts;        ///< How many panels each curve got, before the slot was cut.
};

/// Keeps the `usual_counts` of another mesh wherever they suit, so that like cables get like meshes and the
/// solution is smooth in the inputs. The mesh of a mirror image is the mirror image of the mesh.
Mesh make_mesh(const Drawing& drawing, const MeshDensity& density, const std::vector<int>& usual_counts);

}  // namespace twinyield
