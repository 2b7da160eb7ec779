#include "section/field/drawing.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

constexpr double kTop = kPi / 2;

/// The current on a wire beside a circle is that of a line current at this point inside it.
Point focus_beside(const Circle& wire, const Circle& other) {
  const Point towards = other.centre - wire.centre;
  const double b = std::norm(towards) + square(wire.radius) - square(other.radius);
  const double root = std::sqrt(std::max(b * b - 4 * square(wire.radius) * std::norm(towards), 0.0));
  return wire.centre + towards * (2 * square(wire.radius) / (b + std::copysign(root, b)));
}

Point focus_beside(const Circle& wire, const Arc& line) {
  const double away = ((line.start - wire.centre) * std::conj(line.outward(0))).real();
  const double root = std::sqrt(std::max(square(away) - square(wire.radius), 0.0));
  return wire.centre + line.outward(0) * (square(wire.radius) / (away + root));
}

class BoundaryBuilder {
 public:
  explicit BoundaryBuilder(const Cable& cable)
      : cable_(cable), layout_(lay_out(cable)), fill_{cable.fill_permittivity, cable.fill_loss_tangent} {
    drawing_.wire_count = cable.wire_count();
    drawing_.shield = cable.shield;
    drawing_.foil = foil_of(cable, layout_);
  }

  Drawing finish() && {
    for (size_t i = 0; i < layout_.wire_count; ++i) draw_wire(i);
    for (size_t i = 0; i < layout_.body_count; ++i) {
      if (!is_bare_wire(i)) draw_body(i);
    }
    for (const Circle& drain : layout_.drains()) {
      // Where a drain meets the foil its current dies away smoothly, but not geometrically.
      constexpr double kCrowding = 0.55;
      drawing_.round_conductors.push_back({drain,
                                           {drain.radius, cable_.drain.conductivity},
                                           kShield,
                                           std::max(kCrowding, crowding_of(drain))});
    }
    for (const FoilPiece& piece : drawing_.foil.pieces) {
      Boundary open =
          piece.body ? surface_of(*piece.body, piece.arc) : Boundary{piece.arc, kNoConductor, fill_};
      open.outside = {};
      drawing_.under_foil.push_back(open);
    }
    return std::move(drawing_);
  }

 private:
  [[nodiscard]] bool is_drain(size_t body) const { return body >= layout_.wire_count; }
  [[nodiscard]] bool is_bare_wire(size_t body) const {
    return !is_drain(body) && !cable_.wires[body].insulated;
  }

  [[nodiscard]] Dielectric around_wire(size_t i) const {
    const Wire& wire = cable_.wires[i];
    return wire.insulated ? Dielectric{wire.permittivity, wire.loss_tangent} : fill_;
  }

  [[nodiscard]] Boundary surface_of(size_t body, const Arc& arc) const {
    return is_drain(body) ? Boundary{arc, kShield, {}, fill_}
                          : Boundary{arc, kNoConductor, around_wire(body), fill_};
  }

  [[nodiscard]] double crowding_of(const Circle& drain) const {
    double crowding = 0;
    for (size_t i = 0; i < layout_.wire_count; ++i) {
      crowding = std::max(crowding,
                          distance(focus_beside(drain, layout_.conductors[i]), drain.centre) / drain.radius);
    }
    return crowding;
  }

  void draw_wire(size_t i) {
    const Circle& wire = layout_.conductors[i];
    double crowding = 0;
    const auto add_focus = [&](Point focus) {
      drawing_.features.push_back({focus, 0});
      crowding = std::max(crowding, distance(focus, wire.centre) / wire.radius);
    };
    if (layout_.wire_count == 2) add_focus(focus_beside(wire, layout_.conductors[1 - i]));
    for (size_t body = 0; body < layout_.body_count; ++body) {
      if (!is_bare_wire(body)) add_focus(focus_beside(wire, layout_.bodies[body]));
    }
    if (cable_.shield.shape == ShieldShape::round) add_focus(focus_beside(wire, layout_.round_shield));
    for (const FoilPiece& piece : drawing_.foil.pieces) {
      if (piece.arc.curvature == 0) add_focus(focus_beside(wire, piece.arc));
    }
    double gap = cable_.wires[i].insulated ? gap_within(wire, layout_.bodies[i])
                                           : gap_within(wire, layout_.round_shield);
    if (layout_.wire_count == 2) gap = std::min(gap, gap_between(wire, layout_.conductors[1 - i]));
    drawing_.least_clearance = std::min(drawing_.least_clearance, gap / wire.radius);
    const auto conductor = static_cast<int>(i);
    drawing_.round_conductors.push_back({wire, Rod::of(cable_.wires[i]), conductor, crowding});
    drawing_.interior.push_back({Arc::around(wire, kTop, kTop + kTwoPi), conductor, {}, around_wire(i)});
  }

  /// Where two surfaces meet, the field in the wedge between them is the sharper the more the dielectrics
  /// differ.
  void mark_wedge(size_t body, Point where, double gap, double radius) {
    const double ratio = is_drain(body) ? 1 : around_wire(body).permittivity / fill_.permittivity;
    const double scale = 0.7 * radius / std::sqrt(std::max(ratio, 1 / ratio)) / std::max(ratio / 4, 1.0);
    drawing_.features.push_back({where, std::sqrt(square(scale) + 2 * radius * std::max(gap, 0.0))});
  }

  /// Returns the angles at which a body touches, or nearly touches, something else. No panel may straddle
  /// one.
  std::vector<double> find_contacts(size_t i) {
    const Circle& body = layout_.bodies[i];
    std::vector<double> angles;
    const auto add = [&](Point direction, double gap, double radius) {
      const double angle = std::arg(direction);
      mark_wedge(i, body.centre + std::polar(body.radius, angle), gap, radius);
      if (gap < radius / 5) angles.push_back(angle);
    };
    for (size_t j = 0; j < layout_.body_count; ++j) {
      const Circle& other = layout_.bodies[j];
      if (j != i)
        add(other.centre - body.centre, gap_between(body, other), std::min(body.radius, other.radius));
    }
    const Circle& shield = layout_.round_shield;
    if (cable_.shield.shape == ShieldShape::round && body.centre != shield.centre) {
      add(body.centre - shield.centre, gap_within(body, shield), body.radius);
    }
    const bool wrapped_on =
        std::ranges::any_of(drawing_.foil.pieces, [&](const FoilPiece& piece) { return piece.body == i; });
    for (const FoilPiece& piece : drawing_.foil.pieces) {
      if (piece.body == i) {
        for (const Point end : {piece.arc.start, piece.arc.end()}) add(end - body.centre, 0, body.radius);
      } else if (piece.arc.curvature == 0 && !wrapped_on) {
        const Point foot = piece.arc.at(piece.arc.nearest(body.centre));
        add(foot - body.centre, distance(foot, body.centre) - body.radius, body.radius);
      }
    }
    return angles;
  }

  void draw_body(size_t i) {
    const Circle& body = layout_.bodies[i];
    if (drawing_.foil.pieces.size() == 1 && drawing_.foil.pieces[0].body == i) return;
    std::vector<double> angles = find_contacts(i);
    // Angles count from a direction in which nothing touches, so that similar cables have their arcs in the
    // same order.
    constexpr double kOrigin = -2.9;
    for (double& angle : angles) angle += angle < kOrigin ? kTwoPi : 0;
    if (angles.empty()) angles.push_back(kTop);
    std::ranges::sort(angles);
    angles.push_back(angles.front() + kTwoPi);
    for (size_t k = 0; k + 1 < angles.size(); ++k) {
      if (angles[k + 1] - angles[k] < 1e-8) continue;
      const Arc arc = Arc::around(body, angles[k], angles[k + 1]);
      const Point middle = arc.at(arc.length / 2);
      const auto covers = [&](const FoilPiece& piece) {
        return piece.body == i &&
               distance(piece.arc.at(piece.arc.nearest(middle)), middle) < arc.length / 4e3;
      };
      if (std::ranges::none_of(drawing_.foil.pieces, covers)) drawing_.interior.push_back(surface_of(i, arc));
    }
  }

  const Cable& cable_;
  Layout layout_;
  Dielectric fill_;
  Drawing drawing_{};
};

}  // namespace

Drawing draw(const Cable& cable) { return BoundaryBuilder(cable).finish(); }

}  // namespace twinyield
