#pragma once

#include <nlohmann/json_fwd.hpp>

#include "results/findings.h"

namespace twinyield {

/// This is the one JSON form of any analysis, in SI units. The commands print it, and the report draws from
/// it. Scripts rely on its keys, so a key may be added but never changed.
nlohmann::ordered_json as_json(const Findings& findings);

}  // namespace twinyield
