#pragma once

#include "study/toml/document.h"
#include "text/quantity.h"

namespace twinyield {

/// Returns the units that most of the lengths in a study, or in one of its tables, were written in. Reports
/// and new studies answer in the same.
LengthUnits length_units_in(const Node& node);

}  // namespace twinyield
