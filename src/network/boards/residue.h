// No two boards are alike. What a file's own boards reflect beyond the known ones is left in the bare cable's
// reflections, but before the time 0, where no cable can answer. To take that out too is the impedance
// correction (ZC) of IEEE 370, here to first order.
#pragma once

#include "network/boards/boards.h"

namespace twinyield {

class Residue {
 public:
  /// `bare` is a link without `boards`, which have its frequencies. There is no residue if its steps are so
  /// wide that its far echo would pass for an early one.
  Residue(const Response& bare, const Boards::Pair& boards);

  /// The RMS of the largest of those reflections.
  [[nodiscard]] double size() const { return size_; }
  /// False if the boards are too short to tell all their echoes from the cable's. The residue is then only a
  /// doubt.
  [[nodiscard]] bool is_resolved() const { return is_resolved_; }
  /// Returns a link without a share of the residue, and without a further one for the doubt of it. That doubt
  /// grows towards the top of the band, where the sweep tells early echoes least well from late ones.
  [[nodiscard]] Response taken_from(const Response& link, double share, double doubt = 0) const;

 private:
  std::optional<Boards::Pair> parts_;  ///< Only their reflections count.
  double size_ = 0;
  bool is_resolved_ = true;
};

}  // namespace twinyield
