#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"
#include "study/toml/reader.h"

// What a study leaves out must never take the value that flatters the cable.

namespace twinyield {

/// Lets an offset or an ovality point in any direction, if its size scatters and it has no angle. The
/// variations along the cable must have been read.
void draw_unstated_directions(const Field& root, Attachments& attachments, StudyDefinition& study);

/// Refuses a limit that depends on a material, a place or a phase which the study does not state.
void refuse_unstated_inputs(const Field& root, StudyDefinition& study);

}  // namespace twinyield
