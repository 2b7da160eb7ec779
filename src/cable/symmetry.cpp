#include "cable/symmetry.h"

#include <algorithm>
#include <cmath>

#include "cable/inputs.h"
#include "cable/layout.h"

namespace twinyield {

bool is_balanced(const Cable& cable) {
  constexpr double kRounding = 1e-12;
  if (cable.type == CableType::coax) return true;
  // An offset or an ovality has a direction, and is compared below.
  const auto is_alike = [&](const Input& input) {
    if (input.wire == 0 || input.has(kIsCartesian) || input.has(kIsPolar)) return true;
    const double first = on_wire(input, 0).get(cable);
    return std::abs(first - input.get(cable)) <= kRounding * std::abs(first);
  };
  if (!std::ranges::all_of(inputs(), is_alike)) return false;
  const auto are_equal = [](Point a, Point b) { return distance(a, b) <= kRounding * std::abs(a); };
  const Layout layout = lay_out(cable);
  const auto [wire1, wire2] = std::pair(layout.conductors[0].centre, layout.conductors[1].centre);
  const auto [oval1, oval2] = std::pair(ovality_of(cable.wires[0]), ovality_of(cable.wires[1]));
  const Shield& shield = cable.shield;
  if (shield.overlap_step > 0 || cable.extrusion.offset_x != 0) return false;
  const bool has_slot = shield.slot_width > 0;
  const bool has_one_drain =
      cable.drain.position == DrainPosition::top || cable.drain.position == DrainPosition::bottom;
  const bool mirrors = (!has_slot || std::abs(std::cos(shield.slot_angle)) <= kRounding) &&
                       are_equal(-std::conj(wire1), wire2) && are_equal(std::conj(oval1), oval2);
  const bool turns = !has_slot && !has_one_drain && cable.extrusion.offset_y == 0 &&
                     are_equal(-wire1, wire2) && are_equal(oval1, oval2);
  return mirrors || turns;
}

}  // namespace twinyield
