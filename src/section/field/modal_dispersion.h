// In a mixed dielectric the main modes are not quite TEM. They have small fields along the cable, whose
// energy slows them as the square of the frequency. That is the next order of the quasi-TEM expansion
// (Lindell 1981, IEEE Trans. MTT 29, 812), and it follows from the static fields alone. docs/model.md gives
// the equations.
#pragma once

#include "cable/cable.h"
#include "cable/modal.h"

namespace twinyield {

struct ModalDispersion {
  /// What L and C gain at low frequency, over omega^2.
  Modal<double> inductance, capacitance;
  /// For each mode, the gain is divided by 1 + omega^2 times this, so that its effective permittivity levels
  /// off at the greatest in the cable (Getsinger 1973, IEEE Trans. MTT 21, 34).
  std::array<double, 2> levelling{};

  [[nodiscard]] bool is_none() const { return inductance.dd == 0; }
  /// Returns what it adds to Z and Y.
  [[nodiscard]] PerMetre at(double frequency) const;
};

/// The metal is taken as perfect, and the shield as closed and without a seam. The cable must be able to
/// exist.
ModalDispersion modal_dispersion_of(const Cable& seamed);

}  // namespace twinyield
