#pragma once

#include <span>
#include <vector>

#include "engine/link_model.h"
#include "engine/notches.h"
#include "metrics/losses.h"
#include "stats/scans.h"

namespace twinyield {

/// Each row of the outcomes has one value for every cable of a batch.
struct Outcomes {
  using Row = std::vector<double>;
  std::array<Row, kCurveCount> worst;  ///< They are indexed by Curve, and only those of the model are filled.
  /// They are indexed by the place among the study's `scalar_frequencies`, and then by Scalar. Those of an
  /// assembly are 0, as for a pair alone.
  std::vector<std::array<Row, kScalarCount>> scalars;
  std::vector<Row> margins;           ///< They are indexed by limit.
  std::vector<Row> margin_positions;  ///< Each is the frequency or the time of a margin.

  [[nodiscard]] const Row& scalar(Scalar which, size_t place = 0) const {
    return scalars[place][static_cast<size_t>(which)];
  }
};

/// This class finds each cable's worst values and margins from its curves, as the frequencies come.
class MarginAccumulator {
 public:
  explicit MarginAccumulator(const LinkModel& model) : model_(model), study_(model.study) {}

  /// The cables must last until `finish`.
  void start(std::span<const Cable> cables);
  /// Computes one cable's scalar metrics. `line` and lane `lane` of `driven` must be those of the cable
  /// without its fixtures, at this `place` among the study's scalar frequencies.
  void add_scalars(size_t cable, size_t place, const PerMetre& line,
                   const std::array<ScatteringTile, 2>& driven, size_t lane);
  void set_scalar(size_t cable, Scalar scalar, double value) {
    outcomes_.scalars[0][static_cast<size_t>(scalar)][cable] = value;
  }
  /// Takes one tile's curve at the model's frequencies from index `first` on. The range must lie wholly
  /// within the study's grid, among the masks' corners that follow it, or in the band plan, whose frequencies
  /// must come in order. An `ild` comes once for each band that it is fitted over.
  void add_curve(size_t tile, Curve curve, const TileRows& rows, size_t first, Band fit_band = {});
  /// Takes the margins that another model found for the same cables, where they are less.
  void add_margins(const Outcomes& other);
  /// Takes one tile's TDR at all the evaluated times, and overwrites it. A limit that states no end is judged
  /// up to each cable's time in `ends`, and so is the worst value.
  void add_trace(size_t tile, Curve curve, std::span<Tile> trace, const Tile& ends);
  /// What is returned lasts until the next start.
  const Outcomes& finish();

 private:
  void resize(size_t size);
  void keep_bottom(const Notch& notch, Notch::Bottom bottom);
  void solve_notches();
  void keep_margins(size_t limit, size_t tile, const TileRows& rows, size_t first);
  void keep_margins_to(const Mask& mask, size_t limit, size_t tile, const TileRows& rows, size_t first);

  void keep_margins_in_band(size_t limit, size_t tile, Curve curve, const TileRows& rows, size_t first);
  [[nodiscard]] const double* scales_of(const Mask& mask, size_t tile) const;

  const LinkModel& model_;
  const StudyDefinition& study_;
  std::span<const Cable> cables_;
  std::vector<double> lengths_;
  Outcomes outcomes_;
  std::vector<SharpTurn> turns_;
  std::vector<Notch> notches_;  ///< Those that need solving.
  /// By Curve, each tile's values at the last two frequencies of the band plan.
  std::array<std::vector<double>, kCurveCount> latest_;
};

}  // namespace twinyield
