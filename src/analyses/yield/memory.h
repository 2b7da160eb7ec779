#pragma once

#include "study/definition.h"

namespace twinyield {

/// Returns the most memory that a run of the study is expected to need. It errs on the high side, as a
/// cluster kills a job that needs more than it asked for. `tools/bench memory` holds it against real runs.
uint64_t memory_of_run(const StudyDefinition& study, size_t threads);

/// Returns the room on the disk that a run's checkpoints take. The last is kept until the next is whole.
uint64_t checkpoint_bytes(const StudyDefinition& study);

}  // namespace twinyield
