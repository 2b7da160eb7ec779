#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Each variation's numbers become inputs of the study, after those of the cable, which must be read already.
void read_along(const Field& list, Attachments& attachments, StudyDefinition& study);

/// An entry with no name takes one from its input.
std::string variation_name(const Node& entry);

/// Returns the input that a key of one [[along]] stands for, such as its amplitude.
std::optional<Input> parameter_of_variation(const Node& entry, std::string_view name);

}  // namespace twinyield
