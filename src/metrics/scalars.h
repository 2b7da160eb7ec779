#pragma once

#include "line/scattering.h"
#include "metrics/metrics.h"

namespace twinyield {

/// The values are indexed by Scalar.
using Scalars = std::array<double, kScalarCount>;

/// Returns the phase by which wire 1's far-end voltage lags wire 2's on a matched line under differential
/// drive, unwrapped. S-parameters give the exact phase, but only within one turn.
double modal_skew_phase(const PerMetre& line, double length);

/// Returns the skew in seconds, on the turn that lies nearest to `expected_phase`.
double skew_of(const ScatteringTile& s, size_t point, double frequency, double expected_phase);

/// Returns the scalar metrics of the line at one `point` of `s`.
Scalars scalars_of(const PerMetre& line, double length, double frequency, bool coax, const ScatteringTile& s,
                   size_t point);

}  // namespace twinyield
