#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Reads the tables cable, wire, wire1, wire2, shield and drain into the nominal cable and the inputs that
/// vary, and checks that the cable can exist and that the study's model can solve it.
void read_cable(const Field& root, Attachments& attachments, StudyDefinition& study);

/// A value, a distribution, or if the field is absent the default.
void read_input(const Field& field, const Input& input, Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
