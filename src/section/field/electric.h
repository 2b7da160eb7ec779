#pragma once

#include "section/dielectric.h"
#include "section/field/dense_algebra.h"
#include "section/field/mesh.h"

namespace twinyield {

/// Solves for the total charge, free and bound, on every surface in empty space. At each node, a conductor
/// has its potential and an interface has a continuous normal D.
Capacitances solve_electric(const Drawing& drawing, const Mesh& mesh);

/// Returns each node's total charge in units of 2 pi eps0, and last the potential far away, with a column for
/// each wire at 1 V. The conductors must come before the interfaces.
PaddedMatrix charges_on(const std::vector<Boundary>& surfaces);

}  // namespace twinyield
