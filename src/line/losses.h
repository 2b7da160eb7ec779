#pragma once

#include "line/metrics.h"
#include "line/scattering.h"

namespace twinyield {

/// Losses stop here, so that a perfectly balanced cable has finite statistics.
inline constexpr double kLossCap = 300;

/// Writes kTileSize losses in dB. Throws if an S-parameter is not finite, rather than cap it.
void loss_in_decibels(const ScatteringTile& s, Loss loss, double* decibels);

/// The same, or the skew in seconds. `s` must be driven from the end that `loss` names.
void find_curve(const ScatteringTile& s, Loss loss, const Tile& frequencies, double* values);

}  // namespace twinyield
