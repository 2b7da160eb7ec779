#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

bool has_fixtures(const Field& root);

/// Reads the fixture of each end. The study's frequencies, ports and limits must have been read.
void read_fixtures(const Field& root, Attachments& attachments, StudyDefinition& study);

}  // namespace twinyield
