#pragma once

#include <string>

#include "twinyield/result.h"

namespace twinyield::cli {

/// Returns why a run does not show a yield of at least `least`, or an empty text if the lower end of its
/// interval does.
std::string shortfall_of(const YieldSummary& summary, bool is_of_assemblies, double least);

}  // namespace twinyield::cli
