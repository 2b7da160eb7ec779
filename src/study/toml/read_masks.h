#pragma once

#include "study/definition.h"
#include "study/toml/attachments.h"

namespace twinyield {

/// Reads the `min` and `max` of one [[limit]] with its band, and gives `limit` its masks, in the metric's own
/// sign. The limit must have its metric, and the study its frequencies. After a problem there are no masks.
void read_masks(const Field& table, Attachments& attachments, StudyDefinition& study, Limit& limit);

/// Returns the side of a [[limit]] that a mask was read from, which is absent if it mirrors the other.
Field side_of(const Field& table, const Limit& limit, const Mask& mask);

}  // namespace twinyield
