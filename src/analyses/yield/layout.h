#pragma once

#include "engine/engine.h"
#include "results/yield_file.h"

namespace twinyield {

/// Returns the shape of a study's result. Throws an InputError if it would pass a stated limit of size.
/// Given the study's engine, it ends a TDR's open-ended limit lines where the nominal cable ends.
YieldLayout layout_of(const StudyDefinition& study, const Engine* engine = nullptr);

}  // namespace twinyield
