#pragma once

#include <string>
#include <vector>

#include "analysis/link_model.h"

namespace twinyield {

/// The study's own warnings, and where it leans on what the model leaves out. One line each.
std::vector<std::string> warnings_for(const LinkModel& model);

}  // namespace twinyield
