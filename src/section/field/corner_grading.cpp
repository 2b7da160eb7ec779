#include "section/field/corner_grading.h"

#include <algorithm>

namespace twinyield {
namespace {

Boundary part_of(Boundary boundary, double from, double to) {
  boundary.arc = boundary.arc.part(from, to);
  return boundary;
}

}  // namespace

std::vector<Boundary> split_near(const std::vector<Boundary>& panels, Point point, double reach) {
  std::vector<Boundary> split;
  for (const Boundary& panel : panels) {
    const double foot = panel.arc.nearest(point);
    const double margin = 1e-7 * panel.arc.length;
    if (foot < margin || foot > panel.arc.length - margin || distance(panel.arc.at(foot), point) > reach) {
      split.push_back(panel);
    } else {
      split.insert(split.end(), {part_of(panel, 0, foot), part_of(panel, foot, panel.arc.length)});
    }
  }
  return split;
}

std::vector<Boundary> CornerGrading::apply(std::vector<Boundary> panels, Point midway) const {
  for (const Point point : {midway, corners_[0], corners_[1]})
    panels = split_near(panels, point, distance(corners_[0], corners_[1]));
  std::vector<Boundary> graded;
  for (const Boundary& panel : panels) grade(panel, graded);
  return graded;
}

void CornerGrading::grade(const Boundary& panel, std::vector<Boundary>& panels) const {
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

}  // namespace twinyield
