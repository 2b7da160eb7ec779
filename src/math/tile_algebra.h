// Linear algebra on whole tiles, at the processor's full width.
#pragma once

#include <span>

#include "math/tile.h"

namespace twinyield {

/// sum = the total of weights[k] terms[k]
void weighted_sum(std::span<const Tile> terms, const Complex* weights, ComplexTile& sum);

/// product = factor (slope x + intercept)
void multiply_by_line(const Tile& factor, const Tile& x, double slope, double intercept, Tile& product);

}  // namespace twinyield
