#include "section/field/mesh.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace twinyield {
namespace {

/// A narrower slot changes L and C by under 1e-11.
constexpr double kNarrowestSlotShare = 1e-6;

/// Spreads panels along a curve so that each is as long as the field there allows.
class Spacing {
 public:
  Spacing(const Arc& arc, std::span<const Feature> features, const MeshDensity& density)
      : arc_(arc), features_(features), density_(density) {
    integrate(0, per_metre(0), arc.length, per_metre(arc.length));
  }

  [[nodiscard]] double panels_needed() const { return totals_.back(); }

  /// Returns the position at which this share of the panels has gone by.
  [[nodiscard]] double position(double share) const {
    const double total = share * totals_.back();
    const auto above = std::lower_bound(totals_.begin() + 1, totals_.end() - 1, total) - totals_.begin();
    return std::lerp(positions_[above - 1], positions_[above],
                     (total - totals_[above - 1]) / (totals_[above] - totals_[above - 1]));
  }

 private:
  [[nodiscard]] double per_metre(double position) const {
    const Point at = arc_.at(position);
    double nearest = INFINITY;
    for (const Feature& feature : features_)
      nearest = std::min(nearest, std::norm(at - feature.point) + square(feature.scale));
    return std::max(1 / (density_.size * std::sqrt(nearest)), arc_.curvature / density_.widest_turn);
  }

  /// Integrates by repeated halving, which gives a mirrored curve the mirrored mesh.
  void integrate(double from, double at_from, double to, double at_to) {
    const double middle = (from + to) / 2;
    const double at_middle = per_metre(middle);
    if ((to - from) * std::max({at_from, at_middle, at_to}) > 0.43) {
      integrate(from, at_from, middle, at_middle);
      integrate(middle, at_middle, to, at_to);
      return;
    }
    for (const auto& [end, at_outer] : {std::pair(middle, at_from), std::pair(to, at_to)}) {
      totals_.push_back(totals_.back() + (to - from) * (at_outer + at_middle) / 4);
      positions_.push_back(end);
    }
  }

  const Arc& arc_;
  std::span<const Feature> features_;
  const MeshDensity& density_;
  std::vector<double> positions_{0};
  std::vector<double> totals_{0};
};

Boundary part_of(Boundary boundary, double from, double to) {
  boundary.arc = boundary.arc.part(from, to);
  return boundary;
}

/// Splits a panel at its point nearest to `point`, if that lies within it.
void split_near(const Boundary& panel, Point point, double reach, std::vector<Boundary>& panels) {
  const double foot = panel.arc.nearest(point);
  const double margin = 1e-7 * panel.arc.length;
  if (foot < margin || foot > panel.arc.length - margin || distance(panel.arc.at(foot), point) > reach) {
    panels.push_back(panel);
    return;
  }
  panels.push_back(part_of(panel, 0, foot));
  panels.push_back(part_of(panel, foot, panel.arc.length));
}

/// Shrinks the panels geometrically towards a pair of corners. A new panel grows from no length as the
/// corners move, so the solution has no steps.
class CornerGrading {
 public:
  CornerGrading(Point first, Point second, double smallest, double ratio)
      : corners_{first, second}, smallest_(smallest), ratio_(ratio) {}

  [[nodiscard]] std::vector<Boundary> apply(std::vector<Boundary> panels, Point midway) const {
    for (const Point point : {midway, corners_[0], corners_[1]}) {
      std::vector<Boundary> split;
      for (const Boundary& panel : panels)
        split_near(panel, point, distance(corners_[0], corners_[1]), split);
      panels = std::move(split);
    }
    std::vector<Boundary> graded;
    for (const Boundary& panel : panels) grade(panel, graded);
    return graded;
  }

 private:
  void grade(const Boundary& panel, std::vector<Boundary>& panels) const {
    const Arc& arc = panel.arc;
    const auto gap_to = [&](Point corner) { return distance(arc.at(arc.nearest(corner)), corner); };
    const Point corner = std::ranges::min(corners_, {}, gap_to);
    const double allowed = std::max(smallest_, (ratio_ - 1) * gap_to(corner));
    if (arc.length <= allowed * (1 + 1e-4)) {
      panels.push_back(panel);
      return;
    }
    const bool from_start = arc.nearest(corner) < arc.length / 2;
    const double cut = from_start ? allowed : arc.length - allowed;
    panels.push_back(from_start ? part_of(panel, 0, cut) : part_of(panel, cut, arc.length));
    grade(from_start ? part_of(panel, cut, arc.length) : part_of(panel, 0, cut), panels);
  }

  std::array<Point, 2> corners_;
  double smallest_;
  double ratio_;
};

void cut_slot(const Drawing& drawing, const MeshDensity& density, const std::vector<Boundary>& path,
              Mesh& mesh) {
  const Shield& shield = drawing.shield;
  const double position = drawing.foil.position_at_angle(shield.slot_angle);
  const Arc centre = drawing.foil.from_position(position);
  const std::array edges{drawing.foil.from_position(position - shield.slot_width / 2),
                         drawing.foil.from_position(position + shield.slot_width / 2)};
  const double smallest = density.corner_size * shield.slot_width;
  const CornerGrading at_mouth(edges[0].start, edges[1].start, smallest, density.corner_ratio);

  mesh.interior = at_mouth.apply(mesh.interior, centre.start);
  for (const Boundary& panel : at_mouth.apply(path, centre.start)) {
    // The path is convex, so the slot is all of it that lies beyond the chord between the edges.
    const Point middle = panel.arc.at(panel.arc.length / 2);
    const Point beyond = (middle - edges[0].start) / (edges[1].start - edges[0].start);
    const bool open = beyond.real() > 0 && beyond.real() < 1 && beyond.imag() < 1e-6;
    if (open) {
      mesh.interior.push_back(panel);
    } else {
      mesh.foil.push_back(panel.arc);
    }
  }
  for (const Arc& edge : edges) {
    const Arc wall = Arc::straight(edge.start, edge.shifted(shield.thickness).start);
    const CornerGrading across(wall.start, wall.end(), smallest, density.corner_ratio);
    for (const Boundary& panel : across.apply({{wall}}, wall.at(wall.length / 2)))
      mesh.slot_walls.push_back(panel.arc);
  }
}

}  // namespace

Mesh make_mesh(const Drawing& drawing, const MeshDensity& density, const std::vector<int>& usual_counts) {
  const bool alike = usual_counts.size() == drawing.interior.size() + drawing.under_foil.size();
  // The potential across a narrow gap is small, and the panels' error must stay small beside it.
  const double for_narrow_gap = std::max(std::pow(0.1 / drawing.least_clearance, 1.0 / 6), 1.0);
  Mesh mesh;
  const auto divide = [&](std::span<const Boundary> curves) {
    std::vector<Boundary> panels;
    for (const Boundary& curve : curves) {
      const Spacing spacing(curve.arc, drawing.features, density);
      const double needed = spacing.panels_needed() * for_narrow_gap;
      const int usual = alike ? usual_counts[mesh.counts.size()] : 0;
      const int count =
          usual >= 0.75 * needed && usual <= 2 * needed + 2 ? usual : static_cast<int>(std::ceil(needed));
      mesh.counts.push_back(count);
      for (int i = 0; i < count; ++i) {
        panels.push_back(part_of(curve, spacing.position(static_cast<double>(i) / count),
                                 spacing.position((i + 1.0) / count)));
      }
    }
    return panels;
  };
  const std::vector<Boundary> path = divide(drawing.under_foil);
  mesh.interior = divide(drawing.interior);
  if (drawing.shield.slot_width > kNarrowestSlotShare * drawing.foil.circumference()) {
    cut_slot(drawing, density, path, mesh);
  } else {
    for (const Boundary& panel : path) mesh.foil.push_back(panel.arc);
  }
  return mesh;
}

}  // namespace twinyield
