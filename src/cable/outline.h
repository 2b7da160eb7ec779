#pragma once

#include <string>
#include <vector>

#include "cable/layout.h"

namespace twinyield {

/// One part of the cross-section, as a closed polygon.
struct OutlinePart {
  enum class Material : uint8_t { shield, liner, extrusion, insulation, skin, plating, conductor };

  std::string name;
  Material material;
  std::vector<Point> points;
  double permittivity = 0;  ///< As it is stated. A metal has 0.
};

inline constexpr size_t kOutlinePoints = 721;

/// Returns the parts of a cable that can exist, in the order to paint them, each with kOutlinePoints points.
/// The first is the shield, and runs along its inner face and back along its outer one.
std::vector<OutlinePart> outline_of(const Cable& cable);

/// Returns the lower left and the upper right corner of the least upright rectangle that holds the points.
std::array<Point, 2> bounds_of(std::span<const Point> points);
/// The same for all the parts, and so with any drains outside the foil.
std::array<Point, 2> bounds_of(std::span<const OutlinePart> parts);

}  // namespace twinyield
