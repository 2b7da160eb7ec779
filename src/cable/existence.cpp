// Whether the parts of a cable fit together, which a run asks of every cable that it draws.
#include <algorithm>
#include <numbers>

#include "cable/foil.h"
#include "cable/status.h"
#include "cable/temperature.h"
#include "math/bisection.h"

namespace twinyield {
namespace {

/// A slot may take a tenth of the circumference, with room for a width that was rounded up.
constexpr double kWidestSlotShare = 0.101;

Status for_wire(Status of_wire1, size_t wire) {
  return static_cast<Status>(static_cast<size_t>(of_wire1) + wire);
}

/// Insulation may touch anything. Metal must stand clear by a share of its radius that is still far finer
/// than any wire's surface: 20 nm on 26 AWG.
bool clashes(double gap, double radius, bool may_touch) {
  constexpr double kLeastClearance = 1e-4;
  return may_touch ? gap < -kTouching * radius : gap <= kLeastClearance * radius;
}

/// The field solver's arcs follow an ellipse closely only up to this ratio of its axes.
constexpr double kFlattestEllipse = 5;

bool is_too_flat(const Shape& shape) { return shape.semi_major > kFlattestEllipse * shape.semi_minor; }

Status check_insulation(const Wire& wire, const Circle& conductor, const Shape& outline, size_t i) {
  const double gap = gap_within(Shape::of(conductor), outline);
  if (clashes(gap, conductor.radius, false)) return for_wire(Status::wire1_outside_insulation, i);
  const double skins = wire.inner_skin.thickness + wire.outer_skin.thickness;
  if (clashes(gap - skins, conductor.radius, false)) return for_wire(Status::skins1_overlap, i);
  // A skin that is thicker than the tightest bend of the outline would have a corner.
  const bool skin_folds =
      !outline.is_circle() &&
      wire.outer_skin.thickness > 0.9 * outline.osculating_circle(outline.major_axis).radius;
  return is_too_flat(outline) || skin_folds ? for_wire(Status::insulation1_too_oval, i) : Status::ok;
}

Status check_wires(const Cable& cable, const Layout& layout) {
  for (size_t i = 0; i < layout.wire_count; ++i) {
    if (!cable.wires[i].insulated) continue;
    // An ovality of twice the diameter leaves no insulation at all.
    if (layout.wire_outline(i).semi_minor < 0) return for_wire(Status::wire1_outside_insulation, i);
    const Status status = check_insulation(cable.wires[i], layout.conductors[i], layout.wire_outline(i), i);
    if (status != Status::ok) return status;
  }
  if (layout.wire_count == 1) return Status::ok;
  const bool insulated = cable.wires[0].insulated || cable.wires[1].insulated;
  const Shape& first = layout.wire_outline(0);
  if (!clashes(approach_between(first, layout.wire_outline(1)).gap, first.circle().radius, insulated))
    return Status::ok;
  return insulated ? Status::insulations_overlap : Status::wires_touch;
}

Status check_extrusion(const Cable& cable, const Layout& layout) {
  const Body* extrusion = layout.extrusion();
  if (extrusion == nullptr) return Status::ok;
  for (size_t i = 0; i < layout.wire_count; ++i) {
    const Shape& wire = layout.wire_outline(i);
    if (clashes(gap_within(wire, extrusion->outline), wire.circle().radius, cable.wires[i].insulated))
      return for_wire(Status::wire1_outside_extrusion, i);
  }
  return is_too_flat(extrusion->outline) ? Status::extrusion_too_flat : Status::ok;
}

Status check_drains(const Cable& cable, const Layout& layout) {
  if (cable.drain.position == DrainPosition::none || cable.drain.outside) return Status::ok;
  if (cable.shield.liner_thickness > 0) return Status::drain_under_liner;
  if (layout.extrusion() != nullptr)
    return cable.drain.position == DrainPosition::sides ? Status::ok : Status::drain_on_extrusion;
  for (size_t i = 0; i < layout.wire_count; ++i) {
    if (!cable.wires[i].insulated) return for_wire(Status::drain_touches_wire1, i);
  }
  return layout.drain_falls_through ? Status::drain_falls_through : Status::ok;
}

Status check_shield(const Cable& cable, const Layout& layout) {
  const bool round = cable.shield.shape == ShieldShape::round;
  const Shape inside = Shape::of(layout.round_shield).grown(-cable.shield.liner_thickness);
  for (const Body& body : layout.bodies()) {
    if (body.is_embedded) continue;
    // A wrapped shield lies on every body.
    const double gap = round ? gap_within(body.outline, inside) : 0;
    if (!clashes(gap, body.outline.circle().radius, body.role != Body::Role::bare_wire)) continue;
    switch (body.role) {
      case Body::Role::bare_wire:
        return for_wire(Status::wire1_touches_shield, body.wire);
      case Body::Role::insulated_wire:
        return for_wire(Status::insulation1_outside_shield, body.wire);
      case Body::Role::extrusion:
        return Status::extrusion_outside_shield;
      case Body::Role::drain:
        return Status::drain_outside_shield;
    }
  }
  return Status::ok;
}

Status check_seam(const Cable& cable, const Layout& layout) {
  const Shield& shield = cable.shield;
  if (shield.slot_width > 0 && shield.overlap_step > 0) return Status::slot_with_overlap;
  const Body* extrusion = layout.extrusion();
  const bool uses_angles = shield.slot_width > 0 || shield.overlap_step > 0 || cable.drain.outside;
  if (uses_angles && extrusion != nullptr && gap_within(Shape{0, 0}, extrusion->outline) <= 0)
    return Status::origin_outside_shield;
  // The void may take half of the circumference, and the step may be a twentieth of it.
  const double shortest_path = shield.overlap_step > 0
                                   ? std::max(2 * shield.overlap_void, 20 * shield.overlap_step)
                                   : shield.slot_width / kWidestSlotShare;
  // Most seams are small even beside one wire's circumference, so the foil's own need not be found.
  const double enclosed = shield.shape == ShieldShape::round ? layout.round_shield.radius
                                                             : layout.wire_outline(0).circle().radius;
  if (shortest_path <= 2 * std::numbers::pi * enclosed ||
      shortest_path <= foil_of(cable, layout).circumference())
    return Status::ok;
  return shield.overlap_step > 0 ? Status::overlap_too_large : Status::slot_too_wide;
}

}  // namespace

Status check_geometry(const Cable& cable) {
  const Layout layout = lay_out(cable);
  for (const auto check : {check_wires, check_extrusion, check_drains, check_shield, check_seam}) {
    if (const Status status = check(cable, layout); status != Status::ok) return status;
  }
  return has_possible_materials(cable) ? Status::ok : Status::beyond_coefficient;
}

double furthest_possible(Cable cable, const Input& input, double wanted) {
  const double good = input.get(cable);
  const auto exists = [&](double value) {
    input.set(cable, value);
    return check_geometry(cable) == Status::ok;
  };
  return exists(wanted) ? wanted : last_where(exists, good, wanted, 20);
}

}  // namespace twinyield
