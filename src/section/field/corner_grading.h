#pragma once

#include <array>

#include "section/field/drawing.h"

namespace twinyield {

/// Splits each panel that comes within `reach` of `point` where it is nearest to it.
std::vector<Boundary> split_near(const std::vector<Boundary>& panels, Point point, double reach);

/// Shrinks the panels geometrically towards a pair of corners, where the field is singular. A new panel grows
/// from no length as the corners move, so the solution has no steps.
class CornerGrading {
 public:
  CornerGrading(Point first, Point second, double smallest, double ratio)
      : corners_{first, second}, smallest_(smallest), ratio_(ratio) {}

  /// The panels are also split at `midway`, between the corners. They do not keep their order.
  [[nodiscard]] std::vector<Boundary> apply(std::vector<Boundary> panels, Point midway) const;

 private:
  void grade(const Boundary& panel, std::vector<Boundary>& panels) const;

  std::array<Point, 2> corners_;
  double smallest_;
  double ratio_;
};

}  // namespace twinyield
