#pragma once

#include "analyses/yield/yield_file.h"
#include "engine/engine.h"
#include "results/result_file.h"

namespace twinyield {

/// Returns the shape of a study's result. Throws an InputError if it would pass a stated limit of size.
/// Given the study's engine, it ends a TDR's open-ended limit lines where the nominal cable ends.
YieldLayout layout_of(const StudyDefinition& study, const Engine* engine = nullptr);

/// Returns the most memory that a run of the study is expected to need. It errs on the high side, as a
/// cluster kills a job that needs more than it asked for. `tools/bench memory` holds it against real runs.
uint64_t memory_of_run(const StudyDefinition& study, size_t threads);

/// Returns the room on the disk that a run's result and its checkpoints take.
ResultSize result_size_of(const StudyDefinition& study);

}  // namespace twinyield
