// Solves one cable, uniform or not, with its frequencies across the lanes.
//
// Each step along it is two uniform slices, whose Z and Y mix those at the step's two Gauss points. That is
// the commutator-free Magnus method of fourth order, and every slice is a real line.
#pragma once

#include "engine/link_model.h"

namespace twinyield {

/// This is one cable's solution at a tile of the study's judged frequencies, which its scalar frequency
/// follows.
struct SlicedTile {
  size_t first;  ///< This is the index of the frequency in lane 0.
  size_t lanes;
  /// This holds the link with its fixtures, from end 1 and from end 2.
  std::array<ScatteringTile, 2> driven;
  PerMetreTile mean;  ///< This is the mean of Z and Y over the length.
  uint64_t slices;
};

/// The cable must be able to exist.
void solve_by_slices(const LinkModel& model, const Cable& cable,
                     const std::function<void(const SlicedTile&)>& take);

/// About how many slices a cable of the study has at its highest frequency, and 1 if it is uniform.
double usual_slices(const StudyDefinition& study);

}  // namespace twinyield
