#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

bool has_fixtures(const Field& root);

/// Lays the fixture of each end onto the study's evaluated frequencies and its ports, which must have been
/// read.
void read_fixtures(const Field& root, Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
