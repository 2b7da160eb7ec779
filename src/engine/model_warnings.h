#pragma once

#include <string>
#include <vector>

#include "engine/link_model.h"

namespace twinyield {

/// The study's own warnings, and where it leans on what the model leaves out. One line each.
/// The weak line is tried on `cables`, which must be able to exist.
std::vector<std::string> warnings_for(const LinkModel& model, std::span<const Cable> cables);

}  // namespace twinyield
