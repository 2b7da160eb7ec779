#pragma once

#include <span>

#include "cable/status.h"
#include "engine/margin_accumulator.h"

namespace twinyield {

/// Gathers a tile of cables' S-parameters at the frequencies of the step plan, and turns them into the
/// metrics of steps. Different threads may set different cables.
class StepResponses {
 public:
  explicit StepResponses(const LinkModel& model);

  /// Takes every cable of the tile at one frequency of the plan.
  void set_tile(size_t frequency, const DrivenTiles& driven);
  /// Takes one cable at one frequency, from lane `lane` of `driven`.
  void set_cable(size_t cable, size_t frequency, const DrivenTiles& driven, size_t lane);
  /// Takes a cable's quasi-static line at the plan's highest frequency, which says where its TDR ends.
  void set_end(size_t cable, const PerMetre& line, double length);

  /// A work space that the tiles of a batch share.
  struct Scratch {
    std::vector<Tile> bins, values;
    std::vector<std::vector<Tile>> steps, echoes;  ///< By the plan's waves, and by a metric's.
  };

  /// Judges the cables, which are tile `tile` of the batch, and shows `keep` each curve. A cable that lacks a
  /// scalar gets its cause in `statuses`, which has one for each cable of the tile.
  void judge(size_t tile, Scratch& scratch, MarginAccumulator& margins,
             const std::function<void(const Metric&, std::span<const Tile>)>& keep,
             std::span<Status> statuses) const;

 private:
  void find_steps(size_t lanes, Scratch& scratch) const;
  void judge_pulses(size_t tile, size_t lanes, Scratch& scratch, MarginAccumulator& margins) const;

  const StudyDefinition& study_;
  const StepPlan& plan_;
  std::vector<std::vector<ComplexTile>> spectra_;  ///< By the plan's waves.
  std::vector<Tile> ends_;  ///< By the plan's metrics, the time at which each cable's link ends.
};

}  // namespace twinyield
