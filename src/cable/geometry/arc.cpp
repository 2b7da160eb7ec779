#include "cable/geometry/arc.h"

#include <algorithm>
#include <cmath>

namespace twinyield {

Arc Arc::straight(Point from, Point to) {
  const double length = distance(from, to);
  return {from, (to - from) / length, 0, length};
}

Arc Arc::through(Point from, Point middle, Point to) {
  // By the inscribed angle theorem, the two chords meet at half the angle that the arc turns through.
  const double half_turn = std::arg((to - middle) * std::conj(middle - from));
  const Arc chord = straight(from, to);
  if (std::abs(half_turn) < 1e-12) return chord;
  const double curvature = 2 * std::sin(half_turn) / chord.length;
  return {from, chord.heading * std::polar(1.0, -half_turn), curvature, 2 * half_turn / curvature};
}

Arc Arc::around(const Circle& circle, double from_angle, double to_angle) {
  const Point radial = std::polar(1.0, from_angle);
  return {circle.centre + circle.radius * radial, radial * Point(0, 1), 1 / circle.radius,
          circle.radius * (to_angle - from_angle)};
}

Point Arc::at(double position) const {
  if (curvature == 0) return start + heading * position;
  const Point half_turn = std::polar(1.0, curvature * position / 2);
  return start + heading * half_turn * (2 * half_turn.imag() / curvature);
}

Point Arc::tangent(double position) const { return heading * std::polar(1.0, curvature * position); }

Arc Arc::part(double from, double to) const { return {at(from), tangent(from), curvature, to - from}; }

Arc Arc::shifted(double by) const {
  const double stretch = 1 + curvature * by;
  return {start + by * outward(0), heading, curvature / stretch, length * stretch};
}

double Arc::nearest(Point point) const {
  const Point local = (point - at(length / 2)) * std::conj(tangent(length / 2));
  const double past_middle =
      curvature == 0 ? local.real()
                     : std::atan2(curvature * local.real(), 1 - curvature * local.imag()) / curvature;
  return std::clamp(length / 2 + past_middle, 0.0, length);
}

}  // namespace twinyield
