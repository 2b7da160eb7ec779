#pragma once

#include <string>
#include <vector>

#include "engine/link_model.h"

namespace twinyield {

/// Returns the study's own warnings, and one for each effect that it relies on and the model leaves out. The
/// weak line is tried on `cables`, which must be able to exist.
std::vector<std::string> warnings_for(const LinkModel& model, std::span<const Cable> cables);

}  // namespace twinyield
