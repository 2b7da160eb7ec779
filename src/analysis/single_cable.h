#pragma once

#include "analysis/batch.h"
#include "twinyield/solve.h"

namespace twinyield {

/// One cable, solved directly: its matrices, and how it stands against the limits.
struct SingleCable {
  Cable cable;
  CableSolution solution;
  Outcomes outcomes;
  std::array<std::vector<double>, kLossCount> losses;  ///< By Loss, in dB at each frequency.
};

/// The nominal cable or a sampled one. Throws an InputError if there is no such cable, or if it cannot exist.
Cable chosen_cable(const StudyDefinition& study, std::optional<uint64_t> sample);

/// One cable with its frequencies across the lanes, from `first` on. Spare lanes repeat the last frequency.
PerMetreTile tile_of_frequencies(std::span<const PerMetre> line, size_t first);

/// As `solve_cable`. The model must have no expansion.
SingleCable solve_single(const LinkModel& model, std::optional<uint64_t> sample);

}  // namespace twinyield
