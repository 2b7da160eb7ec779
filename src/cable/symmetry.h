#pragma once

#include "cable/cable.h"

namespace twinyield {

/// Returns true if a mirror or a half turn exchanges the two wires and leaves the cross-section as it was.
/// Such a cable converts no mode, and whatever conversion a solver finds in it is round-off error.
bool is_balanced(const Cable& cable);

}  // namespace twinyield
