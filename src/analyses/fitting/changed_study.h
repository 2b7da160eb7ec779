// The calibrated study describes all the reels together, and so has their changes in it.
#pragma once

#include "analyses/fitting/calibration.h"

namespace twinyield {

struct ChangedStudy {
  /// Throws an InputError if the fitted values make no valid study.
  ChangedStudy(const Study& assumed, const Calibration& calibration, const ForEach& for_each);

  /// Has the small changes, and those of both wires alike, as a wider scatter.
  Study smooth;
  /// Has each other change too, as a distribution with two humps or more.
  Study whole;
};

}  // namespace twinyield
