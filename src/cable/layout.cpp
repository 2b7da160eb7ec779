#include "cable/layout.h"

#include <cmath>

namespace twinyield {
namespace {

void place_wires(const Cable& cable, Layout& layout) {
  layout.wire_count = layout.body_count = cable.wire_count();
  for (size_t i = 0; i < layout.wire_count; ++i) {
    const Wire& wire = cable.wires[i];
    const double radius = wire.insulated ? wire.insulation_diameter / 2 : wire.outer_radius();
    const double side = cable.type == CableType::coax ? 0 : i == 0 ? 1 : -1;
    const Point centre = side * (cable.has_pitch ? cable.pitch / 2 : radius);
    Point offset(wire.offset_x, wire.offset_y);
    if (wire.offset != 0) offset += wire.offset * std::polar(1.0, wire.offset_angle);
    layout.conductors[i] = {centre + offset, wire.outer_radius()};
    layout.bodies[i] = wire.insulated ? Circle{centre, radius} : layout.conductors[i];
  }
}

void place_drains(const Drain& drain, Layout& layout) {
  const double radius = drain.diameter / 2;
  const Circle right = layout.bodies[0];
  const Circle left = layout.bodies[layout.wire_count - 1];
  const auto add = [&](Point centre) { layout.bodies[layout.body_count++] = {centre, radius}; };
  if (drain.position == DrainPosition::sides) {
    add(right.centre + (right.radius + radius));
    add(left.centre - (left.radius + radius));
    return;
  }
  const Point up(0, drain.position == DrainPosition::top ? 1 : -1);
  if (layout.wire_count == 1) {
    add(right.centre + up * (right.radius + radius));
    return;
  }
  const double span = distance(right.centre, left.centre);
  const double to_left = left.radius + radius;
  const double to_right = right.radius + radius;
  const double past_middle = (to_left - to_right) * (to_left + to_right) / (2 * span);
  const double height_squared = to_left * to_left - std::pow(span / 2 + past_middle, 2);
  layout.drain_falls_through = !(height_squared >= 0);
  if (layout.drain_falls_through) return;
  const Point along = (right.centre - left.centre) / span;
  add((right.centre + left.centre) / 2.0 + along * (past_middle + up * std::sqrt(height_squared)));
}

Circle smallest_circle_round(const Circle& a, const Circle& b) {
  if (gap_within(b, a) >= 0) return a;
  if (gap_within(a, b) >= 0) return b;
  const double span = distance(a.centre, b.centre);
  return {(a.centre + b.centre) / 2.0 + (a.centre - b.centre) * ((a.radius - b.radius) / (2 * span)),
          (span + a.radius + b.radius) / 2};
}

}  // namespace

Layout lay_out(const Cable& cable) {
  Layout layout;
  place_wires(cable, layout);
  if (cable.drain.position != DrainPosition::none) place_drains(cable.drain, layout);
  layout.round_shield = cable.shield.has_diameter
                            ? Circle{0, cable.shield.diameter / 2}
                            : smallest_circle_round(layout.bodies[0], layout.bodies[layout.wire_count - 1]);
  return layout;
}

}  // namespace twinyield
