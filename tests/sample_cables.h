#pragma once

#include <utility>

#include "cable/status.h"
#include "seeded.h"

namespace twinyield {

/// Returns the cable of Gassab 2022, Fig. 11(a), 1 m long.
inline Cable bare_cable() {
  Cable cable;
  cable.length = 1;
  cable.has_pitch = true;
  cable.pitch = 1.56e-3;
  for (Wire& wire : cable.wires)
    wire = {.diameter = 0.535e-3, .conductivity = 5.8e7, .plating_conductivity = 9.17e6};
  cable.shield = {.has_diameter = true, .diameter = 3.12e-3, .thickness = 9e-6, .conductivity = 3.5e7};
  return cable;
}

/// Returns the cable of Gassab 2022, Table 1, 1 m long.
inline Cable insulated_cable() {
  Cable cable = bare_cable();
  cable.has_pitch = false;
  for (Wire& wire : cable.wires) {
    wire.insulated = true;
    wire.diameter = 0.415e-3;
    wire.insulation_diameter = 1.42e-3;
    wire.permittivity = 2;
    wire.loss_tangent = 5e-4;
  }
  cable.shield.shape = ShieldShape::wrapped;
  cable.shield.has_diameter = false;
  cable.drain = {DrainPosition::top, 0.4e-3, 5.8e7};
  return cable;
}

inline Cable random_bare_cable(Seeded& random) {
  Cable cable = bare_cable();
  cable.length = random.log_uniform(1e-3, 1e3);
  cable.pitch = random.uniform(1.1e-3, 1.8e-3);
  cable.fill_permittivity = random.uniform(1, 4);
  cable.fill_loss_tangent = random.uniform(0, 0.005);
  for (Wire& wire : cable.wires) {
    wire.diameter = random.uniform(0.2e-3, 0.6e-3);
    wire.plating_thickness = random.log_uniform(1e-9, 2e-5);
    wire.offset_x = random.uniform(-1e-4, 1e-4);
    wire.offset_y = random.uniform(-2e-4, 2e-4);
  }
  cable.shield.thickness = random.log_uniform(1e-6, 2e-4);
  cable.shield.slot_width = random.uniform(0, 2e-4);
  cable.shield.slot_angle = random.uniform(-4, 4);
  return cable;
}

/// Returns the mirror image in the y axis, in which the wires swap.
inline Cable mirrored(Cable cable) {
  std::swap(cable.wires[0], cable.wires[1]);
  for (Wire& wire : cable.wires) {
    wire.offset_x = -wire.offset_x;
    wire.ovality_angle = -wire.ovality_angle;
  }
  cable.extrusion.offset_x = -cable.extrusion.offset_x;
  cable.shield.overlap_angle = std::acos(-1.0) - cable.shield.overlap_angle;
  cable.shield.overlap_direction =
      cable.shield.overlap_direction == Turn::clockwise ? Turn::anticlockwise : Turn::clockwise;
  cable.shield.slot_angle = std::acos(-1.0) - cable.shield.slot_angle;
  return cable;
}

/// Wire 2 becomes the mirror image of wire 1, and the slot moves onto the mirror.
inline Cable balanced(Cable cable) {
  cable.wires[1] = mirrored(cable).wires[1];
  cable.shield.slot_angle = -std::acos(0.0);
  return cable;
}

}  // namespace twinyield
