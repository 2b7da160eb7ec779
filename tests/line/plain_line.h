// The SIMD kernel is checked against this solution of the same line, by eigenvectors and one linear solve in
// the wires' own basis.
#pragma once

#include <array>

#include "cable/modal.h"

namespace twinyield {

/// The ports are in the order d1, d2, c1, c2.
using FourPort = std::array<std::array<Complex, 4>, 4>;

FourPort plain_line(const PerMetre& line, double length, double port_impedance);

}  // namespace twinyield
