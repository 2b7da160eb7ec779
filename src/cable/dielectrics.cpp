#include "cable/dielectrics.h"

#include "cable/temperature.h"

#include <algorithm>

namespace twinyield {

Dielectric foamed(Dielectric polymer, double gas_share) {
  if (gas_share == 0) return polymer;
  const double eps = polymer.permittivity;
  const double above = 2 * eps + 1 - 2 * gas_share * (eps - 1);
  const double below = 2 * eps + 1 + gas_share * (eps - 1);
  // A small loss scales as the logarithmic derivative of the foam's permittivity by the polymer's.
  const double derivative = 1 + eps * ((2 - 2 * gas_share) / above - (2 + gas_share) / below);
  return {eps * above / below, polymer.loss_tangent * derivative};
}

Dielectric fill_of(const Cable& cable) { return {cable.fill_permittivity, cable.fill_loss_tangent}; }

Dielectric liner_of(const Shield& shield) { return {shield.liner_permittivity, shield.liner_loss_tangent}; }

Dielectric dielectric_of(const Extrusion& extrusion) {
  return foamed({extrusion.permittivity, extrusion.loss_tangent}, extrusion.foaming);
}

Dielectric core_of(const Wire& wire) { return foamed({wire.permittivity, wire.loss_tangent}, wire.foaming); }

Dielectric dielectric_of(const Skin& skin, const Wire& wire) {
  return {skin.permittivity == Skin::kAsPolymer ? wire.permittivity : skin.permittivity,
          skin.loss_tangent == Skin::kAsPolymer ? wire.loss_tangent : skin.loss_tangent};
}

double highest_permittivity(const Cable& stated) {
  const Cable cable = with_materials_at_temperature(stated);
  return std::max({cable.fill_permittivity, core_of(cable.wires[0]).permittivity,
                   core_of(cable.wires[1]).permittivity, dielectric_of(cable.extrusion).permittivity});
}

}  // namespace twinyield
