// A tile is the unit of SIMD work. It holds one quantity at 64 independent points, which are cables or
// frequencies. Each point is a lane.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "math/constants.h"

namespace twinyield {

inline constexpr size_t kTileSize = 64;

template <class T>
struct alignas(64) TileOf : std::array<T, kTileSize> {};
using Tile = TileOf<double>;

using SingleTile = TileOf<float>;

struct ComplexTile {
  Tile re;
  Tile im;

  [[nodiscard]] Complex get(size_t point) const { return {re[point], im[point]}; }
  void set(size_t point, Complex value) {
    re[point] = value.real();
    im[point] = value.imag();
  }
};

/// Copies the lanes whose bits are set in `lanes`.
template <class From, class To>
void copy_lanes(uint64_t lanes, const From* from, To* to) {
  for (; lanes != 0; lanes &= lanes - 1)
    to[std::countr_zero(lanes)] = static_cast<To>(from[std::countr_zero(lanes)]);
}

constexpr size_t tiles_for(size_t points) { return (points + kTileSize - 1) / kTileSize; }

}  // namespace twinyield
