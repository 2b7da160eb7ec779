#pragma once

#include <string>

#include "study/toml/document.h"
#include "study/toml/problems.h"

namespace twinyield {

/// Applies one "KEY=VALUE" of --set. The value is read as TOML if it can be, and else as text.
/// The result is validated with the rest of the study.
void apply_override(Node& root, const std::string& assignment, Problems& problems,
                    std::vector<std::string>& warnings);

}  // namespace twinyield
