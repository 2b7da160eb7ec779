// The closed forms solve bare wires in a filled round shield, by the conformal map of Gassab et al. 2022, DOI
// 10.1109/ACCESS.2022.3207746. docs/model.md gives the formulas, where they differ from the paper's print,
// and what they leave out.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "cable/layout.h"
#include "section/dielectric.h"

namespace twinyield {

/// The terms that do not depend on frequency. With the internal impedances Z_tube and Z_wire,
/// Z = j omega `inductance` + Z_tube `shield_crowding` + the sum over the wires of Z_wire `wire_crowding`.
struct ClosedForms {
  Modal<double> inductance;
  Capacitances capacitances;
  Modal<double> shield_crowding;
  std::array<double, 2> wire_crowding{};
};

ClosedForms closed_forms(const Cable& cable);

/// Returns the paper's alpha: where a wire's equivalent line current lies in a shield about the origin, in
/// shield radii.
Complex conformal_image(const Circle& wire, double shield_radius);

/// Returns false where the slot is so near a wire that its first-order term could turn C negative.
bool slot_is_first_order(const Cable& cable);

std::vector<PerMetre> solve_closed_forms(const Cable& stated, const SectionOptions& options,
                                         std::span<const double> frequencies);

}  // namespace twinyield
