#pragma once

#include "math/tile.h"

namespace twinyield {

/// The mixed-mode S-parameters of a link driven from end 1, at a tile of points.
/// A coax is its dd entries.
struct ScatteringTile {
  Modal<ComplexTile> reflected;  ///< Sdd11, Scc11 and Sdc11, which reciprocity makes Scd11 too.
  /// Sdd21, Scc21 and Sdc21 = Scd21, each times exp(`through_nepers`) so that none underflows.
  Modal<ComplexTile> through;
  Tile through_nepers;
};

}  // namespace twinyield
