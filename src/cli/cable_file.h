#pragma once

#include "study/definition.h"
#include "twinyield/solve.h"

namespace twinyield::cli {

/// Returns a name for the nominal cable or a sampled one, which includes the study's title.
std::string name_of_cable(const StudyDefinition& study, std::optional<uint64_t> sample);

/// Writes the cable as a Touchstone file.
void write_cable(const std::filesystem::path& path, const StudyDefinition& study,
                 const CableSolution& solution, std::optional<uint64_t> sample);

}  // namespace twinyield::cli
