#include "section/conductor.h"

#include <cmath>

#include "math/bessel.h"

namespace twinyield {
namespace {

Complex growing_slope(const BesselRatios& at, int n) { return at.x * at.i[n]; }
Complex decaying_slope(const BesselRatios& at, int n) { return -at.x * at.k[n]; }

/// Returns the logarithmic derivative at the inner face by Taylor's series about the outer one, for |gamma t|
/// under 1 and t under r/4. There the Bessel functions would cancel, and leave no digits of the reactance.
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

Complex roughness_factor(double roughness, double conductivity, double frequency) {
  if (roughness == 0) return 1;
  const Complex u =
      std::polar(std::sqrt(0.7) * roughness * diffusion_wavenumber(conductivity, frequency), kPi / 4);
  return 1.0 + 2 / kPi * (std::log(1.0 + u) - std::log(1.0 + u * u) / 2.0 + std::atan(u));
}

Complex roughness_factor(const Rod& rod, double frequency) {
  return roughness_factor(rod.roughness,
                          rod.plating_thickness > 0 ? rod.plating_conductivity : rod.conductivity, frequency);
}

Crossing cross_layer(double wavenumber, double from_radius, double to_radius,
                     std::vector<Complex> excess_log_derivatives) {
  const int highest = static_cast<int>(excess_log_derivatives.size()) - 1;
  const BesselRatios from = bessel_ratios(wavenumber * from_radius, highest);
  const BesselRatios to = bessel_ratios(wavenumber * to_radius, highest);
  // One of I and K grows along the way and carries the field. The other is its reflection, and fades.
  const bool outwards = to_radius > from_radius;
  const auto main_slope = outwards ? growing_slope : decaying_slope;
  const auto reflected_slope = outwards ? decaying_slope : growing_slope;
  const Complex shrink = std::exp(outwards ? from.x - to.x : to.x - from.x);
  Complex main = shrink * (outwards ? from.scaled_i0 / to.scaled_i0 : from.scaled_k0 / to.scaled_k0);
  Complex reflected = shrink * (outwards ? to.scaled_k0 / from.scaled_k0 : to.scaled_i0 / from.scaled_i0);
  Crossing crossing{std::move(excess_log_derivatives), {}};
  for (int n = 0; n <= highest; ++n) {
    Complex& slope = crossing.excess_log_derivatives[n];
    const Complex at_start = (main_slope(from, n) - slope) / (slope - reflected_slope(from, n));
    const Complex at_end = at_start * main * reflected;
    slope = (main_slope(to, n) + at_end * reflected_slope(to, n)) / (1.0 + at_end);
    crossing.decay.push_back(main * (1.0 + at_start) / (1.0 + at_end));
    main *= outwards ? from.i[n] / to.i[n] : from.k[n] / to.k[n];
    reflected *= outwards ? to.k[n] / from.k[n] : to.i[n] / from.i[n];
  }
  return crossing;
}

std::vector<Complex> excess_log_derivatives(const Rod& rod, double frequency, int highest) {
  const BesselRatios core =
      bessel_ratios(diffusion_wavenumber(rod.conductivity, frequency) * rod.core_radius, highest);
  std::vector<Complex> slopes(highest + 1);
  for (int n = 0; n <= highest; ++n) slopes[n] = growing_slope(core, n);
  if (rod.plating_thickness == 0) return slopes;

  return cross_layer(diffusion_wavenumber(rod.plating_conductivity, frequency), rod.core_radius, rod.radius(),
                     std::move(slopes))
      .excess_log_derivatives;
}

Complex rod_impedance(const Rod& rod, double frequency) {
  return kJ * frequency * kMu0 / excess_log_derivatives(rod, frequency, 0)[0] *
         roughness_factor(rod, frequency);
}

Complex tube_impedance(double inner_radius, const Shield& shield, double frequency) {
  const double thickness = shield.thickness;
  const double wavenumber = diffusion_wavenumber(shield.conductivity, frequency);
  const Complex slope =
      wavenumber * thickness < 1 && 4 * thickness < inner_radius
          ? thin_tube_slope(inner_radius, thickness, wavenumber)
          : cross_layer(wavenumber, inner_radius + thickness, inner_radius, {0}).excess_log_derivatives[0];
  return -kJ * frequency * kMu0 / slope * roughness_factor(shield.roughness, shield.conductivity, frequency);
}

}  // namespace twinyield
