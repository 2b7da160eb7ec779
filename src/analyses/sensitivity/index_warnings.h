#pragma once

#include "results/sensitivity_file.h"

namespace twinyield {

/// Sets `samples_needed`, and warns of intervals too wide to rank by and of samples that were left out.
void add_index_warnings(SensitivitySummary& summary);

}  // namespace twinyield
