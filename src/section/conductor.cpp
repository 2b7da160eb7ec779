#include "section/conductor.h"

#include <cmath>

#include "math/bessel.h"

namespace twinyield {
namespace {

/// K0(outer) I0(inner) / (K0(inner) I0(outer)): how a reflected field fades across a layer.
Complex fading(const BesselRatios& inner, const BesselRatios& outer) {
  return outer.scaled_k0 * inner.scaled_i0 / (inner.scaled_k0 * outer.scaled_i0) *
         std::exp(2.0 * (inner.x - outer.x));
}

Complex growing_slope(const BesselRatios& at, int n) { return at.x * at.i[n]; }
Complex decaying_slope(const BesselRatios& at, int n) { return -at.x * at.k[n]; }

/// The slope at the inner face by Taylor's series about the outer one, for |gamma t| under 1 and t under r/4.
/// There the Bessel functions would cancel down to no digits of the reactance.
Complex thin_tube_slope(double inner_radius, double thickness, double wavenumber) {
  const double x = -thickness / (inner_radius + thickness);
  const Complex gamma_t_squared(0, square(wavenumber * thickness));
  std::array<Complex, 3> terms{0, 1, 0};
  Complex potential = 1;
  Complex derivative = 0;
  for (int k = 0; k < 30; ++k) {
    const Complex next =
        (gamma_t_squared * (terms[1] + x * terms[0]) - square(k + 1) * x * terms[2]) / ((k + 2.0) * (k + 1));
    terms = {terms[1], terms[2], next};
    potential += next;
    derivative += (k + 2.0) * next;
  }
  return (1 + x) / x * derivative / potential;
}

}  // namespace

double diffusion_wavenumber(double conductivity, double frequency) {
  return std::sqrt(kTwoPi * frequency * kMu0 * conductivity);
}

std::vector<Complex> excess_slopes(const Rod& rod, double frequency, int highest) {
  const BesselRatios core =
      bessel_ratios(diffusion_wavenumber(rod.conductivity, frequency) * rod.core_radius, highest);
  std::vector<Complex> slopes(highest + 1);
  for (int n = 0; n <= highest; ++n) slopes[n] = growing_slope(core, n);
  if (rod.plating_thickness == 0) return slopes;

  const double wavenumber = diffusion_wavenumber(rod.plating_conductivity, frequency);
  const BesselRatios inner = bessel_ratios(wavenumber * rod.core_radius, highest);
  const BesselRatios outer = bessel_ratios(wavenumber * rod.radius(), highest);
  Complex fade = fading(inner, outer);
  for (int n = 0; n <= highest; ++n) {
    const Complex reflection =
        fade * (growing_slope(inner, n) - slopes[n]) / (slopes[n] - decaying_slope(inner, n));
    slopes[n] = (growing_slope(outer, n) + reflection * decaying_slope(outer, n)) / (1.0 + reflection);
    fade *= outer.k[n] * inner.i[n] / (inner.k[n] * outer.i[n]);
  }
  return slopes;
}

Complex rod_impedance(const Rod& rod, double frequency) {
  return kJ * frequency * kMu0 / excess_slopes(rod, frequency, 0)[0];
}

Complex tube_impedance(double inner_radius, double thickness, double conductivity, double frequency) {
  const double wavenumber = diffusion_wavenumber(conductivity, frequency);
  if (wavenumber * thickness < 1 && 4 * thickness < inner_radius) {
    return -kJ * frequency * kMu0 / thin_tube_slope(inner_radius, thickness, wavenumber);
  }
  const BesselRatios inner = bessel_ratios(wavenumber * inner_radius, 0);
  const BesselRatios outer = bessel_ratios(wavenumber * (inner_radius + thickness), 0);
  const Complex reflection = -fading(inner, outer) * decaying_slope(outer, 0) / growing_slope(outer, 0);
  const Complex slope =
      (decaying_slope(inner, 0) + reflection * growing_slope(inner, 0)) / (1.0 + reflection);
  return -kJ * frequency * kMu0 / slope;
}

}  // namespace twinyield
