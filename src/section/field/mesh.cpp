#include "section/field/mesh.h"

#include <algorithm>
#include <cmath>
#include <span>

#include "math/constants.h"
#include "section/field/corner_grading.h"
#include "section/field/spacing.h"

namespace twinyield {
namespace {

/// A narrower slot changes L and C by under 1e-11.
constexpr double kNarrowestSlotShare = 1e-6;

/// Returns the path from its point nearest to `wanted`. Panels miss an ellipse by more than the size of those
/// at a slot's corner, so the slot's edges must lie on the panels and not on the exact curve.
Arc onto_panels(const Arc& wanted, const std::vector<Boundary>& path) {
  const auto gap_to = [&](const Boundary& panel) {
    return distance(panel.arc.at(panel.arc.nearest(wanted.start)), wanted.start);
  };
  const Boundary nearest = std::ranges::min(path, {}, gap_to);
  const bool is_exact = gap_to(nearest) < 1e-12 * std::abs(wanted.start);
  return is_exact ? wanted : nearest.arc.part(nearest.arc.nearest(wanted.start), nearest.arc.length);
}

void cut_slot(const Drawing& drawing, const MeshDensity& density, const std::vector<Boundary>& path,
              Mesh& mesh) {
  const Shield& shield = drawing.shield;
  const double position = drawing.foil.position_at_angle(shield.slot_angle);
  const auto at = [&](double aside) {
    return onto_panels(drawing.foil.from_position(position + aside), path);
  };
  const Arc centre = at(0);
  const std::array edges{at(-shield.slot_width / 2), at(shield.slot_width / 2)};
  // The path runs anticlockwise round the origin, so the bearing from the first edge grows along it.
  const auto bearing = [&](Point point) { return bearing_from(edges[0].start, point); };
  const double smallest = density.corner_size * shield.slot_width;
  const CornerGrading at_mouth(edges[0].start, edges[1].start, smallest, density.corner_ratio);

  mesh.interior = at_mouth.apply(mesh.interior, centre.start);
  for (const Boundary& panel : at_mouth.apply(path, centre.start)) {
    if (bearing(panel.arc.at(panel.arc.length / 2)) < bearing(edges[1].start)) {
      mesh.interior.push_back(panel);
    } else {
      mesh.foil.push_back({panel.arc, panel.arc.shifted(shield.thickness)});
    }
  }
  mesh.is_open = true;
  for (const Arc& edge : edges) {
    const Arc wall = Arc::straight(edge.start, edge.shifted(shield.thickness).start);
    const CornerGrading across(wall.start, wall.end(), smallest, density.corner_ratio);
    for (const Boundary& panel : across.apply({{wall}}, wall.at(wall.length / 2)))
      mesh.walls.push_back(panel.arc);
  }
}

/// Returns the distances from the step at which the panels along the foil are cut. They grow geometrically
/// both ways. Their number depends on the density alone, so that the solution is smooth in the seam's sizes.
std::vector<double> seam_cuts(const Seam& seam, const MeshDensity& density) {
  const double smallest = density.corner_size * std::min(seam.step, seam.length);
  const double largest = std::max(seam.length / 2, 4 * seam.step);
  const int levels =
      static_cast<int>(std::ceil(std::log(8 / density.corner_size) / std::log(density.corner_ratio)));
  std::vector<double> cuts{0, seam.length};
  for (int level = 0; level <= levels; ++level) {
    const double distance = smallest * std::pow(largest / smallest, static_cast<double>(level) / levels);
    cuts.insert(cuts.end(), {-distance, distance});
  }
  return cuts;
}

/// Adds the seam's cuts to the ends of the panels of a piece that starts at `start` along the foil.
void add_seam_cuts(const Seam& seam, const MeshDensity& density, double start, std::vector<double>& ends) {
  // A cut that all but meets a panel's end would leave a sliver that is shorter than the round-off error.
  const double least = std::max(1e-6 * density.corner_size * seam.step, 1e-11 * seam.circumference);
  for (const double cut : seam_cuts(seam, density)) {
    const double at = seam.position + seam.sign * cut - start;
    const double within = at - seam.circumference * std::floor(at / seam.circumference);
    const auto next = std::ranges::lower_bound(ends, within);
    if (next != ends.begin() && next != ends.end() && *next - within > least && within - *(next - 1) > least)
      ends.insert(next, within);
  }
}

/// Returns the metal over one panel of the void, whose two ends lie so far from the step.
FoilPanel lifted(const Arc& base, const Seam& seam, double at_start, double at_end, double thickness) {
  const auto face = [&](double beyond) {
    const auto at = [&](double share) {
      const double position = share * base.length;
      return base.at(position) +
             base.outward(position) * (seam.lift(std::lerp(at_start, at_end, share)) + beyond);
    };
    // Three points that are very close together would give a curvature that is mostly round-off error.
    return base.length > 1e-5 * seam.length ? Arc::through(at(0), at(0.5), at(1))
                                            : Arc::straight(at(0), at(1));
  };
  return {face(0), face(thickness)};
}

class Mesher {
 public:
  Mesher(const Drawing& drawing, const MeshDensity& density, const std::vector<int>& usual_counts)
      : drawing_(drawing),
        density_(density),
        usual_counts_(usual_counts),
        // The potential across a narrow gap is small, and the panels' error must stay small beside it.
        for_narrow_gap_(std::max(std::pow(0.1 / drawing.least_clearance, 1.0 / 6), 1.0)) {}

  Mesh finish() && {
    const bool has_slot = drawing_.shield.slot_width > kNarrowestSlotShare * drawing_.foil.circumference();
    std::vector<Boundary> face;
    double position = 0;
    for (const Stack& stack : drawing_.under_foil) {
      add_foil_piece(stack, position, has_slot ? &face : nullptr);
      position += stack.contour.length();
    }
    std::vector<Boundary> bodies;
    for (const Stack& stack : drawing_.interior) add_panels(stack, bodies);
    std::vector<Boundary> outside;
    for (const Stack& stack : drawing_.exterior) add_panels(stack, outside);
    if (drawing_.seam) bodies = add_step(*drawing_.seam, std::move(bodies));
    std::ranges::copy(bodies, std::back_inserter(mesh_.interior));
    if (has_slot) {
      std::ranges::copy(outside, std::back_inserter(mesh_.interior));
      cut_slot(drawing_, density_, face, mesh_);
    }
    return std::move(mesh_);
  }

 private:
  /// Returns the positions of the panels' ends along a contour.
  std::vector<double> divide(const Contour& contour) {
    const Spacing spacing(contour, drawing_.features, density_);
    const double needed = spacing.panels_needed() * for_narrow_gap_;
    const bool alike = usual_counts_.size() ==
                       drawing_.under_foil.size() + drawing_.interior.size() + drawing_.exterior.size();
    const int usual = alike ? usual_counts_[mesh_.counts.size()] : 0;
    const int count =
        usual >= 0.75 * needed && usual <= 2 * needed + 2 ? usual : static_cast<int>(std::ceil(needed));
    mesh_.counts.push_back(count);
    std::vector<double> ends;
    for (int i = 0; i <= count; ++i) ends.push_back(spacing.position(static_cast<double>(i) / count));
    return ends;
  }

  static Boundary panel_of(const Arc& arc, const Stack::Surface& surface) {
    return {arc.shifted(surface.offset), surface.conductor, surface.inside, surface.outside};
  }

  void add_panels(const Stack& stack, std::vector<Boundary>& panels) {
    const std::vector<double> ends = divide(stack.contour);
    for (size_t i = 1; i < ends.size(); ++i) {
      const Arc arc = stack.contour.arc_between(ends[i - 1], ends[i]);
      for (const Stack::Surface& surface : stack.surfaces) panels.push_back(panel_of(arc, surface));
    }
  }

  /// `start` is the piece's position along the foil. If there is a slot, `face` collects the panels to cut.
  void add_foil_piece(const Stack& stack, double start, std::vector<Boundary>* face) {
    std::vector<double> ends = divide(stack.contour);
    const std::optional<Seam>& seam = drawing_.seam;
    if (seam) add_seam_cuts(*seam, density_, start, ends);
    for (size_t i = 1; i < ends.size(); ++i) {
      const Arc arc = stack.contour.arc_between(ends[i - 1], ends[i]);
      for (const Stack::Surface& surface : std::span(stack.surfaces).first(stack.surfaces.size() - 1))
        mesh_.interior.push_back(panel_of(arc, surface));
      Boundary under_metal = panel_of(arc, stack.surfaces.back());
      const double into_void = seam ? seam->distance_to(start + (ends[i - 1] + ends[i]) / 2) : 0;
      if (face != nullptr) {
        face->push_back(under_metal);
      } else if (seam && into_void > 0 && into_void < seam->length) {
        under_metal.outside = drawing_.fill;
        mesh_.interior.push_back(under_metal);
        const double half = seam->sign * (ends[i] - ends[i - 1]) / 2;
        mesh_.foil.push_back(
            lifted(arc, *seam, into_void - half, into_void + half, drawing_.shield.thickness));
      } else {
        mesh_.foil.push_back({arc, arc.shifted(drawing_.shield.thickness)});
        mesh_.beneath.push_back(under_metal);
      }
    }
  }

  /// Adds the wall of the overlap's step, and returns the bodies' panels refined towards it.
  std::vector<Boundary> add_step(const Seam& seam, std::vector<Boundary> bodies) {
    const Arc foot = drawing_.foil.from_position(seam.position);
    const Point top = foot.shifted(seam.step).start;
    // The wall runs so that its outward normal points into the metal, as that of the foil's inner face does.
    const Arc wall = seam.sign > 0 ? Arc::straight(foot.start, top) : Arc::straight(top, foot.start);
    // Only the foot is a corner that juts into the field.
    const double smallest = density_.corner_size * seam.step;
    for (const Boundary& panel :
         CornerGrading(foot.start, foot.start, smallest, density_.corner_ratio).apply({{wall}}, foot.start))
      mesh_.walls.push_back(panel.arc);
    // In the narrow wedge where a body leaves the foil, the panels on its two sides must end opposite each
    // other. Otherwise their errors do not cancel, and C jitters as the seam moves.
    for (const double cut : seam_cuts(seam, density_)) {
      const double reach = 3 * (cut == seam.length ? seam.step : std::abs(cut));
      bodies = split_near(bodies, drawing_.foil.from_position(seam.position + seam.sign * cut).start, reach);
    }
    return CornerGrading(foot.start, foot.start, smallest, density_.corner_ratio)
        .apply(std::move(bodies), foot.start);
  }

  const Drawing& drawing_;
  const MeshDensity& density_;
  const std::vector<int>& usual_counts_;
  double for_narrow_gap_;
  Mesh mesh_;
};

}  // namespace

Mesh make_mesh(const Drawing& drawing, const MeshDensity& density, const std::vector<int>& usual_counts) {
  return Mesher(drawing, density, usual_counts).finish();
}

}  // namespace twinyield
