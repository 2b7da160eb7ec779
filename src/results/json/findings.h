#pragma once

#include <nlohmann/json_fwd.hpp>

#include "results/findings.h"

namespace twinyield {

/// This is the one JSON form of any analysis, in SI units. The commands print it, and the report draws from
/// it. Scripts rely on its keys, so a key may be added but never changed.
nlohmann::ordered_json as_json(const Findings& findings);

/// Returns any JSON as one line. Bytes that are not UTF-8, as in some files' names, are replaced.
std::string json_text(const nlohmann::ordered_json& json);

}  // namespace twinyield
