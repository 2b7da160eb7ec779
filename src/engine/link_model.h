#pragma once

#include <memory>
#include <vector>

#include "line/scattering.h"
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
  /// `section` solves the scalar frequency after all the evaluated ones, and so gives it this index.
  [[nodiscard]] size_t scalar_frequency_index() const { return study.evaluated_frequencies.size(); }
  /// Solves the bare cable by the study's model of the line.
  void solve_line(const PerMetreTile& line, const Tile& length, ScatteringTile& s) const;

  const StudyDefinition& study;
  /// This solves cross-sections at the study's evaluated frequencies and then at its scalar frequency.
  SectionSolver section;
  std::vector<Curve> curves;  ///< The output's metrics and the limits together need these curves.
  std::shared_ptr<const SectionExpansion> expansion;
};

}  // namespace twinyield
