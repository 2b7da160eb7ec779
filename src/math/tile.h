// The unit of SIMD work: one quantity at 64 independent points, be they cables or frequencies.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>

#include "math/modal.h"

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

/// A 2x2 matrix that need not be symmetric, in the basis of `Modal`.
struct BlockTile {
  ComplexTile dd, dc, cd, cc;

  void set(size_t point, const std::array<Complex, 4>& block) {
    dd.set(point, block[0]);
    dc.set(point, block[1]);
    cd.set(point, block[2]);
    cc.set(point, block[3]);
  }
};

struct PerMetreTile {
  Modal<ComplexTile> z;
  Modal<ComplexTile> y;

  [[nodiscard]] PerMetre get(size_t point) const {
    return {{z.dd.get(point), z.cc.get(point), z.dc.get(point)},
            {y.dd.get(point), y.cc.get(point), y.dc.get(point)}};
  }
  void set(size_t point, const PerMetre& value) {
    for (int entry = 0; entry < kModalEntries; ++entry) {
      z[entry].set(point, value.z[entry]);
      y[entry].set(point, value.y[entry]);
    }
  }
};

/// `lanes` has a bit for each.
template <class From, class To>
void copy_lanes(uint64_t lanes, const From* from, To* to) {
  for (; lanes != 0; lanes &= lanes - 1)
    to[std::countr_zero(lanes)] = static_cast<To>(from[std::countr_zero(lanes)]);
}

constexpr size_t tiles_for(size_t points) { return (points + kTileSize - 1) / kTileSize; }

}  // namespace twinyield
