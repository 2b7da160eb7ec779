#pragma once

#include "engine/batch.h"
#include "twinyield/solve.h"

namespace twinyield {

/// One cable, solved directly: its matrices, and how it stands against the limits.
struct SingleCable {
  Cable cable;
  CableSolution solution;
  uint64_t slices = 0;  ///< Summed over the frequencies.
  Outcomes outcomes;
  std::array<std::vector<double>, kLossCount> losses;  ///< By Loss, in dB at each frequency.
};

/// The nominal cable or a sampled one. Throws an InputError if there is no such cable, or if it cannot exist.
Cable chosen_cable(const StudyDefinition& study, std::optional<uint64_t> sample);

/// As `solve_cable`. The model must have no expansion.
SingleCable solve_single(const LinkModel& model, std::optional<uint64_t> sample);

/// With the study's title.
std::string name_of_cable(const StudyDefinition& study, std::optional<uint64_t> sample);
/// As a Touchstone file.
void write_cable(const std::filesystem::path& path, const StudyDefinition& study,
                 const CableSolution& solution, std::optional<uint64_t> sample);

}  // namespace twinyield
