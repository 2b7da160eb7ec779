// These functions find a measured line's impedance, delay and skew from its mixed-mode S-parameters. Each
// network has the ports d1, d2, c1, c2, or 1 and 2 for a coax.
#pragma once

#include "network/network.h"

namespace twinyield {

/// Returns the phase by which wire 1's far-end voltage lags wire 2's under differential drive, in radians at
/// each frequency. The phase is unwrapped so that it extrapolates to zero at 0 Hz.
std::vector<double> skew_phases(const Network& mixed_mode);

/// Returns the unwrapped phase lag of Sdd21, in radians at each frequency. A frequency step df leaves the
/// delay ambiguous by multiples of 1 / df, and the delay nearest to `expected_delay` is taken.
std::vector<double> through_phases(const Network& mixed_mode, double expected_delay);

inline constexpr size_t kDifferentialMode = 0;
inline constexpr size_t kCommonMode = 1;

/// Returns the real part of the characteristic impedance of one of those two modes, or nothing if the data
/// give none. It is sqrt(B / C) of the chain (ABCD) matrix (Eisenstadt and Eo 1992, IEEE Trans. CHMT 15,
/// 483), which assumes a uniform line and so is biased by any fixtures. The ratio is 0 / 0 where the line is
/// a multiple of half a wavelength long, so it is fitted by least squares over 10 % either side of
/// `frequency`.
std::optional<double> characteristic_impedance(const Network& mixed_mode, size_t mode, double frequency);

/// Interpolates one value for each of `frequencies` by straight lines, and holds the end values beyond them.
double interpolate_linearly(std::span<const double> frequencies, std::span<const double> values, double at);

}  // namespace twinyield
