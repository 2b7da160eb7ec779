// A wire pair's symmetric 2x2 matrices are held in the basis of its differential and common modes.
//
// The basis is orthonormal: d = (1, -1)/sqrt 2 and c = (1, 1)/sqrt 2. The imbalance, which is all that
// converts modes, is then an entry of its own and never the small difference of two large ones. A coax is
// held as two equal wires that do not couple.
#pragma once

#include "simd/tile.h"

namespace twinyield {

template <class T>
struct Modal {
  T dd{};
  T cc{};
  T dc{};  ///< The imbalance, (X11 - X22)/2.

  static Modal from_wires(T x11, T x22, T x12) {
    const T mean = (x11 + x22) / 2.0;
    return {mean - x12, mean + x12, (x11 - x22) / 2.0};
  }
  [[nodiscard]] T x11() const { return (dd + cc) / 2.0 + dc; }
  [[nodiscard]] T x22() const { return (dd + cc) / 2.0 - dc; }
  [[nodiscard]] T x12() const { return (cc - dd) / 2.0; }

  T& operator[](int entry) { return entry == 0 ? dd : entry == 1 ? cc : dc; }
  const T& operator[](int entry) const { return entry == 0 ? dd : entry == 1 ? cc : dc; }
};

inline constexpr int kModalEntries = 3;

template <class A, class B>
auto operator+(const Modal<A>& a, const Modal<B>& b) -> Modal<decltype(a.dd + b.dd)> {
  return {a.dd + b.dd, a.cc + b.cc, a.dc + b.dc};
}

template <class Scalar, class T>
auto operator*(Scalar factor, const Modal<T>& a) -> Modal<decltype(factor * a.dd)> {
  return {factor * a.dd, factor * a.cc, factor * a.dc};
}

template <class T>
Modal<T> inverse(const Modal<T>& a) {
  const T determinant = a.dd * a.cc - a.dc * a.dc;
  return {a.cc / determinant, a.dd / determinant, -a.dc / determinant};
}

/// The series impedance in ohm/m and the shunt admittance in S/m, at one frequency.
struct PerMetre {
  Modal<Complex> z;
  Modal<Complex> y;

  friend PerMetre operator+(const PerMetre& a, const PerMetre& b) { return {a.z + b.z, a.y + b.y}; }
  friend PerMetre operator*(double factor, const PerMetre& a) { return {factor * a.z, factor * a.y}; }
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

}  // namespace twinyield
