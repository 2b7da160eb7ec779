#include "section/field/drawing.h"

#include "cable/temperature.h"

#include <algorithm>
#include <cmath>

namespace twinyield {
namespace {

constexpr double kTop = kPi / 2;

/// Returns the image point inside a wire: its current beside a circle is that of a line current there.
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

using Role = Body::Role;
using Surfaces = std::vector<Stack::Surface>;

bool is_layer(double thickness, double radius) { return thickness > kThinnestLayer * radius; }

Stack around(const Circle& circle, Surfaces surfaces) {
  return {Contour({Arc::around(circle, kTop, kTop + kTwoPi)}), std::move(surfaces)};
}

class BoundaryBuilder {
 public:
  explicit BoundaryBuilder(const Cable& cable) : cable_(cable), layout_(lay_out(cable)) {
    drawing_.wire_count = cable.wire_count();
    drawing_.shield = cable.shield;
    drawing_.foil = foil_of(cable, layout_);
    drawing_.seam = seam_of(cable.shield, drawing_.foil);
    drawing_.fill = fill_of(cable);
    if (cable.shield.shape == ShieldShape::round)
      inside_shield_ = Shape::of(layout_.round_shield).grown(-cable.shield.liner_thickness);
  }

  Drawing finish() && {
    for (const Body& body : layout_.bodies()) {
      if (body.is_wire()) draw_wire(body);
    }
    for (size_t i = 0; i < layout_.bodies().size(); ++i) {
      if (layout_.bodies()[i].role != Role::bare_wire) draw_body(i);
    }
    for (const Circle& drain : drains_of(cable_, layout_, drawing_.foil)) {
      // Where a drain meets the foil its current dies away smoothly, but not geometrically.
      constexpr double kCrowding = 0.55;
      drawing_.round_conductors.push_back(
          {drain, Rod::of(cable_.drain), kShield, std::max(kCrowding, crowding_of(drain))});
      if (cable_.drain.outside) drawing_.exterior.push_back(around(drain, {{0, kShield}}));
    }
    for (const FoilPiece& piece : drawing_.foil.pieces)
      drawing_.under_foil.push_back({piece.contour, surfaces_under(piece)});
    return std::move(drawing_);
  }

 private:
  [[nodiscard]] Dielectric surroundings_of(const Body& body) const {
    return body.is_embedded ? dielectric_of(cable_.extrusion) : drawing_.fill;
  }

  /// Returns a body's outline, and any surfaces that run parallel inside it. A bare wire has none.
  [[nodiscard]] Surfaces surfaces_of(const Body& body) const {
    const Dielectric outside = surroundings_of(body);
    if (body.role == Role::drain) return {{0, kShield, {}, outside}};
    if (body.role == Role::extrusion) return {{0, kNoConductor, dielectric_of(cable_.extrusion), outside}};
    const Wire& wire = cable_.wires[body.wire];
    if (!is_layer(wire.outer_skin.thickness, wire.insulation_diameter / 2))
      return {{0, kNoConductor, core_of(wire), outside}};
    const Dielectric skin = dielectric_of(wire.outer_skin, wire);
    return {{-wire.outer_skin.thickness, kNoConductor, core_of(wire), skin},
            {0, kNoConductor, skin, outside}};
  }

  [[nodiscard]] Surfaces surfaces_under(const FoilPiece& piece) const {
    Surfaces surfaces =
        piece.body ? surfaces_of(layout_.bodies()[*piece.body]) : Surfaces{{0, kNoConductor, drawing_.fill}};
    const double liner = cable_.shield.liner_thickness;
    if (is_layer(liner, drawing_.foil.circumference() / kTwoPi)) {
      for (Stack::Surface& surface : surfaces) surface.offset -= liner;
      surfaces.back().outside = liner_of(cable_.shield);
      surfaces.push_back({0, kNoConductor, liner_of(cable_.shield)});
    }
    surfaces.back().outside = {};
    return surfaces;
  }

  [[nodiscard]] double crowding_of(const Circle& drain) const {
    double crowding = 0;
    for (size_t i = 0; i < layout_.wire_count; ++i) {
      crowding = std::max(crowding,
                          distance(focus_beside(drain, layout_.conductors[i]), drain.centre) / drain.radius);
    }
    return crowding;
  }

  /// Returns the circles that stand for a body's outline as a wire sees it: those of curvature, wherever it
  /// comes nearest.
  [[nodiscard]] std::vector<Circle> as_seen_from(const Body& wire, const Body& body) const {
    const Shape conductor = Shape::of(layout_.conductors[wire.wire]);
    const double skin = body.is_wire() ? cable_.wires[body.wire].outer_skin.thickness : 0;
    if (&body != &wire && body.role != Role::extrusion)
      return {body.outline.osculating_circle(approach_between(body.outline, conductor).direction)};
    std::vector<Circle> circles;
    for (const Approach& approach : approaches_within(conductor, body.outline)) {
      // A circle far larger than the cable stands for a flat.
      constexpr double kFlat = 100;
      Circle circle = body.outline.osculating_circle(approach.direction);
      if (std::abs(component(body.outline.half_flat, approach.direction)) <
          kTouching * std::abs(body.outline.half_flat))
        circle = {
            conductor.centre + approach.direction * (conductor.radius + approach.gap - kFlat * circle.radius),
            kFlat * circle.radius};
      circles.push_back({circle.centre, circle.radius - skin});
    }
    return circles;
  }

  void draw_wire(const Body& body) {
    const Wire& wire = cable_.wires[body.wire];
    const Circle& metal = layout_.conductors[body.wire];
    double crowding = 0;
    const auto add_focus = [&](Point focus) {
      drawing_.features.push_back({focus, 0});
      crowding = std::max(crowding, distance(focus, metal.centre) / metal.radius);
    };
    if (layout_.wire_count == 2) add_focus(focus_beside(metal, layout_.conductors[1 - body.wire]));
    for (const Body& other : layout_.bodies()) {
      if (other.role == Role::bare_wire) continue;
      for (const Circle& circle : as_seen_from(body, other)) add_focus(focus_beside(metal, circle));
    }
    if (inside_shield_) add_focus(focus_beside(metal, inside_shield_->circle()));
    for (const FoilPiece& piece : drawing_.foil.pieces) {
      if (piece.contour.is_straight()) add_focus(focus_beside(metal, piece.contour.from(0)));
    }
    const Shape& container = wire.insulated     ? body.outline
                             : body.is_embedded ? layout_.extrusion()->outline
                                                : inside_shield_.value_or(Shape());
    double gap = gap_within(Shape::of(metal), container);
    if (layout_.wire_count == 2) gap = std::min(gap, gap_between(metal, layout_.conductors[1 - body.wire]));
    drawing_.least_clearance = std::min(drawing_.least_clearance, gap / metal.radius);
    const auto conductor = static_cast<int>(body.wire);
    drawing_.round_conductors.push_back({metal, Rod::of(wire), conductor, crowding});

    const Dielectric beyond = wire.insulated ? core_of(wire) : surroundings_of(body);
    const Dielectric skin = dielectric_of(wire.inner_skin, wire);
    drawing_.interior.push_back(around(
        metal,
        is_layer(wire.inner_skin.thickness, metal.radius)
            ? Surfaces{{0, conductor, {}, skin}, {wire.inner_skin.thickness, kNoConductor, skin, beyond}}
            : Surfaces{{0, conductor, {}, beyond}}));
  }

  /// The field in the wedge where two surfaces meet is sharper, the more their permittivities differ.
  void mark_wedge(const Body& body, Point where, double gap, double radius) {
    const Stack::Surface outline = surfaces_of(body).back();
    const double ratio =
        outline.conductor == kShield ? 1 : outline.inside.permittivity / outline.outside.permittivity;
    const double scale = 0.7 * radius / std::sqrt(std::max(ratio, 1 / ratio)) / std::max(ratio / 4, 1.0);
    drawing_.features.push_back({where, std::sqrt(square(scale) + 2 * radius * std::max(gap, 0.0))});
  }

  /// Returns the angles of the normals at which a body touches, or nearly touches, something else. No panel
  /// may straddle one.
  std::vector<double> find_contacts(size_t i) {
    const Body& body = layout_.bodies()[i];
    const double own_radius = body.outline.circle().radius;
    std::vector<double> angles;
    const auto add = [&](const Approach& approach, double radius) {
      mark_wedge(body, body.outline.point(approach.direction), approach.gap, radius);
      if (approach.gap < radius / 5) angles.push_back(std::arg(approach.direction));
    };
    for (const Body& other : layout_.bodies()) {
      if (&other != &body && other.is_embedded == body.is_embedded)
        add(approach_between(body.outline, other.outline),
            std::min(own_radius, other.outline.circle().radius));
    }
    const std::optional<Shape> container = body.is_embedded ? layout_.extrusion()->outline : inside_shield_;
    const bool is_concentric = container && container->is_circle() && body.outline.is_circle() &&
                               container->centre == body.outline.centre;
    if (container && !is_concentric) {
      for (const Approach& approach : approaches_within(body.outline, *container)) add(approach, own_radius);
    }
    if (body.is_embedded) return angles;
    const bool wrapped_on =
        std::ranges::any_of(drawing_.foil.pieces, [&](const FoilPiece& piece) { return piece.body == i; });
    for (const FoilPiece& piece : drawing_.foil.pieces) {
      if (piece.body == i) {
        for (const double end : {piece.from, piece.to}) add({std::polar(1.0, end), 0}, own_radius);
      } else if (piece.contour.is_straight() && !wrapped_on) {
        const Arc flat = piece.contour.from(0).shifted(-cable_.shield.liner_thickness);
        const Point foot = flat.at(flat.nearest(body.outline.centre));
        add(approach_between(body.outline, {foot, 0}), own_radius);
      }
    }
    return angles;
  }

  void draw_body(size_t i) {
    const Body& body = layout_.bodies()[i];
    if (std::ranges::all_of(drawing_.foil.pieces, [&](const FoilPiece& piece) { return piece.body == i; }))
      return;
    std::vector<double> angles = find_contacts(i);
    // Angles count from a direction in which nothing touches, so that similar cables order their arcs alike.
    constexpr double kOrigin = -2.9;
    for (double& angle : angles) angle += angle < kOrigin ? kTwoPi : 0;
    if (angles.empty()) angles.push_back(kTop);
    std::ranges::sort(angles);
    angles.push_back(angles.front() + kTwoPi);
    for (size_t k = 0; k + 1 < angles.size(); ++k) {
      if (angles[k + 1] - angles[k] < 1e-8) continue;
      const double middle = (angles[k] + angles[k + 1]) / 2;
      const auto covers = [&](const FoilPiece& piece) {
        return piece.body == i && std::abs(std::remainder(middle - (piece.from + piece.to) / 2, kTwoPi)) <=
                                      (piece.to - piece.from) / 2;
      };
      if (std::ranges::any_of(drawing_.foil.pieces, covers)) continue;
      for (Contour& contour : body.outline.contours(angles[k], angles[k + 1]))
        drawing_.interior.push_back({std::move(contour), surfaces_of(body)});
    }
  }

  const Cable& cable_;
  Layout layout_;
  std::optional<Shape> inside_shield_;  ///< The space within a round shield and its liner.
  Drawing drawing_{};
};

}  // namespace

Drawing draw(const Cable& cable) { return BoundaryBuilder(with_materials_at_temperature(cable)).finish(); }

}  // namespace twinyield
