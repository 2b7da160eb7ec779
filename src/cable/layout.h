// A layout says where a cable's round parts lie in its cross-section. A point is a complex number, x + j y.
#pragma once

#include <array>
#include <complex>
#include <span>

#include "cable/cable.h"

namespace twinyield {

using Point = std::complex<double>;

/// Two surfaces this close, as a share of their radii, touch.
inline constexpr double kTouching = 1e-9;

inline double distance(Point a, Point b) { return std::sqrt(std::norm(a - b)); }

struct Circle {
  Point centre;
  double radius = 0;
};

/// The gap is negative where the circles overlap.
inline double gap_between(const Circle& a, const Circle& b) {
  return distance(a.centre, b.centre) - a.radius - b.radius;
}

/// The gap is negative where `inner` sticks out.
inline double gap_within(const Circle& inner, const Circle& outer) {
  return outer.radius - inner.radius - distance(inner.centre, outer.centre);
}

struct Layout {
  std::array<Circle, 2> conductors;  ///< These circles include the plating.
  /// The shield encloses each wire's insulation, or its conductor if it is bare, and then the drains.
  std::array<Circle, 4> bodies;
  size_t wire_count = 0;
  size_t body_count = 0;
  bool drain_falls_through = false;  ///< The valley is too wide for the drain to touch both wires.
  Circle round_shield;               ///< This is the inner face, if the shield is round.

  [[nodiscard]] std::span<const Circle> all_bodies() const { return std::span(bodies).first(body_count); }
  [[nodiscard]] std::span<const Circle> drains() const { return all_bodies().subspan(wire_count); }
};

/// Places the parts as the cable describes them, whether or not they fit.
Layout lay_out(const Cable& cable);

}  // namespace twinyield
