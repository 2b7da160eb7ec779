#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Reads the tables cable, wire, wire1, wire2, extrusion, shield and drain into the nominal cable and the
/// inputs that vary, and checks that the cable can exist and that the study's model can solve it.
void read_cable(const Field& root, Attachments& attachments, StudyDefinition& study);

/// Reads a value or a distribution, and takes the default if the field is absent.
void read_input(const Field& field, const Input& input, Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
