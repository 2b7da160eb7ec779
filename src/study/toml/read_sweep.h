#pragma once

#include "study/definition.h"
#include "study/toml/reader.h"

namespace twinyield {

/// Whether a key takes these values shows only when each point is read as a study.
std::vector<SweepAxis> read_sweep(const Field& list);

}  // namespace twinyield
