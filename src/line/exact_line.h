// A uniform pair of coupled lines has exact S-parameters, which are found here without eigenvectors.
//
// With X = Z Y = h I + N, where N has no trace, N^2 = q^2 I and the two modes have gamma^2 = h +- q. By
// Sylvester's formula, any function of X is then f0 I + f1 N, where f0 is the mean of its values at the two
// modes and f1 their divided difference. So equal mode speeds are no special case.
#pragma once

#include "line/scattering.h"

namespace twinyield {

/// Solves the line between ports of `port_impedance` on each wire.
void solve_exact_line(const PerMetreTile& line, const Tile& length, double port_impedance, ScatteringTile& s);

}  // namespace twinyield
