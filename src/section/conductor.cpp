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
  const BesselRatios inner = bessel_ratios(wavenumber * inner_radius, 0);
  const BesselRatios outer = bessel_ratios(wavenumber * (inner_radius + thickness), 0);
  const Complex reflection = -fading(inner, outer) * decaying_slope(outer, 0) / growing_slope(outer, 0);
  const Complex slope =
      (decaying_slope(inner, 0) + reflection * growing_slope(inner, 0)) / (1.0 + reflection);
  return -kJ * frequency * kMu0 / slope;
}

}  // namespace twinyield
