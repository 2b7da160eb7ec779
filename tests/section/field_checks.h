// The tests of the field solver share these ways to solve a cable and to compare two answers.
#pragma once

#include <algorithm>

#include "section/field/field_solver.h"

namespace twinyield {

inline constexpr SectionOptions kConstant{.dielectric = DielectricModel::constant};

inline PerMetre solve_at(const Cable& cable, double frequency, double refinement = 1) {
  return FieldSolver(cable, kConstant, {frequency}, refinement).solve(cable)[0];
}

inline double relative_error(Complex got, Complex want) { return std::abs(got / want - 1.0); }

/// Returns the largest difference in Z and Y, with each entry relative to the differential one.
inline double difference(const PerMetre& a, const PerMetre& b) {
  double largest = 0;
  for (int entry = 0; entry < kModalEntries; ++entry) {
    largest = std::max({largest, std::abs((a.z[entry] - b.z[entry]) / b.z.dd),
                        std::abs((a.y[entry] - b.y[entry]) / b.y.dd)});
  }
  return largest;
}

inline Cable coax(Cable cable) {
  cable.type = CableType::coax;
  cable.has_pitch = false;
  cable.drain = {};
  return cable;
}

inline Cable with_perfect_metals(Cable cable) {
  for (Wire& wire : cable.wires) wire.conductivity = wire.plating_conductivity = 1e12;
  cable.shield.conductivity = cable.drain.conductivity = 1e12;
  return cable;
}

}  // namespace twinyield
