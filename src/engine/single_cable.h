#pragma once

#include "engine/batch.h"
#include "twinyield/solve.h"

namespace twinyield {

/// This is one cable that was solved directly, with its matrices and its margins.
struct SingleCable {
  Cable cable;
  CableSolution solution;
  uint64_t slices = 0;  ///< The slices are summed over the frequencies.
  Outcomes outcomes;
  /// They are indexed by Curve, and hold decibels at each frequency.
  std::array<std::vector<double>, kCurveCount> curves;
};

/// Returns the nominal cable or a sampled one. Throws an InputError if there is no such cable, or if it
/// cannot exist.
Cable chosen_cable(const StudyDefinition& study, std::optional<uint64_t> sample);

/// Solves as `solve_cable` does. The model must have no expansion.
SingleCable solve_single(const LinkModel& model, std::optional<uint64_t> sample);

/// Returns a name for the cable that includes the study's title.
std::string name_of_cable(const StudyDefinition& study, std::optional<uint64_t> sample);
/// Writes the cable as a Touchstone file.
void write_cable(const std::filesystem::path& path, const StudyDefinition& study,
                 const CableSolution& solution, std::optional<uint64_t> sample);

}  // namespace twinyield
