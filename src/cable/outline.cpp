#include "cable/outline.h"

#include <numbers>

#include "cable/foil.h"

namespace twinyield {
namespace {

OutlinePart disc(const std::string& name, const Circle& circle) {
  OutlinePart part{name, {}};
  for (size_t i = 0; i + 1 < kOutlinePoints; ++i) {
    const double turns = static_cast<double>(i) / (kOutlinePoints - 1);
    part.points.push_back(circle.centre + std::polar(circle.radius, 2 * std::numbers::pi * turns));
  }
  part.points.push_back(part.points.front());
  return part;
}

/// The outline runs along the inner face from one edge of the slot to the other, and back along the outer
/// face.
OutlinePart shield_metal(const Shield& shield, const Foil& foil) {
  constexpr size_t kPerFace = kOutlinePoints / 2;
  const double edge = foil.position_at_angle(shield.slot_angle) + shield.slot_width / 2;
  const double step = (foil.circumference() - shield.slot_width) / (kPerFace - 1);
  OutlinePart part{"shield", std::vector<Point>(kOutlinePoints)};
  for (size_t i = 0; i < kPerFace; ++i) {
    const Arc onward = foil.from_position(edge + step * static_cast<double>(i));
    part.points[i] = onward.start;
    part.points[2 * kPerFace - 1 - i] = onward.shifted(shield.thickness).start;
  }
  part.points.back() = part.points.front();
  return part;
}

}  // namespace

std::vector<OutlinePart> outline_of(const Cable& cable) {
  const Layout layout = lay_out(cable);
  std::vector<OutlinePart> parts{shield_metal(cable.shield, foil_of(cable, layout))};
  for (size_t i = 0; i < layout.wire_count; ++i) {
    const Wire& wire = cable.wires[i];
    const std::string name = "wire" + std::to_string(i + 1);
    if (wire.insulated) parts.push_back(disc(name + "_insulation", layout.bodies[i]));
    if (wire.plating_thickness > 0) parts.push_back(disc(name + "_plating", layout.conductors[i]));
    parts.push_back(disc(name, {layout.conductors[i].centre, wire.diameter / 2}));
  }
  for (size_t i = 0; i < layout.drains().size(); ++i) {
    parts.push_back(disc("drain" + std::to_string(i + 1), layout.drains()[i]));
  }
  return parts;
}

}  // namespace twinyield
