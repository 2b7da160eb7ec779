#pragma once

#include "results/sensitivity_file.h"

namespace twinyield {

/// Sets `samples_needed`, and warns of intervals too wide to rank by and of samples that were left out.
void judge_indices(SensitivitySummary& summary);

}  // namespace twinyield
