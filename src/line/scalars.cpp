#include "line/scalars.h"

#include <cmath>

namespace twinyield {
namespace {

/// Re sqrt(z/y), without the complex division and root that would be most of a cable's scalars.
double real_impedance(Complex z, Complex y) {
  const Complex ratio = z * std::conj(y) / std::norm(y);
  return std::sqrt((std::sqrt(std::norm(ratio)) + ratio.real()) / 2);
}

}  // namespace

double skew_of(const ScatteringTile& s, size_t point, double frequency) {
  // The far-end voltages are Sdd21 + Scd21 on wire 1 and -(Sdd21 - Scd21) on wire 2.
  const Complex through = s.through.dd.get(point);
  const Complex converted = s.through.dc.get(point);
  return std::arg((through - converted) * std::conj(through + converted)) / (kTwoPi * frequency);
}

Scalars scalars_of(const PerMetre& line, double length, double frequency, bool coax, const ScatteringTile& s,
                   size_t point) {
  const double omega = kTwoPi * frequency;
  const Complex through = s.through.dd.get(point);

  // Sdd21 gives the phase but for whole turns, and the differential mode's own phase gives those.
  const Complex gamma_squared = line.z.dd * line.y.dd;
  const double mode_phase =
      length * std::sqrt((std::sqrt(std::norm(gamma_squared)) - gamma_squared.real()) / 2);
  const double wrapped_phase = -std::arg(through);
  const double phase = wrapped_phase + kTwoPi * std::rint((mode_phase - wrapped_phase) / kTwoPi);

  return {(coax ? 1 : 2) * real_impedance(line.z.dd, line.y.dd), real_impedance(line.z.cc, line.y.cc) / 2,
          phase / omega, skew_of(s, point, frequency)};
}

}  // namespace twinyield
