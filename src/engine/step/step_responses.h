#pragma once

#include <span>

#include "cable/status.h"
#include "engine/margin_accumulator.h"

namespace twinyield {

/// This gathers the S-parameters of a tile of cables at the frequencies of the model's step plan, and turns
/// them into TDR and TDT metrics. Different threads may set different cables.
class StepResponses {
 public:
  explicit StepResponses(const LinkModel& model);

  /// Takes every cable of the tile at one frequency of the plan.
  void set_tile(size_t frequency, const std::array<ScatteringTile, 2>& driven);
  /// Takes one cable at one frequency, from lane `lane` of `driven`.
  void set_cable(size_t cable, size_t frequency, const std::array<ScatteringTile, 2>& driven, size_t lane);
  /// Takes a cable's line at the plan's highest frequency, which says where its TDR ends.
  void set_end(size_t cable, const PerMetre& line, double length);

  /// This is a work space that the tiles of a batch share.
  struct Scratch {
    std::vector<Tile> bins, trace, converted;
  };

  /// Judges the cables, which are tile `tile` of the batch, and writes each TDR curve into `traces`. A cable
  /// with no TDT gets its cause in `statuses`, which has one for each cable of the tile.
  void judge(size_t tile, Scratch& scratch, MarginAccumulator& margins, const CurveRows<double>& traces,
             std::span<Status> statuses) const;

 private:
  [[nodiscard]] const ComplexTile& wave_of(size_t signal, const std::array<ScatteringTile, 2>& driven) const;
  [[nodiscard]] std::span<const ComplexTile> spectrum(size_t signal) const;
  void judge_arrivals(const StepTransform& transform, size_t end, size_t tile, Scratch& scratch,
                      MarginAccumulator& margins, std::span<Status> statuses) const;

  const StudyDefinition& study_;
  const StepPlan& plan_;
  /// The signals are the reflections of the TDR curves, and then Sdd21, Scd21, Sdd12 and Scd12 as far as a
  /// TDT needs them.
  size_t signals_;
  std::vector<ComplexTile> spectra_;
  std::vector<Tile> ends_;  ///< Each TDR curve has the time at which each cable's link ends.
};

}  // namespace twinyield
