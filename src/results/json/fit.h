#pragma once

#include <nlohmann/json_fwd.hpp>

#include "results/fit_table.h"

namespace twinyield {

/// Returns the keys that a fit adds to those of a run. The reels' curves are left out.
nlohmann::ordered_json fit_as_json(const FitTable& table);

}  // namespace twinyield
