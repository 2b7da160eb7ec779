#pragma once

#include <vector>

#include "engine/link_model.h"
#include "metrics/losses.h"

namespace twinyield {

/// Each row of the outcomes has one value for every cable of a batch.
struct Outcomes {
  using Row = std::vector<double>;
  std::array<Row, kCurveCount> worst;  ///< They are indexed by Curve, and only those of the model are filled.
  std::array<Row, kScalarCount> scalars;
  std::vector<Row> margins;  ///< They are indexed by limit.
  std::vector<Row> margin_frequencies;
};

/// This class finds each cable's worst values and margins from its curves, as the frequencies come.
class MarginAccumulator {
 public:
  explicit MarginAccumulator(const LinkModel& model) : model_(model) {}

  void start(size_t cables);
  /// Computes one cable's scalar metrics. `line` and lane `lane` of `s` must be those of the cable without
  /// its fixtures, at the scalar frequency.
  void add_scalars(size_t cable, const PerMetre& line, double length, const ScatteringTile& s, size_t lane);
  /// Takes one tile's curves at `count` evaluated frequencies from index `first` on. The range must lie
  /// wholly within the study's grid, or wholly among the masks' corners and band edges that follow it.
  template <class T>
  void add_curves(size_t tile, const CurveRows<T>& rows, size_t first, size_t count);
  /// What is returned lasts until the next start.
  const Outcomes& finish();

 private:
  void resize(size_t size);

  const LinkModel& model_;
  size_t cables_ = 0;
  Outcomes outcomes_;
};

}  // namespace twinyield
