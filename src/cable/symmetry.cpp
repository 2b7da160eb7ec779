#include "cable/symmetry.h"

#include <algorithm>
#include <cmath>

#include "cable/layout.h"

namespace twinyield {

bool is_balanced(const Cable& cable) {
  constexpr double kRounding = 1e-12;
  if (cable.type == CableType::coax) return true;
  const Wire& first = cable.wires[0];
  const Wire& second = cable.wires[1];
  const auto is_alike = [&](double Wire::* number) {
    return std::abs(first.*number - second.*number) <= kRounding * first.*number;
  };
  constexpr std::array kNumbers{
      &Wire::diameter,          &Wire::conductivity,        &Wire::plating_conductivity,
      &Wire::plating_thickness, &Wire::insulation_diameter, &Wire::permittivity,
      &Wire::loss_tangent};
  if (!std::ranges::all_of(kNumbers, is_alike)) return false;
  const Layout layout = lay_out(cable);
  const auto has_wire2_at = [&](Point place) {
    return distance(place, layout.conductors[1].centre) <= kRounding * std::abs(place);
  };
  const Point wire1 = layout.conductors[0].centre;
  const bool has_slot = cable.shield.slot_width > 0;
  const bool mirrors = !has_slot || std::abs(std::cos(cable.shield.slot_angle)) <= kRounding;
  const bool turns = !has_slot && layout.drains().size() != 1;
  return (mirrors && has_wire2_at(-std::conj(wire1))) || (turns && has_wire2_at(-wire1));
}

}  // namespace twinyield
