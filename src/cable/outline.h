#pragma once

#include <string>
#include <vector>

#include "cable/layout.h"

namespace twinyield {

/// This is one part of the cross-section as a closed polygon.
struct OutlinePart {
  std::string name;
  std::vector<Point> points;
};

inline constexpr size_t kOutlinePoints = 721;

/// Returns the parts of a cable that can exist, in the order to paint them, each with kOutlinePoints points.
std::vector<OutlinePart> outline_of(const Cable& cable);

}  // namespace twinyield
