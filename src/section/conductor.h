// These functions give the skin effect in round conductors (Schelkunoff 1934).
//
// In a metal, harmonic n of the vector potential is p In(gamma r) + q Kn(gamma r), with gamma^2 = j omega mu0
// sigma. Its logarithmic derivative s = r A'/A, called the slope here, is continuous from layer to layer and
// never overflows. So s is what is carried through the layers.
#pragma once

#include <vector>

#include "cable/cable.h"
#include "math/constants.h"

namespace twinyield {

/// This is a round conductor and its plating, which may have no thickness.
struct Rod {
  double core_radius;
  double conductivity;
  double plating_thickness = 0;
  double plating_conductivity = 0;

  static Rod of(const Wire& wire) {
    return {wire.diameter / 2, wire.conductivity, wire.plating_thickness, wire.plating_conductivity};
  }
  [[nodiscard]] double radius() const { return core_radius + plating_thickness; }
};

/// Returns |gamma|, which is sqrt 2 over the skin depth.
double diffusion_wavenumber(double conductivity, double frequency);

/// This is the state of each harmonic after a layer of metal has been crossed.
struct Crossing {
  /// This is s - n, the logarithmic derivative less its value in empty space.
  std::vector<Complex> excess_log_derivatives;
  /// This is the vector potential where the crossing started, divided by that here.
  std::vector<Complex> decay;
};

/// Carries the harmonics through a layer of metal, outwards or inwards: from the radius where the slopes are
/// known to the one nearer the source of the field.
Crossing cross_layer(double wavenumber, double from_radius, double to_radius,
                     std::vector<Complex> excess_log_derivatives);

/// Returns s - n at the rod's surface for each harmonic n up to `highest`, which is what the metal adds to
/// empty space.
std::vector<Complex> excess_log_derivatives(const Rod& rod, double frequency, int highest);

/// Returns the internal impedance of a metre of a rod on its own (Gassab 2022, eq. 29, for a centred wire).
Complex rod_impedance(const Rod& rod, double frequency);

/// Returns the impedance of a metre of a tube's inner face, with no field outside (Gassab 2022, eq. 23a, for
/// a centred wire).
Complex tube_impedance(double inner_radius, double thickness, double conductivity, double frequency);

}  // namespace twinyield
