#pragma once

#include <memory>
#include <vector>

#include "line/scattering.h"
#include "section/expansion.h"
#include "section/section_solver.h"
#include "study/definition.h"

namespace twinyield {

/// This holds all that the cables of one study share on their way from inputs to losses. Threads may share it
/// too.
struct LinkModel {
  /// The model starts with no expansion, and then solves every cable directly. Throws an InputError if the
  /// study's model cannot solve its nominal cable.
  explicit LinkModel(const StudyDefinition& definition);

  void add_curve(Curve curve);
  /// Sums are rounded block by block, so this may depend on the study but never on the threads.
  [[nodiscard]] uint64_t cables_per_block() const;
  /// Solves the bare cable by the study's model of the line.
  void solve_line(const PerMetreTile& line, const Tile& length, ScatteringTile& s) const;

  const StudyDefinition& study;
  /// Solves at the study's judged frequencies and then at its scalar frequency.
  SectionSolver section;
  std::vector<Curve> stored_curves;  ///< The output's metrics need these curves.
  std::vector<Curve> curves;         ///< The output's metrics and the limits together need these curves.
  std::shared_ptr<const SectionExpansion> expansion;
};

}  // namespace twinyield
