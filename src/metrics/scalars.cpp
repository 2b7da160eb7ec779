#include "metrics/scalars.h"

#include <cmath>

namespace twinyield {
namespace {

/// Returns Re sqrt(z/y), without the complex division and root that would be most of a cable's scalars.
double real_impedance(Complex z, Complex y) {
  const Complex ratio = z * std::conj(y) / std::norm(y);
  return std::sqrt((std::sqrt(std::norm(ratio)) + ratio.real()) / 2);
}

}  // namespace

double modal_skew_phase(const PerMetre& line, double length) {
  // The voltages obey V'' = ZY V. With ZY = m + N, where N is traceless and N^2 = q^2, the two modes have
  // gamma^2 = m + q and m - q, and (1 + N / q) / 2 projects a drive onto the first (Sylvester's formula).
  const auto& [z, y] = line;
  const Complex m = (z.dd * y.dd + z.cc * y.cc) / 2.0 + z.dc * y.dc;
  const Complex n_dd = (z.dd * y.dd - z.cc * y.cc) / 2.0;
  const Complex n_cd = z.dc * y.dd + z.cc * y.dc;
  const Complex q_squared = n_dd * n_dd + n_cd * (z.dd * y.dc + z.dc * y.cc);
  // To first order, the converted wave is at most |n_cd| l / (2 |gamma|) of the driven one. Below sqrt(0.1)
  // the phase stays under pi/2 and cannot wrap, so most cables skip the roots and logarithms.
  const double conversion = std::norm(n_cd) * square(length) / 4;
  if (square(conversion) < 0.01 * std::norm(m) || q_squared == 0.0) return 0;
  const Complex q = std::sqrt(q_squared);
  const Complex split = kJ * (std::sqrt(-m - q) - std::sqrt(-m + q)) * length;
  const auto lag_of = [&](Complex share) {
    // A wire's voltage is (1 + share) exp(-split / 2) + (1 - share) exp(split / 2), one term for each mode.
    // The larger term is factored out and gives the unwrapped phase. The smaller adds less than pi/2 to that.
    if (std::norm(1.0 - share * share) < 1e-24) return share.real() * split.imag() / 2;
    const Complex log_ratio = std::log((1.0 - share) / (1.0 + share)) + split;
    const double first_end = std::log(std::norm(1.0 - share) / std::norm(1.0 + share)) / 2;
    const double sign = log_ratio.real() < 0 ? 1 : -1;
    double lag =
        sign * split.imag() / 2 - std::arg(1.0 + sign * share) - std::arg(1.0 + std::exp(sign * log_ratio));
    if (first_end * log_ratio.real() < 0) {
      // The mode that was larger at the driven end has decayed below the other. `turned` is their relative
      // phase where they were equal, and its multiples of 2 pi keep the lag continuous through that point.
      const double turned = log_ratio.imag() - split.imag() * log_ratio.real() / split.real();
      lag -= sign * kTwoPi * std::rint(turned / kTwoPi);
    }
    return lag;
  };
  return lag_of((n_dd + n_cd) / q) - lag_of((n_dd - n_cd) / q);
}

double skew_of(const ScatteringTile& s, size_t point, double frequency, double expected_phase) {
  // The far-end voltages are Sdd21 + Scd21 on wire 1 and -(Sdd21 - Scd21) on wire 2.
  const Complex through = s.through.dd.get(point);
  const Complex converted = s.through.dc.get(point);
  const double phase = std::arg((through - converted) * std::conj(through + converted));
  const double turns = expected_phase == 0 ? 0 : std::rint((expected_phase - phase) / kTwoPi);
  return (phase + kTwoPi * turns) / (kTwoPi * frequency);
}

Scalars scalars_of(const PerMetre& line, double length, double frequency, bool coax, const ScatteringTile& s,
                   size_t point) {
  const double omega = kTwoPi * frequency;
  const Complex through = s.through.dd.get(point);

  // Sdd21 gives the phase only modulo 2 pi, so it is unwrapped against beta l of the differential mode.
  const Complex gamma_squared = line.z.dd * line.y.dd;
  const double mode_phase =
      length * std::sqrt((std::sqrt(std::norm(gamma_squared)) - gamma_squared.real()) / 2);
  const double wrapped_phase = -std::arg(through);
  const double phase = wrapped_phase + kTwoPi * std::rint((mode_phase - wrapped_phase) / kTwoPi);

  // The modal impedances are those of one wire, so the differential one is twice Zodd, and the common-mode
  // one is half Zeven.
  return {(coax ? 1 : 2) * real_impedance(line.z.dd, line.y.dd), real_impedance(line.z.cc, line.y.cc) / 2,
          phase / omega, skew_of(s, point, frequency, modal_skew_phase(line, length))};
}

}  // namespace twinyield
