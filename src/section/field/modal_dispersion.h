// In a mixed dielectric the main modes are not quite TEM. They have small fields along the cable, whose
// energy slows them as the square of the frequency. That is the next order of the quasi-TEM expansion
// (Lindell 1981, IEEE Trans. MTT 29, 812), and it follows from the static fields alone. docs/model.md gives
// the equations.
#pragma once

#include <array>
#include <optional>

#include "cable/cable.h"
#include "cable/modal.h"
#include "section/field/mesh.h"

namespace twinyield {

/// The entries of L and then those of C. Each is what that gains at 1 GHz, by the square law.
using DispersionGains = std::array<double, size_t{2} * kModalEntries>;

struct ModalDispersion {
  DispersionGains gains{};
  /// For each mode, the gain is divided by 1 + (f / 1 GHz)^2 times this, so that its effective permittivity
  /// levels off at the greatest in the cable (Getsinger 1973, IEEE Trans. MTT 21, 34).
  std::array<double, 2> levelling{};

  /// Returns what each entry's gain is multiplied by, to give a reactance or a susceptance.
  [[nodiscard]] Modal<double> weights_at(double frequency) const;
};

/// The metal is taken as perfect. The cable must have no seam, and `mesh` must be of it. Returns nothing if
/// it has one dielectric.
std::optional<ModalDispersion> modal_dispersion_of(const Cable& cable, const Mesh& mesh);

}  // namespace twinyield
