// Finds what has changed among the reels, one change after another. A test says whether anything is left, and
// the posterior then says which input and which reels explain it best.
#pragma once

#include "analyses/fitting/patterns.h"
#include "analyses/fitting/posterior.h"
#include "math/for_each.h"

namespace twinyield {

/// One input, or one of both wires alike, as a direction of the scores.
struct Suspect {
  std::string key;
  Eigen::Index score;  ///< Its own, or wire 1's. A shift counts in the assumed spread of this.
  Eigen::VectorXd direction;
  bool is_of_both_wires = false;
  /// A symmetric input shows only by its square. The direction is then what that passes for in the other
  /// scores, for a move of kMoveOfSquare.
  bool is_squared = false;
};

struct Change {
  Suspect suspect;
  Pattern pattern;
  std::vector<std::string> alternatives =
      {};  ///< The keys of other inputs that would explain it about as well.
};

std::vector<Shift> shifts_of(std::span<const Change> changes);

/// Each reel has its origin at the same place.
std::vector<Change> find_changes(const Unknowns& unknowns, std::span<const Observation> reels,
                                 std::span<const ReelOrigin> origins, const ForEach& for_each);

}  // namespace twinyield
