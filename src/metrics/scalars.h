#pragma once

#include "line/scattering.h"
#include "metrics/metrics.h"

namespace twinyield {

/// These are the scalars whose source is the line, indexed by Scalar.
using Scalars = std::array<double, 4>;

/// Returns the unwrapped phase by which wire 1's far-end voltage lags wire 2's, on a matched line under
/// differential drive. It serves only to unwrap the phase of the S-parameters, which is exact but known only
/// modulo 2 pi. So it is 0 where the conversion is too weak for that phase to wrap.
double modal_skew_phase(const PerMetre& line, double length);

/// Returns the skew in seconds. The phase is unwrapped by the multiple of 2 pi that brings it nearest to
/// `expected_phase`.
double skew_of(const ScatteringTile& s, size_t point, double frequency, double expected_phase);

/// Returns the scalar metrics of the line at one `point` of `s`.
Scalars scalars_of(const PerMetre& line, double length, double frequency, bool coax, const ScatteringTile& s,
                   size_t point);

}  // namespace twinyield
