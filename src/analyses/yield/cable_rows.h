#pragma once

#include "engine/batch.h"
#include "results/yield_file.h"

namespace twinyield {

/// Solves those of `cables` that can exist and be solved, and gives every one its row. The rest hold NaN but
/// for their inputs.
CableRows solve_rows(const LinkModel& model, Batch& batch, std::vector<Cable> cables, bool keep_curves,
                     const Batch::Observer& observe = {});

/// Returns the shape of a study's result. Throws an InputError if it would pass a stated limit of size.
YieldLayout layout_of(const LinkModel& model);

}  // namespace twinyield
