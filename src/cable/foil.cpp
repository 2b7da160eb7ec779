#include "cable/foil.h"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace twinyield {
namespace {

constexpr double kTurn = 2 * std::numbers::pi;
constexpr double kTop = kTurn / 4;

/// This holds the directions in which one body reaches further out than all the others.
struct HullArc {
  size_t body;
  double from;
  double to;
};

/// Returns the directions of the outer tangents to each pair of bodies: where the outermost one can change.
std::vector<double> tangent_directions(std::span<const Circle> bodies) {
  std::vector<double> directions;
  for (size_t i = 0; i < bodies.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      const Point apart = bodies[i].centre - bodies[j].centre;
      const double cosine = (bodies[j].radius - bodies[i].radius) / std::abs(apart);
      if (!(std::abs(cosine) < 1)) continue;
      for (const double side : {-1, 1}) {
        directions.push_back(std::remainder(std::arg(apart) + side * std::acos(cosine), kTurn));
      }
    }
  }
  std::ranges::sort(directions);
  return directions;
}

std::vector<HullArc> outermost_bodies(std::span<const Circle> bodies) {
  constexpr double kNoAngle = 1e-7;
  std::vector<double> directions = tangent_directions(bodies);
  if (directions.empty()) directions.push_back(kTop);
  directions.push_back(directions.front() + kTurn);

  std::vector<HullArc> arcs;
  for (size_t i = 0; i + 1 < directions.size(); ++i) {
    const double from = directions[i];
    const double to = directions[i + 1];
    if (to - from < kNoAngle) continue;
    const Point against = std::polar(1.0, -(from + to) / 2);
    const auto reach = [&](const Circle& body) { return (body.centre * against).real() + body.radius; };
    const auto body = static_cast<size_t>(std::ranges::max_element(bodies, {}, reach) - bodies.begin());
    if (!arcs.empty() && arcs.back().body == body) {
      arcs.back().to = to;
    } else {
      arcs.push_back({body, from, to});
    }
  }
  if (arcs.size() > 1 && arcs.front().body == arcs.back().body) {
    arcs.front().from = arcs.back().from - kTurn;
    arcs.pop_back();
  }
  // Starting on the same body keeps the pieces in the same order from one cable to the next.
  std::ranges::rotate(arcs, std::ranges::min_element(arcs, {}, &HullArc::body));
  return arcs;
}

Foil wrapped_foil(std::span<const Circle> bodies) {
  const std::vector<HullArc> arcs = outermost_bodies(bodies);
  const auto arc_of = [&](const HullArc& reach) {
    return Arc::around(bodies[reach.body], reach.from, reach.to);
  };
  Foil foil;
  for (size_t i = 0; i < arcs.size(); ++i) {
    const Arc arc = arc_of(arcs[i]);
    foil.pieces.push_back({arc, arcs[i].body});
    if (arcs.size() == 1) break;
    foil.pieces.push_back({Arc::straight(arc.end(), arc_of(arcs[(i + 1) % arcs.size()]).start), {}});
  }
  return foil;
}

}  // namespace

double Foil::circumference() const {
  double sum = 0;
  for (const FoilPiece& piece : pieces) sum += piece.arc.length;
  return sum;
}

Arc Foil::from_position(double position) const {
  const double whole = circumference();
  position -= whole * std::floor(position / whole);
  size_t i = 0;
  for (; i + 1 < pieces.size() && position > pieces[i].arc.length; ++i) position -= pieces[i].arc.length;
  return pieces[i].arc.part(position, pieces[i].arc.length);
}

double Foil::position_at_angle(double angle) const {
  // The path is convex and holds the origin, so its bearing only grows along it.
  const Point first = pieces.front().arc.start;
  const auto bearing = [&](Point point) {
    const double from_first = std::arg(point * std::conj(first));
    return from_first < 0 ? from_first + kTurn : from_first;
  };
  const double wanted = bearing(std::polar(1.0, angle));
  double low = 0;
  double high = circumference();
  for (int halving = 0; halving < 44; ++halving) {
    const double middle = (low + high) / 2;
    (bearing(from_position(middle).start) < wanted ? low : high) = middle;
  }
  return (low + high) / 2;
}

Foil foil_of(const Cable& cable, const Layout& layout) {
  if (cable.shield.shape == ShieldShape::wrapped) return wrapped_foil(layout.all_bodies());
  const Circle& shield = layout.round_shield;
  FoilPiece piece{Arc::around(shield, kTop, kTop + kTurn), {}};
  if (shield.radius - layout.bodies[0].radius < kTouching * shield.radius) piece.body = 0;
  return {{piece}};
}

}  // namespace twinyield
