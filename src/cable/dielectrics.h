#pragma once

#include "cable/cable.h"

namespace twinyield {

struct Dielectric {
  double permittivity = 1;
  double loss_tangent = 0;
  bool operator==(const Dielectric&) const = default;
};

/// Returns the effective dielectric of a polymer with closed cells of gas, by the Maxwell Garnett mixing rule
/// (1904). Its loss tangent is to first order in the polymer's, as everywhere in the model.
Dielectric foamed(Dielectric polymer, double gas_share);

// These take the materials as they are stated, whatever the cable's temperature.
Dielectric fill_of(const Cable& cable);
Dielectric liner_of(const Shield& shield);
Dielectric dielectric_of(const Extrusion& extrusion);
/// Returns the dielectric between an insulation's skins.
Dielectric core_of(const Wire& wire);
Dielectric dielectric_of(const Skin& skin, const Wire& wire);

/// Returns the highest permittivity outside the skins and the liner, which bounds how slow a wave can be.
double highest_permittivity(const Cable& stated);

}  // namespace twinyield
