#pragma once

#include "line/metrics.h"
#include "line/scattering.h"

namespace twinyield {

/// Indexed by Scalar.
using Scalars = std::array<double, kScalarCount>;

double skew_of(const ScatteringTile& s, size_t point, double frequency);

/// The scalar metrics of the line at one `point` of `s`.
Scalars scalars_of(const PerMetre& line, double length, double frequency, bool coax, const ScatteringTile& s,
                   size_t point);

}  // namespace twinyield
