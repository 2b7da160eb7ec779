#include "cable/outline.h"

#include <algorithm>
#include <cmath>

#include "cable/dielectrics.h"
#include "cable/foil.h"
#include "math/constants.h"

namespace twinyield {
namespace {

using Material = OutlinePart::Material;

OutlinePart disc(const std::string& name, Material material, const Shape& shape,
                 Dielectric dielectric = {0, 0}) {
  OutlinePart part{name, material, {}, dielectric.permittivity};
  for (size_t i = 0; i + 1 < kOutlinePoints; ++i)
    part.points.push_back(
        shape.point(std::polar(1.0, kTwoPi * (static_cast<double>(i) / (kOutlinePoints - 1)))));
  part.points.push_back(part.points.front());
  return part;
}

/// Returns a band along the foil, from position `first` over `length`, which may be negative. The polygon
/// runs along its inner face and back along its outer one. `offsets` gives those two faces at a distance from
/// the start.
template <class Offsets>
OutlinePart band(const std::string& name, Material material, const Foil& foil, double first, double length,
                 Offsets offsets) {
  constexpr size_t kPerFace = kOutlinePoints / 2;
  OutlinePart part{name, material, std::vector<Point>(kOutlinePoints)};
  for (size_t i = 0; i < kPerFace; ++i) {
    const double gone = length / (kPerFace - 1) * static_cast<double>(i);
    const Arc onward = foil.from_position(first + gone);
    const auto [inner, outer] = offsets(std::abs(gone), i + 1 == kPerFace);
    part.points[i] = onward.start + inner * onward.outward(0);
    part.points[2 * kPerFace - 1 - i] = onward.start + outer * onward.outward(0);
  }
  part.points.back() = part.points.front();
  return part;
}

OutlinePart shield_metal(const Shield& shield, const Foil& foil) {
  const double whole = foil.circumference();
  if (const std::optional<Seam> seam = seam_of(shield, foil)) {
    return band("shield", Material::shield, foil, seam->position, seam->sign * whole,
                [&](double gone, bool is_last) {
                  const double lift = gone < seam->length ? seam->lift(gone) : 0;
                  // The last point of the outer face climbs the step, which joins the two laps.
                  return std::pair(lift, shield.thickness + (is_last ? seam->step : lift));
                });
  }
  return band("shield", Material::shield, foil,
              foil.position_at_angle(shield.slot_angle) + shield.slot_width / 2, whole - shield.slot_width,
              [&](double /*gone*/, bool /*is_last*/) { return std::pair(0.0, shield.thickness); });
}

void add_metal(const std::string& name, const Circle& plated, double diameter,
               std::vector<OutlinePart>& parts) {
  if (plated.radius > diameter / 2)
    parts.push_back(disc(name + "_plating", Material::plating, Shape::of(plated)));
  parts.push_back(disc(name, Material::conductor, {plated.centre, diameter / 2}));
}

}  // namespace

std::vector<OutlinePart> outline_of(const Cable& cable) {
  const Layout layout = lay_out(cable);
  const Foil foil = foil_of(cable, layout);
  std::vector<OutlinePart> parts{shield_metal(cable.shield, foil)};
  if (const double liner = cable.shield.liner_thickness; liner > 0) {
    parts.push_back(band("liner", Material::liner, foil, 0, foil.circumference(),
                         [&](double /*gone*/, bool /*is_last*/) { return std::pair(-liner, 0.0); }));
    parts.back().permittivity = cable.shield.liner_permittivity;
  }
  if (const Body* extrusion = layout.extrusion())
    parts.push_back(
        disc("extrusion", Material::extrusion, extrusion->outline, dielectric_of(cable.extrusion)));
  for (size_t i = 0; i < layout.wire_count; ++i) {
    const Wire& wire = cable.wires[i];
    const std::string name = "wire" + std::to_string(i + 1);
    const Shape& outline = layout.wire_outline(i);
    if (wire.outer_skin.thickness > 0)
      parts.push_back(
          disc(name + "_outer_skin", Material::skin, outline, dielectric_of(wire.outer_skin, wire)));
    if (wire.insulated)
      parts.push_back(disc(name + "_insulation", Material::insulation,
                           outline.grown(-wire.outer_skin.thickness), core_of(wire)));
    if (wire.inner_skin.thickness > 0)
      parts.push_back(disc(name + "_inner_skin", Material::skin,
                           Shape::of(layout.conductors[i]).grown(wire.inner_skin.thickness),
                           dielectric_of(wire.inner_skin, wire)));
    add_metal(name, layout.conductors[i], wire.diameter, parts);
  }
  const std::vector<Circle> drains = drains_of(cable, layout, foil);
  for (size_t i = 0; i < drains.size(); ++i)
    add_metal("drain" + std::to_string(i + 1), drains[i], cable.drain.diameter, parts);
  return parts;
}

std::array<Point, 2> bounds_of(std::span<const Point> points) {
  const auto [left, right] = std::ranges::minmax(points, {}, [](Point point) { return point.real(); });
  const auto [bottom, top] = std::ranges::minmax(points, {}, [](Point point) { return point.imag(); });
  return {{{left.real(), bottom.imag()}, {right.real(), top.imag()}}};
}

std::array<Point, 2> bounds_of(std::span<const OutlinePart> parts) {
  std::vector<Point> corners;
  for (const OutlinePart& part : parts)
    std::ranges::copy(bounds_of(part.points), std::back_inserter(corners));
  return bounds_of(corners);
}

}  // namespace twinyield
