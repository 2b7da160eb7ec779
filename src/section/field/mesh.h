// Cuts a drawing's curves into panels, each an exact arc, and opens the slot.
#pragma once

#include <vector>

#include "section/field/drawing.h"

namespace twinyield {

struct MeshDensity {
  double size;          ///< This is a panel's length, over its distance to the nearest feature.
  double widest_turn;   ///< This is the most that one panel may turn, in radians.
  double corner_size;   ///< This is the length of the panels at the slot's corners, over its width.
  double corner_ratio;  ///< Each panel is this much longer than the last, away from a corner.
};

struct Mesh {
  std::vector<Boundary> interior;  ///< These boundaries include whatever the slot lays open.
  std::vector<Arc> foil;           ///< This is the foil's inner face.
  std::vector<Arc> slot_walls;     ///< There are none if the foil is closed.
  std::vector<int> counts;         ///< This holds how many panels each curve got, before the slot was cut.
};

/// Keeps the `usual_counts` of another mesh wherever they suit, so that like cables get like meshes and the
/// solution is smooth in the inputs. The mesh of a mirror image is the mirror image of the mesh.
Mesh make_mesh(const Drawing& drawing, const MeshDensity& density, const std::vector<int>& usual_counts);

}  // namespace twinyield
