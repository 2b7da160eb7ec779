#pragma once

#include "engine/along/slicing.h"
#include "twinyield/solve.h"

namespace twinyield {

/// Returns a solution that has the study's frequencies, and no matrices yet.
CableSolution empty_solution(const StudyDefinition& study);

/// Appends the mixed-mode S-parameters at one lane of a link that was driven from each end.
void append_scattering(const std::array<ScatteringTile, 2>& driven, size_t lane, MatrixSeries<Complex>& s);

/// Appends the matrices of a tile's frequencies. Returns how many of them are the study's stored frequencies.
size_t append_tile(const SlicedTile& tile, CableSolution& solution);

}  // namespace twinyield
