#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "engine/band_plan.h"
#include "engine/step/step_plan.h"
#include "line/scattering.h"
#include "metrics/deviation.h"
#include "section/expansion.h"
#include "section/section_solver.h"
#include "study/definition.h"

namespace twinyield {

/// A link is a cable with its fixtures and ports. Its model holds what all the cables of one study share on
/// their way from inputs to S-parameters. Threads may share it too.
struct LinkModel {
  /// The model starts with no expansion, and then solves every cross-section directly.
  explicit LinkModel(const StudyDefinition& definition);

  void add_curve(Curve curve);
  /// Returns the model with no expansion and no long steps.
  [[nodiscard]] LinkModel direct() const;
  /// Returns the model that judges the limits on the cable without its fixtures, if the study has any.
  [[nodiscard]] std::optional<LinkModel> bare_cable() const;
  /// Takes an expansion of the same cross-sections, even if that was made for other frequencies between the
  /// same ends.
  void use(std::shared_ptr<const SectionExpansion> other);

  /// Says whether one side of a limit is this model's to judge.
  [[nodiscard]] bool judges(const Limit& limit, const Mask& mask) const {
    return study.is_of_bare_cable(limit, mask) == is_bare;
  }
  /// Returns the curves that are needed at one of the frequencies of `section`.
  [[nodiscard]] const std::vector<Curve>& curves_at(size_t frequency) const {
    return frequency < first_band_frequency() ? curves : band_curves;
  }

  /// These return the indices at which the band plan's frequencies, the scalars' and the step plan's start in
  /// `section`.
  [[nodiscard]] size_t first_band_frequency() const { return study.evaluated_frequencies.size(); }
  [[nodiscard]] size_t first_scalar_frequency() const {
    return first_band_frequency() + band->frequencies.size();
  }
  [[nodiscard]] size_t first_step_frequency() const {
    return first_scalar_frequency() + study.scalar_frequencies.size();
  }
  /// Returns the fixtures at one of the frequencies of `section`, or null where the cable is solved bare.
  [[nodiscard]] const std::array<Fixture, 2>* fixtures_at(size_t frequency) const;
  /// Writes the fixtures at the tile of frequencies from index `first` on.
  void fixtures_from(size_t first, std::array<FixtureTile, 2>& tiles) const;
  /// Solves the bare cable by the study's model of the line.
  void solve_line(const PerMetreTile& line, const Tile& length, ScatteringTile& s) const;

  const StudyDefinition& study;
  std::shared_ptr<const StepPlan> step;  ///< This is null if no metric needs a step.
  std::shared_ptr<const BandPlan> band;
  /// This solves cross-sections at the study's evaluated frequencies, and then at the band plan's, the
  /// scalars' and the step plan's.
  SectionSolver section;
  /// The output's metrics and the limits together need these curves, of those that follow from one frequency.
  std::vector<Curve> curves;
  std::vector<Curve> band_curves;  ///< Those of them that are judged at the band plan's frequencies.
  std::vector<std::pair<Band, DeviationFit>> deviations;  ///< One for each of the study's `fit_bands`.
  /// The fixtures at each frequency before the scalars', and the phase of the skew that they add there.
  /// Both are empty without fixtures.
  std::vector<std::array<Fixture, 2>> fixtures;
  std::vector<double> fixture_skew_phases;
  bool is_bare = false;
  bool drives_end2 = false;
  std::shared_ptr<const SectionExpansion> expansion;
  /// A cable that varies along its length is crossed in long steps, within which the waves depart from those
  /// of a uniform line by at most so many radians. At 0 it is cut into slices, which is the full cascade.
  double long_step_tolerance = 0;
  /// Slices resolve a profile at least as finely as this share of the highest frequency needs.
  double least_detail = 0;
};

/// Returns the frequencies of the `section` of a study's model.
std::vector<double> solved_frequencies(const StudyDefinition& study);

}  // namespace twinyield
